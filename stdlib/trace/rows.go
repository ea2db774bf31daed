package trace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/units"
)

// rows are the numbers of a file, in bytes and nanoseconds.
type rows struct {
	// times is nil when each row is a slot.
	times []int64
	// values is nil when each row counts 1. NaN marks a missing value.
	values []float64
	// low holds what a float64 rounds off a 64-bit counter.
	low []float64
	// lengths holds the seconds that each row lasts, or is nil.
	lengths []float64
	// dated reports that times count from 1970.
	dated bool
	// unit is that of the result, and scale that of the file's numbers.
	unit  string
	scale units.Unit
	// marks give the line of each row that does not follow the one before it,
	// and moved each row's place in the file once rows are sorted or dropped.
	marks []mark
	moved []int
}

type mark struct{ row, line int }

// at notes the line of row n, which is added next.
func (r *rows) at(n, line int) {
	last := len(r.marks) - 1
	if last < 0 || line-r.marks[last].line != n-r.marks[last].row {
		r.marks = append(r.marks, mark{n, line})
	}
}

// line returns the line of the file that row i came from.
func (r *rows) line(i int) int {
	if r.moved != nil {
		i = r.moved[i]
	}
	m := r.marks[sort.Search(len(r.marks), func(j int) bool { return r.marks[j].row > i })-1]
	return m.line + i - m.row
}

// keep leaves only the listed rows, in the order listed.
func (r *rows) keep(list []int) {
	r.times, r.lengths = pick(r.times, list), pick(r.lengths, list)
	r.values, r.low = pick(r.values, list), pick(r.low, list)
	r.moved = pick(r.moved, list)
	if r.moved == nil {
		r.moved = list
	}
}

// keepIf leaves only the rows that pass a test.
func (r *rows) keepIf(test func(i int) bool) {
	var list []int
	for i := range max(len(r.times), len(r.values)) {
		if test(i) {
			list = append(list, i)
		}
	}
	r.keep(list)
}

func pick[T any](from []T, list []int) []T {
	if from == nil {
		return nil
	}
	to := make([]T, len(list))
	for i, j := range list {
		to[i] = from[j]
	}
	return to
}

// room makes space for n more elements, asking the job first.
func room[T any](r *reading, s []T, n int) ([]T, error) {
	if cap(s)-len(s) >= n {
		return s, nil
	}
	n = max(len(s)+n, 2*cap(s))
	r.refused = job.Reserve(r.ctx, float64(n))
	if r.refused != nil {
		return s, r.refused
	}
	return append(make([]T, 0, n), s...), nil
}

// sortByTime puts the rows in the order of their times, and returns how many
// were stamped before the row ahead of them, with the first such.
func (r *reading) sortByTime() (late, firstLate int, err error) {
	for i := len(r.times) - 1; i > 0; i-- {
		if r.times[i] < r.times[i-1] {
			late, firstLate = late+1, i
		}
	}
	if late == 0 {
		return 0, 0, nil
	}
	if err := job.Reserve(r.ctx, 3*float64(len(r.times))); err != nil {
		return 0, 0, err
	}
	order := make([]int, len(r.times))
	for i := range order {
		order[i] = i
	}
	err = sortUntilCancelled(r.ctx, order, func(a, b int) int { return cmp.Or(cmp.Compare(r.times[a], r.times[b]), a-b) })
	r.keep(order)
	return late, firstLate, err
}

// sortUntilCancelled sorts s, or gives up when ctx ends.
func sortUntilCancelled[T any](ctx context.Context, s []T, compare func(a, b T) int) (err error) {
	compared := 0
	slices.SortFunc(s, func(a, b T) int {
		compared++
		if err == nil && compared%(1<<18) == 0 {
			err = ctx.Err()
		}
		if err != nil {
			return 0 // which ends the sort quickly
		}
		return compare(a, b)
	})
	return err
}

// dropMissing leaves out the rows without a value, where no slot awaits one.
func (r *reading) dropMissing() error {
	first := 0
	for first < len(r.values) && !math.IsNaN(r.values[first]) {
		first++
	}
	if first == len(r.values) {
		return nil
	}
	line, n := r.line(first), len(r.values)
	if r.Missing == "error" {
		return fmt.Errorf(`line %d has no value, and missing is "error"`, line)
	}
	var list []int
	for i, v := range r.values {
		if math.IsNaN(v) && r.Missing == "zero" && r.Values != "counter" {
			r.values[i] = 0
		}
		if !math.IsNaN(r.values[i]) {
			list = append(list, i)
		}
	}
	if len(list) == 0 {
		return errors.New("every value is missing; check column")
	}
	r.keep(list)
	if len(list) < n && r.Missing != "drop" {
		r.warn("left out %s without a value, first at line %d", count(n-len(list), "row"), line)
	}
	return nil
}

// events turns sorted rows into events.
func (r *reading) events() (series.Events, error) {
	if r.Values == "rate" || r.Values == "counter" {
		return series.Events{}, fmt.Errorf("the values are %ss, which tell of no single event; read them as a series", r.Values)
	}
	if err := r.dropMissing(); err != nil {
		return series.Events{}, err
	}
	r.warnOfFlows()
	if err := job.Reserve(r.ctx, float64(len(r.times))); err != nil {
		return series.Events{}, err
	}
	e := series.Events{Times: make([]float64, len(r.times)), Sizes: r.values, Unit: r.unit, Reading: r.account()}
	for i, t := range r.times {
		e.Times[i] = float64(t-r.times[0]) / 1e9
	}
	if r.dated || r.times[0] != 0 {
		e.Origin = time.Unix(0, r.times[0]).In(r.zone)
	}
	return e, e.Validate()
}

// origin returns the date of a time of the file, or the zero time if it has no dates.
func (r *reading) origin(t int64) time.Time {
	if r.displaced && r.dated {
		r.note("slots were dropped, so the series has lost its place in the calendar")
	}
	if !r.dated || r.displaced {
		return time.Time{}
	}
	return time.Unix(0, t).In(r.zone)
}

// when writes a time of the file for a message.
func (r *reading) when(t int64) string {
	if r.dated {
		return time.Unix(0, t).In(r.zone).Format("2006-01-02 15:04:05.999999999")
	}
	return fmt.Sprintf("%.15g s", float64(t)/1e9)
}
