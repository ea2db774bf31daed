package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// mergeRepeats leaves one row for each time. Without the option repeated, exact
// copies are dropped, and rows that differ are summed if maySum allows.
func (r *reading) mergeRepeats(maySum bool) error {
	first, differing, repeats := 0, 0, 0
	for i := len(r.times) - 1; i > 0; i-- {
		if r.times[i] == r.times[i-1] {
			first, repeats = i, repeats+1
			if a, b := r.values[i], r.values[i-1]; a != b && !math.IsNaN(a+b) {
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
		r.warn(`left out %s repeating the time and value of another, first at line %d; repeated: "sum" adds them instead`, count(repeats, "row"), r.line(first))
	case maySum:
		how = "sum"
		r.warn(`summed %s with another of the same time, first at line %d; repeated: "mean", "first" or "last" does otherwise`, count(repeats, "row"), r.line(first))
	default:
		return fmt.Errorf(`lines %d and %d give different values for the time %s; give repeated: "sum", "mean", "first" or "last", `+
			`or where to pick one of several series, or zone if the clocks went back`, r.line(differing-1), r.line(differing), r.when(r.times[differing]))
	}
	var list []int
	for i, j := 0, 0; i < len(r.times); i = j {
		sum, n, kept := 0.0, 0.0, i
		for j = i; j < len(r.times) && r.times[j] == r.times[i]; j++ {
			if v := r.values[j]; !math.IsNaN(v) {
				if sum, n = sum+v, n+1; n == 1 || how == "last" {
					kept = j
				}
			}
		}
		if n > 1 && how == "sum" {
			r.values[kept] = sum
		} else if n > 1 && how == "mean" {
			r.values[kept] = sum / n
		}
		list = append(list, kept)
	}
	r.keep(list)
	return nil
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
	case r.Missing == "error" || r.Missing == "" && !few(holes, len(values)):
		return nil, fmt.Errorf(`no value for %d of %d slots, first at %s; give missing: "zero", "interpolate", "previous" or "drop"`, holes, len(values), place(first))
	case r.Missing == "":
		r.warn(`no value for %d of %d slots, first at %s; filled by interpolation, which missing: "zero", "previous" or "drop" changes`, holes, len(values), place(first))
	}
	how := cmp.Or(r.Missing, "interpolate")
	if how == "drop" {
		return slices.DeleteFunc(values, math.IsNaN), nil
	}
	fillAll(values, how)
	return values, nil
}

// fillAll replaces every NaN; there must be some other value.
func fillAll(values []float64, how string) {
	for i := range values {
		if math.IsNaN(values[i]) {
			end := i
			for end < len(values) && math.IsNaN(values[end]) {
				end++
			}
			fillRun(values, i, end, how)
		}
	}
}

// fillRun fills values[from:to]. At either end the one neighbour serves as both.
func fillRun(values []float64, from, to int, how string) {
	var before, after float64
	switch {
	case how == "zero":
	case from == 0:
		before, after = values[to], values[to]
	case to == len(values) || how == "previous":
		before, after = values[from-1], values[from-1]
	default:
		before, after = values[from-1], values[to]
	}
	for i := from; i < to; i++ {
		values[i] = before + (after-before)*float64(i-from+1)/float64(to-from+1)
	}
}
