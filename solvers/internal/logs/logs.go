// Package logs moves into and out of logarithms without losing accuracy.
package logs

import "math"

// Ratio returns log(x/y) for positive y, also where x/y is near 1 or out of
// range.
func Ratio(x, y float64) float64 {
	ratio := x / y
	switch {
	case ratio > 0.5 && ratio < 2:
		return math.Log1p((x - y) / y)
	case ratio > 1e-300 && ratio < 1e300:
		return math.Log(ratio)
	}
	return math.Log(x) - math.Log(y)
}

// Logistic turns log odds into a probability.
func Logistic(logOdds float64) float64 {
	if logOdds < 0 {
		odds := math.Exp(logOdds)
		return odds / (1 + odds)
	}
	return 1 / (1 + math.Exp(-logOdds))
}
