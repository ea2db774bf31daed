package repair

import (
	"math"
	"slices"
)

// Usual returns a rate that nine in ten of the positive ones stay below, or 0 if there are none.
func Usual(rates []float64) float64 {
	var sample []float64
	for i := 0; i < len(rates); i += 1 + len(rates)/1000 {
		if rates[i] > 0 {
			sample = append(sample, rates[i])
		}
	}
	if len(sample) == 0 {
		return 0
	}
	slices.Sort(sample)
	return sample[(len(sample)-1)*9/10]
}

// Beyond returns the rows whose values lie outside [low, high].
func Beyond(values []float64, low, high float64) []int {
	var rows []int
	for i, v := range values {
		if v < low || v > high {
			rows = append(rows, i)
		}
	}
	return rows
}

// BelowAxis reports values of which none is positive and some are negative, as dashboards draw one direction.
func BelowAxis(values []float64) bool {
	negative := false
	for _, v := range values {
		if v > 0 {
			return false
		}
		negative = negative || v < 0 && !math.IsInf(v, 0)
	}
	return negative
}
