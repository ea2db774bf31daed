package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
)

// suspectCounter warns of amounts that nearly always rise, as a running total does.
func (r *reading) suspectCounter() {
	if r.Values != "" {
		return
	}
	s := repair.ShapeOf(r.values)
	if s.Rises < 10 || s.Falls > s.Rises/8 {
		return
	}
	hint := ""
	if r.times == nil {
		hint = `, values: "count" with dt if they are the times of events`
	}
	r.warn(`the values nearly always rise, but were read as amounts; `+
		`give values: "counter" if they are a running total%s, or values: "amount"`, hint)
	r.doubt("the values are a running total", 0, "values", "counter")
}

// counterSlots turns n readings of a counter into the work between them. The
// work between two readings is known, so it is spread evenly over any hole.
func (r *reading) counterSlots() (series.Series, error) {
	if err := r.dropMissing(); err != nil {
		return series.Series{}, err
	}
	if len(r.values) < 2 {
		return series.Series{}, errors.New("a counter needs two readings to give a slot")
	}
	if r.low == nil {
		r.low = make([]float64, len(r.values))
	}
	r.dropFalseReadings()
	g := r.grid()
	if !g.Even() && r.Dt == 0 {
		return series.Series{}, r.needsDt(g)
	}
	if g.Holes > 0 && r.Missing == "error" {
		return series.Series{}, fmt.Errorf(`the counter lacks %s, and missing is "error"`, count(g.Holes, "reading"))
	}
	first := r.times[0]
	isCached := r.keepRefreshes(g)
	amounts, err := r.increments()
	if err != nil {
		return series.Series{}, err
	}
	if g.Holes > 0 {
		r.warn("the counter lacks %s on its grid of %s; the work between the readings on either side was spread evenly",
			count(g.Holes, "reading"), seconds(g.Step))
	}
	if isCached || !g.Even() || g.Slots > maxSlots || g.Odd > 0 && r.Dt != 0 && g.Multiple(r.slot()) == 0 {
		r.Dt = cmp.Or(r.Dt, g.Step/1e9)
		return r.spread(amounts, max(first, r.times[0]), func(i int) int64 { return r.times[i] })
	}
	if g.Odd > 0 {
		r.warnOfOddGaps(g, "each slot has the rate between its two readings")
	}
	values, err := r.steps(amounts, g)
	if err != nil {
		return series.Series{}, err
	}
	return r.regroup(values, g, first)
}

// steps puts the work between readings into the slots of their grid.
func (r *reading) steps(amounts []float64, g repair.Grid) ([]float64, error) {
	values, err := room(r, []float64(nil), g.Slots-1)
	if err != nil {
		return nil, err
	}
	work, since := 0.0, r.times[0]
	for i, amount := range amounts {
		work += amount
		steps := g.Before(r.times, i+1)
		if steps == 0 {
			continue // an extra poll
		}
		share := 1 / float64(steps)
		if g.Jitter > 1 { // a late poll has counted for longer, so scale it to the step
			share = g.Step / float64(r.times[i+1]-since)
		}
		for range steps {
			values = append(values, work*share)
		}
		work, since = 0, r.times[i+1]
	}
	return values, nil
}

func (r *reading) dropFalseReadings() {
	rows := repair.FalseReadings(r.times, r.values)
	if rows == nil {
		return
	}
	r.warn("left out %s after which the counter goes on from where it was, as after a failed poll, first at line %d",
		count(len(rows), "reading"), r.line(rows[0]))
	r.keepIf(func(i int) bool {
		_, isFalse := slices.BinarySearch(rows, i)
		return !isFalse
	})
}

// keepRefreshes reports whether the counter is refreshed more slowly than it is polled.
// It then keeps a reading for each refresh, at the time of the refresh.
func (r *reading) keepRefreshes(g repair.Grid) bool {
	if !g.Even() || r.Missing == "zero" {
		return false
	}
	changes, period := repair.Refreshes(r.times, r.values, g.Step)
	if changes == nil {
		return false
	}
	stale := 1
	for r.values[stale] != r.values[stale-1] {
		stale++
	}
	r.warn(`the counter is polled every %s but changes only every %s, first standing still at line %d, as when a device caches it; `+
		`the work was spread over that time, so shorter bursts are unseen; missing: "zero" takes the polls without a change as idle`,
		seconds(g.Step), seconds(period), r.line(stale))
	r.keep(slices.Insert(changes, 0, 0))
	r.times[0] = r.times[1] - int64(math.Round(period))
	seen, beats := slices.Clone(r.times), 0.0
	for i := 2; i < len(seen); i++ {
		beats += max(1, math.Round(float64(seen[i]-seen[i-1])/period-0.25))
		r.times[i] = seen[1] + int64(math.Round(beats*period))
	}
	return true
}

// increments returns the work between successive readings. A fall is a wrap if
// the rate that this implies is at most twice the highest seen while the
// counter rose. Otherwise it is a reset, and the work is unknown.
func (r *reading) increments() ([]float64, error) {
	modulus, err := r.modulus()
	if err != nil {
		return nil, err
	}
	gap := func(i int) float64 { return float64(r.times[i+1]-r.times[i]) / 1e9 }
	amounts, rates := make([]float64, len(r.values)-1), make([]float64, len(r.values)-1)
	for i := range amounts {
		amounts[i] = r.values[i+1] - r.values[i] + (r.low[i+1] - r.low[i])
		rates[i] = amounts[i] / gap(i)
	}
	jumps := r.impossible(rates, func(i int) int { return r.line(i + 1) })
	for _, i := range jumps {
		rates[i] = 0
	}
	peak := max(0, slices.Max(rates))
	alwaysWraps := r.CounterBits != 0 || repair.WrapsOften(r.values, modulus)
	var wraps, resets []int
	for i, amount := range amounts {
		if amount >= 0 {
			continue
		}
		amounts[i] = modulus - r.values[i] - r.low[i] + r.values[i+1]
		if alwaysWraps || amounts[i] <= 2*peak*gap(i) {
			wraps = append(wraps, i)
		} else {
			resets = append(resets, i)
		}
	}
	if len(wraps) > 0 && r.CounterBits == 0 {
		r.warn("read %s of the counter as wrapping past its top, first at line %d; counter_bits confirms it",
			count(len(wraps), "fall"), r.line(wraps[0]+1))
	}
	isFast := func(i int) bool { return peak*gap(i) > modulus/2 || r.CounterBits == 0 && amounts[i] > modulus/2 }
	if slices.ContainsFunc(wraps, isFast) {
		r.warn("the counter runs over half its range between readings, so some wraps may be unseen; poll more often or read a 64-bit counter")
	}
	return amounts, r.bridge(amounts, resets, jumps)
}

// modulus returns the value at which the counter wraps.
func (r *reading) modulus() (float64, error) {
	negative := slices.IndexFunc(r.values, func(v float64) bool { return v < 0 })
	if negative >= 0 {
		return 0, fmt.Errorf("line %d: the counter is negative; check values and column", r.line(negative))
	}
	top, narrow := slices.Max(r.values), r.scale.ToBase(0x1p32)
	switch {
	case r.CounterBits == 32 && top >= narrow:
		return 0, fmt.Errorf("line %d: the counter is beyond 32 bits; check counter_bits", r.line(slices.Index(r.values, top)))
	case r.CounterBits == 64 || top >= narrow:
		return narrow * 0x1p32, nil
	}
	return narrow, nil
}

// bridge fills the intervals of resets, and of impossible jumps, from the rates around them.
func (r *reading) bridge(amounts []float64, resets, jumps []int) error {
	unknown := slices.Concat(resets, jumps)
	if len(unknown) == 0 {
		return nil
	}
	line := r.line(unknown[0] + 1)
	if r.Missing == "error" || len(unknown) == len(amounts) || r.Missing == "" && !repair.Few(len(resets), len(amounts)) {
		return fmt.Errorf("the counter falls or leaps in %d of %d intervals, first at line %d; "+
			"check values, or give counter_bits if it wraps, or missing if it is reset", len(unknown), len(amounts), line)
	}
	rates := make([]float64, len(amounts))
	for i, amount := range amounts {
		rates[i] = amount / float64(r.times[i+1]-r.times[i])
	}
	for _, i := range unknown {
		rates[i] = math.NaN()
	}
	how := "interpolate"
	switch {
	case r.Missing == "zero" || r.Missing == "previous":
		how = r.Missing
	case resets != nil:
		r.warn("read %s of the counter as a reset, first at line %d, and interpolated the rate there; counter_bits makes falls wraps",
			count(len(resets), "fall"), line)
	}
	repair.Fill(rates, how)
	for _, i := range unknown {
		amounts[i] = rates[i] * float64(r.times[i+1]-r.times[i])
	}
	return nil
}
