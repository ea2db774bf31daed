package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tscript/tscript/stdlib/trace/internal/repair"
)

// finishTimes settles what only the whole table tells: the order of day and month,
// the hour that the clocks repeat, and when each row starts.
func (t *tableReader) finishTimes() (err error) {
	if t.clock == nil {
		return nil
	}
	t.dated = t.clock.dated
	c := t.clock.calendar
	if c != nil {
		t.times, err = c.finish(t.times, t.spans.dateOrder(), t.warn)
		if err != nil {
			return fmt.Errorf("line %d: %w", t.line(0), err)
		}
		t.dated = c.dated
		t.zoneless = c.dated && !c.zoned && c.zone == time.UTC && !c.zoneGiven
		t.zone = c.zone
		switch {
		case c.dated && !c.zoned && c.zone != time.UTC:
			t.secondPass()
		case c.offset != 0 && !c.zoneGiven && !t.needTimes: // so that days and hours are the file's own
			t.zone = time.FixedZone("", int(c.offset.Seconds()))
		}
	}
	t.noteTimes()
	if t.spans != nil {
		return t.spans.finish()
	}
	return nil
}

// secondPass mends the repeated hour of each series in turn.
func (t *tableReader) secondPass() {
	if len(t.list) < 2 {
		repair.SecondPass(t.times, t.zone)
		return
	}
	for _, g := range t.list {
		times := pick(t.times, g.members)
		repair.SecondPass(times, t.zone)
		for i, row := range g.members {
			t.times[row] = times[i]
		}
	}
}

func (t *tableReader) noteTimes() {
	switch {
	case t.Values == "gap":
		t.note("%s holds the gaps between events", t.stamps)
	case t.zoneless:
		t.note("the times come from %s, and name no zone, so they were taken as UTC", t.stamps)
	default:
		t.note("the times come from %s", t.stamps)
	}
}

// adopt makes the values in a, which may be nil, those of the rows. It sorts the rows, and settles what the values are.
func (r *reading) adopt(a *amounts) error {
	if a != nil {
		r.values, r.low = a.result()
	}
	if err := r.order(); err != nil {
		return err
	}
	if a == nil {
		return nil
	}
	return r.settle(a)
}

func (r *reading) order() error {
	switch {
	case r.times == nil:
		return nil
	case r.Values == "gap":
		return r.sumGaps()
	case r.guessed != nil && !slices.IsSorted(r.times):
		i := 1
		for r.times[i] >= r.times[i-1] {
			i++
		}
		if r.needTimes {
			return fmt.Errorf("line %d: column %v falls; give time_column: %[2]v if it holds times", r.line(i), r.guessed)
		}
		return fmt.Errorf("line %d: column %v falls; give time_column: %[2]v if it holds times, or column for a row per slot",
			r.line(i), r.guessed)
	}
	r.dropStrayTimes()
	return r.sortRows()
}

// dropStrayTimes sets aside the few rows whose dates are years from the rest.
func (r *reading) dropStrayTimes() {
	const year = 365 * float64(day)
	if !r.dated || float64(slices.Max(r.times))-float64(slices.Min(r.times)) < year {
		return
	}
	sorted := slices.Sorted(slices.Values(r.times))
	from, to := repair.StrayTimes(sorted)
	if to-from == len(sorted) {
		return
	}
	isStray := func(t int64) bool { return t < sorted[from] || t > sorted[to-1] }
	first := slices.IndexFunc(r.times, isStray)
	r.warn("line %d is stamped %s, far from the rest, which begin at %s; it was set aside%s",
		r.line(first), r.when(r.times[first]), r.when(sorted[from]), andMore(len(sorted)-(to-from)))
	r.keepIf(func(i int) bool { return !isStray(r.times[i]) })
}

// andMore ends a sentence on the first of n rows.
func andMore(n int) string {
	if n == 1 {
		return ""
	}
	return fmt.Sprintf(", with %d more of the kind", n-1)
}

// sortRows sorts the rows of a table, and says so if they were in no order.
// Flows and calls are written as they end, so their order tells nothing.
func (r *reading) sortRows() error {
	newestFirst := slices.IsSortedFunc(r.times, func(a, b int64) int { return cmp.Compare(b, a) })
	before := rows{marks: r.marks, moved: r.moved}
	late, first, err := r.sortByTime()
	if err != nil {
		return err
	}
	if late > 0 && !newestFirst && r.lengths == nil && !r.facts.Events && !r.unordered {
		r.warn("the time falls at %s, first at line %d; the rows were sorted by time", count(late, "row"), before.line(first))
	}
	if r.times[len(r.times)-1]-r.times[0] < 0 { // the difference overflows
		return errors.New("the times span more than 290 years; check time_column and time_unit")
	}
	return nil
}

// sumGaps turns gaps into times. A gap comes before its row's size; without
// sizes, an event at time 0 opens the first gap.
func (r *reading) sumGaps() error {
	sum := int64(0)
	for i, gap := range r.times {
		if gap < 0 || gap > math.MaxInt64-sum {
			return fmt.Errorf("line %d: the gap is %g s; gaps must not be negative, nor add up to over 290 years", r.line(i), float64(gap)/1e9)
		}
		sum += gap
		r.times[i] = sum
	}
	r.dated = false
	if r.values == nil {
		r.times = slices.Insert(r.times, 0, 0)
	}
	return nil
}
