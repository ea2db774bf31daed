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

// rowPerSlot reads rows without times as slots from time 0.
func (r *reading) rowPerSlot() (series.Series, error) {
	r.Dt = cmp.Or(r.Dt, r.facts.Step)
	if r.Values == "rate" && r.Dt == 0 {
		return series.Series{}, errors.New("the values are rates without times; give the seconds that each row covers as dt")
	}
	r.Dt = cmp.Or(r.Dt, 1)
	r.note("the file has no times, so each row is a slot of %s", seconds(r.slot()))
	g := repair.Grid{Step: r.slot(), Slots: len(r.values)}
	if r.Values == "counter" {
		if float64(g.Slots)*g.Step > 9e18 {
			return series.Series{}, fmt.Errorf("dt is %g, so the rows span more than 290 years", r.Dt)
		}
		r.times = make([]int64, g.Slots)
		for i := range r.times {
			r.times[i] = int64(math.Round(float64(i) * g.Step))
		}
		return r.counterSlots()
	}
	r.suspectCounter()
	values, err := r.fill(r.values, func(slot int) string { return fmt.Sprintf("line %d", r.line(slot)) })
	if err != nil {
		return series.Series{}, err
	}
	return r.regroup(r.toAmounts(values, r.Dt), g, 0)
}

// nights are the pauses of a report that covers opening hours.
type nights struct {
	// mornings are the rows that follow a pause, and slots the number of slots in all pauses.
	mornings []int
	slots    int
}

func (r *reading) nights(g repair.Grid) nights {
	if !g.Even() || g.Holes == 0 || !r.dated || r.Missing != "" {
		return nights{}
	}
	n := nights{mornings: repair.Nights(r.times, g.Step, r.zone)}
	for _, i := range n.mornings {
		n.slots += g.Before(r.times, i) - 1
	}
	return n
}

// gridSlots reads rows on a grid, one for each time, as slots.
func (r *reading) gridSlots(g repair.Grid, closed nights) (series.Series, error) {
	var coarse coarseRows
	if closed.slots == 0 {
		coarse = r.coarseRows(g)
	}
	if err := r.checkHoles(g, closed, coarse.holes); err != nil {
		return series.Series{}, err
	}
	values, err := r.layOut(g, closed)
	if err != nil {
		return series.Series{}, err
	}
	r.spreadCoarse(values, g, coarse)
	first := r.times[0]
	if r.facts.StampsEnd {
		first -= int64(g.Step)
		r.note("each stamp is the end of its slot")
	}
	from, to := repair.Known(values)
	if r.Missing != "" || from == to {
		from, to = 0, len(values)
	}
	r.tellOfTrimming(from, len(values)-to)
	values, err = r.fill(values[from:to], func(slot int) string {
		i := 0
		for rest := from + slot; i+1 < len(r.times) && rest > 0; i++ {
			rest -= g.Before(r.times, i+1)
		}
		return fmt.Sprintf("%s (see line %d)", r.when(r.times[0]+int64(float64(from+slot)*g.Step)), r.line(i))
	})
	if err != nil {
		return series.Series{}, err
	}
	switch {
	case g.Odd > 0:
		r.warnOfOddGaps(g, "each row was still read as one slot of that length")
	case g.Jitter > 0.02*g.Step && r.lengths == nil:
		r.warn("the gaps between rows stray by up to %s from %s; each row was read as one slot of that length", seconds(g.Jitter),
			seconds(g.Step))
	}
	return r.regroup(r.toAmounts(values, g.Step/1e9), g, first+int64(float64(from)*g.Step))
}

func (r *reading) checkHoles(g repair.Grid, closed nights, covered int) error {
	const choices = `give missing: "zero", "interpolate", "previous" or "drop"`
	switch {
	case g.Slots > maxSlots:
		return fmt.Errorf("from %s to %s there are too many slots of %s; check those times",
			r.when(r.times[0]), r.when(r.times[len(r.times)-1]), seconds(g.Step))
	case r.Missing == "" && !repair.Few(g.Holes-closed.slots-covered, g.Slots-closed.slots):
		return fmt.Errorf("%d of the %d times on a grid of %s have no row; %s, or dt to sum rows into slots", g.Holes, g.Slots,
			seconds(g.Step), choices)
	case closed.slots > 0 && r.unit == "bytes": // a link that nobody polls is not idle
		return fmt.Errorf(`the rows cover only a part of each day, and begin again at line %d; give missing: "drop" to join those hours, `+
			`or missing: "zero" if the link was idle between them`, r.line(closed.mornings[0]))
	case closed.slots > 0:
		r.warn(`the rows cover opening hours, and begin again at line %d; the %d slots in between count as closed, with nothing in them, `+
			`which missing: "zero" confirms and missing: "drop" leaves out`, r.line(closed.mornings[0]), closed.slots)
		r.doubt("only the opening hours count", float64(g.Slots)/float64(g.Slots-closed.slots), "missing", "drop")
	}
	return nil
}

// layOut returns a value for each slot of the grid: NaN for a hole, and 0 for a night.
func (r *reading) layOut(g repair.Grid, closed nights) ([]float64, error) {
	if g.Holes == 0 && g.Odd == 0 {
		return r.values, nil
	}
	values, err := room(r, []float64(nil), g.Slots)
	if err != nil {
		return nil, err
	}
	values = append(values, r.values[0])
	for i := 1; i < len(r.values); i++ {
		steps, v := g.Before(r.times, i), r.values[i]
		last := &values[len(values)-1]
		switch {
		case steps > 0:
			hole := math.NaN()
			_, isMorning := slices.BinarySearch(closed.mornings, i)
			if isMorning {
				hole = 0
			}
			for range steps - 1 {
				values = append(values, hole)
			}
			values = append(values, v)
		case math.IsNaN(v):
		case math.IsNaN(*last):
			*last = v
		case r.Values == "rate":
			*last = (*last + v) / 2
		default:
			*last += v
		}
	}
	return values, nil
}

// tellOfTrimming reports the slots without values that were left off either end.
// In a known format one or two are usual, as the step that a round-robin database has not finished.
func (r *reading) tellOfTrimming(leading, trailing int) {
	tell := r.note
	if leading+trailing > 2 || r.facts.Format == "" {
		tell = r.warn
	}
	if leading+trailing > 0 {
		tell("left off %s without a value at the start, and %d at the end", count(leading, "slot"), trailing)
	}
}

func (r *reading) warnOfOddGaps(g repair.Grid, treatment string) {
	i := g.FirstOdd
	r.warn("line %d comes %s after the row before it%s, where the step is %s; %s",
		r.line(i), seconds(float64(r.times[i]-r.times[i-1])), andMore(g.Odd), seconds(g.Step), treatment)
}

func (r *reading) toAmounts(values []float64, dt float64) []float64 {
	if r.Values == "rate" {
		for i := range values {
			values[i] *= dt
		}
	}
	return values
}

// regroup turns amounts on a grid that begins at first into slots of dt from start.
func (r *reading) regroup(values []float64, g repair.Grid, first int64) (series.Series, error) {
	m := 1
	if r.Dt != 0 {
		m = g.Multiple(r.slot())
	}
	if m == 0 {
		r.warn("the rows are %s apart, and dt, %g, is no multiple of that; their rates were taken as steady in between", seconds(g.Step), r.Dt)
		return r.spread(values, first, func(i int) int64 { return first + int64(float64(i)*g.Step) })
	}
	start, err := r.start(first)
	if err != nil {
		return series.Series{}, err
	}
	skip := math.Ceil((float64(start-first)-min(g.Jitter, g.Step/2))/g.Step - 1e-9)
	s := series.Series{Values: values, Dt: cmp.Or(r.Dt, g.Step/1e9), Unit: r.unit, Origin: r.origin(first + int64(skip*g.Step))}
	n := math.Floor((float64(len(values)) - skip) / float64(m))
	switch {
	case m == 1 && skip == 0:
		return s, nil
	case n < 1 || n > maxSlots:
		return s, fmt.Errorf("%s of %s from %s give %.0f complete slots; check dt and start",
			count(len(values), "row"), seconds(g.Step), r.when(first), max(n, 0))
	case skip < -1:
		r.warn("start is %s before the first row, and that time counts as idle", seconds(float64(first-start)))
	}
	s.Values, err = room(r, []float64(nil), int(n))
	if err != nil {
		return s, err
	}
	s.Values = s.Values[:int(n)]
	for i, v := range values {
		at := i - int(skip)
		if at >= 0 && at/m < len(s.Values) {
			s.Values[at/m] += v
		}
	}
	return s, nil
}
