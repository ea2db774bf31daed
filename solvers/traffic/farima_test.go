package traffic

import (
	"math"
	"testing"
)

func TestFARIMACorrelation(t *testing.T) {
	s := must(NewFARIMA(0, 0.3, nil, nil, 1, 1))
	agree(t, "acf(1)", must(ACF(t.Context(), s, 1, 0)), 0.428571428571429, 1e-13)
	agree(t, "acf(1000)", must(ACF(t.Context(), s, 1000, 0)), 0.0273775245558517, 1e-13)
	agree(t, "acf(1e12)", must(ACF(t.Context(), s, 1e12, 0)), math.Gamma(0.7)/math.Gamma(0.3)*math.Pow(1e12, -0.4), 1e-11)
	// From the hypergeometric form of the variance with one root, at 40 digits.
	agree(t, "near both limits", must(must(NewFARIMA(0, 0.4999, []float64{0.9998}, nil, 1, 1)).Variance(1)), 39721017246.1343, 1e-9)
	agree(t, "growth", math.Log10(must(s.Variance(1e13))/must(s.Variance(1e12))), 2*must(s.Hurst()), 1e-10)
}

func TestFARIMATheory(t *testing.T) {
	for _, d := range []float64{-0.45, 0, 0.2, 0.45} {
		checkTheory(t, must(NewFARIMA(1, d, nil, nil, 2, 1)), 1e-9)
		s := must(NewFARIMA(1, d, []float64{1.2, -0.6}, []float64{0.4}, 2, 0.1))
		checkTheory(t, s, 1e-9)
	}
}

func TestFARIMARefuses(t *testing.T) {
	refusedFor(t, "d is 0.5")(NewFARIMA(0, 0.5, nil, nil, 1, 1))
	refusedFor(t, "ar is")(NewFARIMA(0, 0.2, []float64{0.99999}, nil, 1, 1))
	must(NewFARIMA(0, 0.2, []float64{1 / 1.0002}, nil, 1, 1))
}
