package trace

import (
	"errors"
	"fmt"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/units"
)

// slots turns the rows of a table into a series.
func (r *reading) slots() (series.Series, error) {
	switch {
	case r.times == nil:
		return r.rowPerSlot()
	case r.values == nil || r.Values == "gap":
		if r.chooseDt(); r.Dt == 0 {
			return series.Series{}, errors.New("there are times but no values, so each row is one event; to count them, give the length of a slot in seconds, as in dt: 0.01")
		}
		return r.sum()
	}
	g := findGrid(r.times)
	summable := r.Values != "rate" && r.Values != "counter"
	if summable && (!g.even() || g.holes > g.slots/2) {
		r.chooseDt()
	} else if r.AutoDt && r.Dt == 0 && !g.even() {
		r.Dt = g.typical / 1e9
	}
	// Events with a coarse clock lie on a grid too, but crowd it or leave it empty.
	areEvents := summable && r.Dt != 0 && (!g.even() || g.multiple(r.slot()) == 0 ||
		r.Missing == "" && g.holes > g.slots/10 || r.Repeated == "" && g.repeats > len(r.times)/10)
	if g.even() && !areEvents || !summable || r.Repeated != "" {
		if err := r.mergeRepeats(summable && r.Dt != 0); err != nil {
			return series.Series{}, err
		}
	}
	if r.Values == "counter" {
		return r.counterSlots()
	}
	r.suspectCounter()
	switch {
	case areEvents:
		return r.sumEvents(g)
	case g.even():
		return r.gridSlots(g)
	case r.Dt == 0:
		return series.Series{}, r.needsDt(g)
	}
	return r.holdRates(g)
}

// chooseDt sets a missing Dt, if AutoDt allows, to 1, 2 or 5 times a power of ten
// seconds: the longest that holds at most five events on average and gives at
// least 200 slots, or longer if there would be millions.
func (r *reading) chooseDt() {
	if r.Dt != 0 || !r.AutoDt {
		return
	}
	slots := min(max(float64(len(r.times))/5, 200), 1e6)
	longest := max(1, (float64(r.times[len(r.times)-1])-float64(r.times[0]))/slots)
	for power := 1.0; power <= longest; power *= 10 {
		for _, ns := range []float64{power, 2 * power, 5 * power} {
			if ns <= longest {
				r.Dt = ns / 1e9
			}
		}
	}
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

// few reports whether so many of n slots may be filled without being asked.
func few(holes, n int) bool { return holes <= max(2, n/10) }

// sumEvents sums rows into slots, and warns if they nearly were slots already.
func (r *reading) sumEvents(g grid) (series.Series, error) {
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
