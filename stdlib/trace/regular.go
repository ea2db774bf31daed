package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/series"
)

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
	values, err := r.fill(r.values, func(slot int) string { return fmt.Sprintf("line %d", r.line(slot)) })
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
	if r.Missing == "" && !few(g.holes, g.slots) {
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
	values, err := r.fill(values, func(slot int) string {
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
