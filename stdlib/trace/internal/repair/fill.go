package repair

import "math"

// Fill replaces every NaN as how says: "interpolate", "previous" or "zero". There must be some other value.
func Fill(values []float64, how string) {
	for i := range values {
		if !math.IsNaN(values[i]) {
			continue
		}
		end := i
		for end < len(values) && math.IsNaN(values[end]) {
			end++
		}
		fillRun(values, i, end, how)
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

// Known returns the range of values without the NaNs at either end.
func Known(values []float64) (from, to int) {
	to = len(values)
	for from < to && math.IsNaN(values[from]) {
		from++
	}
	for to > from && math.IsNaN(values[to-1]) {
		to--
	}
	return from, to
}
