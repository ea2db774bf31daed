package trace

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
	"github.com/tscript/tscript/stdlib/units"
)

// slots turns the rows of a table into a series.
func (r *reading) slots() (series.Series, error) {
	if r.times == nil {
		return r.rowPerSlot()
	}
	g := r.grid()
	r.setAsideBadValues(g)
	isFull := g.Even() && g.Holes+g.Repeats+g.Odd == 0
	switch {
	case r.areFlows(g):
		return r.spreadRows()
	case r.values == nil || r.Values == "gap":
		return r.sumEvents("there are times but no values, so each row is one event; to count them, give")
	case r.facts.Events && (r.Dt != 0 || !isFull):
		return r.sumEvents("the rows are events, which come at uneven times; give")
	}
	if err := r.checkClockChange(g); err != nil {
		return series.Series{}, err
	}
	if r.Values == "rate" || r.Values == "counter" {
		return r.polledSlots(g)
	}
	return r.amountSlots(g)
}

// grid fits a grid to the times. Amounts less than a second apart may be packets of
// a steady stream, whose own times matter, so they must fit more closely.
func (r *reading) grid() repair.Grid {
	g := repair.FindGrid(r.times, r.facts.Step*1e9)
	mayBePackets := r.Values != "rate" && r.Values != "counter" && g.Typical < 1e9 && r.lengths == nil
	if g.Odd > 0 && mayBePackets && (r.Dt != 0 || !repair.Few(g.Odd, len(r.times))) {
		return g.Uneven()
	}
	return g
}

// polledSlots reads rates or a counter.
func (r *reading) polledSlots(g repair.Grid) (series.Series, error) {
	rows := len(r.times)
	if err := r.mergeRepeats(false); err != nil {
		return series.Series{}, err
	}
	if len(r.times) < rows {
		g = r.grid()
	}
	if r.AutoDt && r.Dt == 0 && !g.Even() {
		r.Dt = g.Typical / 1e9
	}
	switch {
	case r.Values == "counter":
		return r.counterSlots()
	case g.Even() && (g.Odd == 0 || r.Dt == 0 || g.Multiple(r.slot()) > 0):
		return r.gridSlots(g, r.nights(g))
	case r.Dt == 0:
		return series.Series{}, r.needsDt(g)
	}
	return r.holdRates(g)
}

// amountSlots reads amounts as slots if they lie on a grid, and sums them as events if not.
func (r *reading) amountSlots(g repair.Grid) (series.Series, error) {
	nights := r.nights(g)
	holes, slots := g.Holes-nights.slots, g.Slots-nights.slots
	if !g.Even() || holes > slots/2 {
		r.chooseCoarseDt()
	}
	// Events with a coarse clock lie on a grid too, but crowd it or leave it empty.
	isSparse := r.Missing == "" && (holes > slots/10 || nights.slots > 0 && r.unit == "bytes")
	isCrowded := r.Repeated == "" && g.Repeats > len(r.times)/10
	areEvents := r.Dt != 0 && (!g.Even() || g.Multiple(r.slot()) == 0 || isSparse || isCrowded)
	if g.Repeats > 0 && g.Even() && !areEvents || r.Repeated != "" {
		if err := r.mergeRepeats(r.Dt != 0); err != nil {
			return series.Series{}, err
		}
		g = r.grid()
		nights = r.nights(g)
	}
	r.suspectCounter()
	switch {
	case areEvents:
		r.warnOfNearGrid(g)
		return r.sum()
	case g.Even():
		return r.gridSlots(g, nights)
	}
	return series.Series{}, r.needsDt(g)
}

// sumEvents sums rows into slots. Without a Dt it fails, with an error that begins with why.
func (r *reading) sumEvents(why string) (series.Series, error) {
	r.chooseCoarseDt()
	if r.Dt == 0 {
		return series.Series{}, errors.New(why + " the length of a slot in seconds, as in dt: 0.01")
	}
	return r.sum()
}

// chooseDt sets a missing Dt, if AutoDt allows.
func (r *reading) chooseDt() {
	if r.Dt == 0 && r.AutoDt {
		r.Dt = slotForEvents(len(r.times), r.times[0], r.times[len(r.times)-1])
	}
}

// slotForEvents returns 1, 2 or 5 times a power of ten seconds: the longest that holds at most
// five of n events on average and gives at least 200 slots, or longer if there would be millions.
func slotForEvents(n int, first, last int64) (dt float64) {
	slots := min(max(float64(n)/5, 200), 1e6)
	longest := max(1, (float64(last)-float64(first))/slots)
	for power := 1.0; power <= longest; power *= 10 {
		for _, ns := range []float64{power, 2 * power, 5 * power} {
			if ns <= longest {
				dt = ns / 1e9
			}
		}
	}
	return dt
}

func (r *reading) needsDt(g repair.Grid) error {
	i := g.FirstOdd
	if i == 0 {
		return errors.New("there is only one time, which gives no slot length; check time_column, or give dt")
	}
	return fmt.Errorf("line %d comes %s after the time before it, where the usual gap is %s; "+
		"for uneven times, give the length of a slot in seconds as dt", r.line(i), seconds(float64(r.times[i]-r.times[i-1])), seconds(g.Typical))
}

// seconds writes nanoseconds for a message.
func seconds(ns float64) string { return units.FormatTime(ns / 1e9) }

// warnOfNearGrid warns that rows which are summed as events nearly were slots already.
func (r *reading) warnOfNearGrid(g repair.Grid) {
	switch {
	case !g.Even() || g.Holes > g.Slots/2:
	case g.Multiple(r.slot()) == 0 && g.Slots > 3:
		r.warn("the rows are %s apart, and dt, %g, is no multiple of that, so slots hold unequal numbers of rows", seconds(g.Step), r.Dt)
	case g.Holes+g.Repeats > 0:
		r.warn("the rows were summed into slots as they stand, with %s and %s on their grid of %s; missing and repeated treat those otherwise",
			count(g.Holes, "missing time"), count(g.Repeats, "repeated time"), seconds(g.Step))
	}
}

// holdRates reads rates at uneven times, each of which lasts until the next, or since the last if stamps are ends.
func (r *reading) holdRates(g repair.Grid) (series.Series, error) {
	if err := r.dropMissing(); err != nil {
		return series.Series{}, err
	}
	amounts := r.values[:len(r.values)-1]
	if r.facts.StampsEnd {
		amounts = r.values[1:]
	}
	longest := 0.0
	for i := range amounts {
		gap := float64(r.times[i+1] - r.times[i])
		amounts[i] *= gap / 1e9
		longest = max(longest, gap)
	}
	if longest > 1.5*cmp.Or(g.Step, g.Typical) {
		r.warn("the times are uneven, and each rate was held from row to row, for up to %s", seconds(longest))
	}
	return r.spread(amounts, r.times[0], func(i int) int64 { return r.times[i] })
}
