package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/units"
)

// slots turns the rows of a table into a series.
func (r *reading) slots() (series.Series, error) {
	switch {
	case r.times == nil:
		return r.rowPerSlot()
	case r.values == nil || r.Values == "gap":
		if r.Dt == 0 {
			return series.Series{}, errors.New("there are times but no values, so each row is one event; to count them, give the length of a slot in seconds, as in dt: 0.01")
		}
		return r.sum()
	}
	g := findGrid(r.times)
	summable := r.Values != "rate" && r.Values != "counter"
	if summable && r.Dt != 0 && r.Repeated == "" && g.repeats > len(r.times)/10 {
		return r.sumDespite(g) // a log of events with a coarse clock
	}
	if g.even() || !summable || r.Repeated != "" {
		if err := r.mergeRepeats(summable && r.Dt != 0); err != nil {
			return series.Series{}, err
		}
	}
	if r.Values == "counter" {
		return r.counterSlots()
	}
	r.suspectCounter()
	switch {
	case g.even() && summable && r.Dt != 0 && (g.multiple(r.slot()) == 0 || r.Missing == "" && !r.few(g.holes, g)):
		return r.sumDespite(g)
	case g.even():
		return r.gridSlots(g)
	case r.Dt == 0:
		return series.Series{}, r.needsDt(g)
	case summable:
		return r.sum()
	}
	return r.holdRates(g)
}

func (r *reading) needsDt(g grid) error {
	if g.stray == 0 {
		return errors.New("there is only one time, which gives no slot length; check time_column, or give dt")
	}
	g = findGrid(r.times) // merging rows may have moved the stray one
	return fmt.Errorf("line %d comes %s after the time before it, where the usual gap is %s; for uneven times, give the length of a slot in seconds as dt",
		r.line(g.stray), seconds(float64(r.times[g.stray]-r.times[g.stray-1])), seconds(g.typical))
}

// seconds writes nanoseconds for a message.
func seconds(ns float64) string { return units.FormatTime(ns / 1e9) }

// few reports whether so many empty slots may be filled without being asked.
func (r *reading) few(holes int, g grid) bool {
	return holes <= g.slots/10 || holes <= 2 && (r.Dt == 0 || g.multiple(r.slot()) == 1)
}

// sumDespite sums rows whose times lie on a grid that cannot serve as slots.
func (r *reading) sumDespite(g grid) (series.Series, error) {
	switch {
	case !g.even() || g.holes > g.slots/2:
	case g.multiple(r.slot()) == 0 && g.slots > 3:
		r.warn("the rows are %s apart, and dt, %g, is no multiple of that, so slots hold unequal numbers of rows", seconds(g.step), r.Dt)
	case g.holes+g.repeats > 0:
		r.warn("the rows were summed into slots as they stand, with %s and %s on their grid of %s; missing and repeated treat those otherwise",
			count(g.holes, "missing time"), count(g.repeats, "repeated time"), seconds(g.step))
	}
	return r.sum()
}

// rowPerSlot reads rows without times as slots from time 0.
func (r *reading) rowPerSlot() (series.Series, error) {
	if r.Values == "rate" && r.Dt == 0 {
		return series.Series{}, errors.New("the values are rates without times; give the seconds that each row covers as dt")
	}
	r.Dt = cmp.Or(r.Dt, 1)
	g := grid{step: r.slot(), slots: len(r.values)}
	if r.Values == "counter" {
		if float64(g.slots)*g.step > 9e18 {
			return series.Series{}, fmt.Errorf("dt is %g, so the rows span more than 290 years", r.Dt)
		}
		r.times = make([]int64, g.slots)
		for i := range r.times {
			r.times[i] = int64(math.Round(float64(i) * g.step))
		}
		return r.counterSlots()
	}
	r.suspectCounter()
	values, err := r.fill(r.values, g, func(slot int) string { return fmt.Sprintf("line %d", r.line(slot)) })
	if err != nil {
		return series.Series{}, err
	}
	return r.regroup(r.toAmounts(values, r.Dt), g, 0)
}

// gridSlots reads rows on a grid, one for each time, as slots.
func (r *reading) gridSlots(g grid) (series.Series, error) {
	if g.slots > maxSlots {
		return series.Series{}, fmt.Errorf("from %s to %s there are too many slots of %s; check those times", r.when(r.times[0]), r.when(r.times[len(r.times)-1]), seconds(g.step))
	}
	if r.Missing == "" && !r.few(g.holes, g) {
		return series.Series{}, fmt.Errorf(`%d of the %d times on a grid of %s have no row; give missing: "zero", "interpolate", "previous" or "drop", or dt to sum rows into slots`,
			g.holes, g.slots, seconds(g.step))
	}
	values := r.values
	if g.holes > 0 {
		var err error
		if values, err = room(r, []float64(nil), g.slots); err != nil {
			return series.Series{}, err
		}
		for i, v := range r.values {
			for k := 1; i > 0 && k < g.steps(r.times[i]-r.times[i-1]); k++ {
				values = append(values, math.NaN())
			}
			values = append(values, v)
		}
	}
	values, err := r.fill(values, g, func(slot int) string {
		i := 0
		for rest := slot; i+1 < len(r.times) && rest > 0; i++ {
			rest -= g.steps(r.times[i+1] - r.times[i])
		}
		return fmt.Sprintf("%s (see line %d)", r.when(r.times[0]+int64(float64(slot)*g.step)), r.line(i))
	})
	if err != nil {
		return series.Series{}, err
	}
	if g.jitter > 0.02*g.step {
		r.warn("the gaps between rows stray by up to %s from %s; each row was read as one slot of that length", seconds(g.jitter), seconds(g.step))
	}
	return r.regroup(r.toAmounts(values, g.step/1e9), g, r.times[0])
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
func (r *reading) regroup(values []float64, g grid, first int64) (series.Series, error) {
	m := 1
	if r.Dt != 0 {
		m = g.multiple(r.slot())
	}
	if m == 0 {
		r.warn("the rows are %s apart, and dt, %g, is no multiple of that; their rates were taken as steady in between", seconds(g.step), r.Dt)
		return r.spread(values, func(i int) int64 { return first + int64(float64(i)*g.step) })
	}
	start, err := r.start(first)
	if err != nil {
		return series.Series{}, err
	}
	s := series.Series{Values: values, Dt: cmp.Or(r.Dt, g.step/1e9), Unit: r.unit}
	skip := math.Ceil((float64(start-first)-g.jitter)/g.step - 1e-9)
	n := math.Floor((float64(len(values)) - skip) / float64(m))
	switch {
	case m == 1 && skip == 0:
		return s, nil
	case n < 1 || n > maxSlots:
		return s, fmt.Errorf("%s of %s from %s give %.0f complete slots; check dt and start", count(len(values), "row"), seconds(g.step), r.when(first), max(n, 0))
	case skip < -1:
		r.warn("start is %s before the first row, and that time counts as idle", seconds(float64(first-start)))
	}
	if s.Values, err = room(r, []float64(nil), int(n)); err != nil {
		return s, err
	}
	s.Values = s.Values[:int(n)]
	for i, v := range values {
		if at := i - int(skip); at >= 0 && at/m < len(s.Values) {
			s.Values[at/m] += v
		}
	}
	return s, nil
}

// holdRates reads rates at uneven times, each of which lasts until the next.
func (r *reading) holdRates(g grid) (series.Series, error) {
	if err := r.dropMissing(); err != nil {
		return series.Series{}, err
	}
	amounts, longest := r.values[:len(r.values)-1], 0.0
	for i := range amounts {
		gap := float64(r.times[i+1] - r.times[i])
		amounts[i] *= gap / 1e9
		longest = max(longest, gap)
	}
	if longest > 1.5*g.typical {
		r.warn("the times are uneven, and each rate was held until the next row, for up to %s", seconds(longest))
	}
	return r.spread(amounts, func(i int) int64 { return r.times[i] })
}
