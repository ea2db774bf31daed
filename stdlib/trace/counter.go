package trace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/series"
)

// suspectCounter warns of amounts that nearly always rise, as a running total does.
func (r *reading) suspectCounter() {
	sample := r.values[:min(len(r.values), 10000)]
	rises, falls := 0, 0
	for i := 1; i < len(sample); i++ {
		if sample[i] > sample[i-1] {
			rises++
		} else if sample[i] < sample[i-1] {
			falls++
		}
	}
	if r.Values != "" || rises < 10 || falls > rises/8 {
		return
	}
	hint := ""
	if r.times == nil {
		hint = `, values: "count" with dt if they are the times of events`
	}
	r.warn(`the values nearly always rise, but were read as amounts; give values: "counter" if they are a running total%s, or values: "amount"`, hint)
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
	r.dropFalseReadings()
	g := findGrid(r.times)
	if !g.even() && r.Dt == 0 {
		return series.Series{}, r.needsDt(g)
	}
	amounts, err := r.increments()
	if err != nil {
		return series.Series{}, err
	}
	if g.holes > 0 {
		if r.Missing == "error" {
			return series.Series{}, fmt.Errorf(`the counter lacks %s, and missing is "error"`, count(g.holes, "reading"))
		}
		r.warn("the counter lacks %s on its grid of %s; the work between the readings on either side was spread evenly", count(g.holes, "reading"), seconds(g.step))
	}
	if !g.even() || g.slots > maxSlots {
		if r.Dt == 0 {
			r.Dt = g.step / 1e9
		}
		return r.spread(amounts, func(i int) int64 { return r.times[i] })
	}
	values, err := room(r, []float64(nil), g.slots-1)
	if err != nil {
		return series.Series{}, err
	}
	for i, amount := range amounts {
		// A late poll has counted for longer, so scale it to the step.
		gap := r.times[i+1] - r.times[i]
		share := 1 / float64(g.steps(gap))
		if g.jitter > 1 {
			share = g.step / float64(gap)
		}
		for range g.steps(gap) {
			values = append(values, amount*share)
		}
	}
	return r.regroup(values, g, r.times[0])
}

// increments returns the work between successive readings. A fall is a wrap if
// the rate that this implies is at most twice the highest seen while the
// counter rose. Otherwise it is a reset, and the work is unknown.
func (r *reading) increments() ([]float64, error) {
	if i := slices.IndexFunc(r.values, func(v float64) bool { return v < 0 }); i >= 0 {
		return nil, fmt.Errorf("line %d: the counter is negative; check values and column", r.line(i))
	}
	top := slices.Max(r.values)
	modulus := r.scale.ToBase(0x1p32)
	if r.CounterBits == 64 || r.CounterBits == 0 && top >= modulus {
		modulus *= 0x1p32
	}
	if r.CounterBits == 32 && top >= modulus {
		return nil, fmt.Errorf("line %d: the counter is beyond 32 bits; check counter_bits", r.line(slices.Index(r.values, top)))
	}
	gap := func(i int) float64 { return float64(r.times[i+1] - r.times[i]) }
	amounts, peak := make([]float64, len(r.values)-1), 0.0
	for i := range amounts {
		amounts[i] = r.values[i+1] - r.values[i] + (r.low[i+1] - r.low[i])
		peak = max(peak, amounts[i]/gap(i))
	}
	var wraps, resets []int
	for i, amount := range amounts {
		if amount >= 0 {
			continue
		}
		if amounts[i] = modulus - r.values[i] - r.low[i] + r.values[i+1]; r.CounterBits != 0 || amounts[i] <= 2*peak*gap(i) {
			wraps = append(wraps, i)
		} else {
			resets = append(resets, i)
		}
	}
	if len(wraps) > 0 && r.CounterBits == 0 {
		r.warn("read %s of the counter as wrapping past its top, first at line %d; counter_bits confirms it", count(len(wraps), "fall"), r.line(wraps[0]+1))
	}
	if len(wraps) > 0 && slices.ContainsFunc(wraps, func(i int) bool { return peak*gap(i) > modulus/2 }) {
		r.warn("the counter runs over half its range between readings, so some wraps may be unseen; poll more often or read a 64-bit counter")
	}
	return amounts, r.bridge(amounts, resets)
}

// bridge fills the intervals of resets from the rates around them.
func (r *reading) bridge(amounts []float64, resets []int) error {
	if len(resets) == 0 {
		return nil
	}
	line := r.line(resets[0] + 1)
	if r.Missing == "error" || len(resets) == len(amounts) || r.Missing == "" && !few(len(resets), len(amounts)) {
		return fmt.Errorf("the counter falls in %d of %d intervals, first at line %d; check values, or give counter_bits if it wraps, or missing if it is reset",
			len(resets), len(amounts), line)
	}
	rates := make([]float64, len(amounts))
	for i, amount := range amounts {
		rates[i] = amount / float64(r.times[i+1]-r.times[i])
	}
	for _, i := range resets {
		rates[i] = math.NaN()
	}
	how := "interpolate"
	switch r.Missing {
	case "zero", "previous":
		how = r.Missing
	default:
		r.warn("read %s of the counter as a reset, first at line %d, and interpolated the rate there; counter_bits makes falls wraps", count(len(resets), "fall"), line)
	}
	fillAll(rates, how)
	for _, i := range resets {
		amounts[i] = rates[i] * float64(r.times[i+1]-r.times[i])
	}
	return nil
}
