package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/stdlib/trace/internal/repair"
)

// mergeRepeats leaves one row for each time. Without the option repeated, exact
// copies are dropped, and rows that differ are summed if maySum allows.
func (r *reading) mergeRepeats(maySum bool) error {
	first, differing, repeats := 0, 0, 0
	for i := len(r.times) - 1; i > 0; i-- {
		if r.times[i] == r.times[i-1] {
			first, repeats = i, repeats+1
			a, b := r.values[i], r.values[i-1]
			if a != b && !math.IsNaN(a+b) {
				differing = i
			}
		}
	}
	how := r.Repeated
	switch {
	case repeats == 0:
		return nil
	case how != "":
	case differing == 0:
		how = "first"
		r.warn(`left out %s repeating the time and value of another, first at line %d; repeated: "sum" adds them instead`,
			count(repeats, "row"), r.line(first))
	case maySum:
		how = "sum"
		r.warn(`summed %s with another of the same time, first at line %d; repeated: "mean", "first" or "last" does otherwise`,
			count(repeats, "row"), r.line(first))
	default:
		return fmt.Errorf(`lines %d and %d give different values for the time %s; give repeated: "sum", "mean", "first" or "last", `+
			`or where to pick one of several series, or zone if the clocks went back`, r.line(differing-1), r.line(differing),
			r.when(r.times[differing]))
	}
	r.merge(how)
	return nil
}

// merge leaves one row for each time, with the "sum", "mean", "first" or "last" of its values.
func (r *reading) merge(how string) {
	var list []int
	for i, end := 0, 0; i < len(r.times); i = end {
		var sum, n float64
		kept := i
		for end = i; end < len(r.times) && r.times[end] == r.times[i]; end++ {
			if math.IsNaN(r.values[end]) {
				continue
			}
			sum += r.values[end]
			n++
			if n == 1 || how == "last" {
				kept = end
			}
		}
		switch {
		case n > 1 && how == "sum":
			r.values[kept] = sum
		case n > 1 && how == "mean":
			r.values[kept] = sum / n
		}
		list = append(list, kept)
	}
	r.keep(list)
}

// fill treats the NaNs among the slots of a grid as the option missing says.
// place describes a slot for a message.
func (r *reading) fill(values []float64, place func(slot int) string) ([]float64, error) {
	first, holes := 0, 0
	for i := len(values) - 1; i >= 0; i-- {
		if math.IsNaN(values[i]) {
			first, holes = i, holes+1
		}
	}
	switch {
	case holes == 0:
		return values, nil
	case holes == len(values):
		return nil, errors.New("every value is missing; check column")
	case r.Missing == "error" || r.Missing == "" && !repair.Few(holes, len(values)):
		return nil, fmt.Errorf(`no value for %d of %d slots, first at %s; give missing: "zero", "interpolate", "previous" or "drop"`,
			holes, len(values), place(first))
	case r.Missing == "":
		r.warn(`no value for %d of %d slots, first at %s; filled by interpolation, which missing: "zero", "previous" or "drop" changes`,
			holes, len(values), place(first))
	default:
		r.note("%d of %d slots had no value, and missing is %q", holes, len(values), r.Missing)
	}
	how := cmp.Or(r.Missing, "interpolate")
	if how == "drop" {
		from, to := repair.Known(values)
		r.displaced = from > 0 || holes > len(values)-to
		return slices.DeleteFunc(values, math.IsNaN), nil
	}
	repair.Fill(values, how)
	return values, nil
}
