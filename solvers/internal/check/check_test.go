package check

import (
	"math"
	"testing"
)

func TestErrorsNameValueAndRange(t *testing.T) {
	for want, err := range map[string]error{
		"hurst is 1.2; it must lie in (0, 1)":         Open("hurst", 1.2, 0, 1),
		"p is 1.0000001; it must lie in [0, 1]":       Probability("p", 1.0000001),
		"p is 0; it must lie in (0, 1]":               OpenClosed("p", 0, 0, 1),
		"p is 1; it must lie in [0, 1)":               ClosedOpen("p", 1, 0, 1),
		"rate is 0; it must be positive":              Positive("rate", 0),
		"rate is NaN; it must be a finite number":     Positive("rate", math.NaN()),
		"load is +Inf; it must be a finite number":    NonNegative("load", math.Inf(1)),
		"shape is 1; it must exceed 1":                Above("shape", 1, 1),
		"scv is 0.5; it must be at least 1":           AtLeast("scv", 0.5, 1),
		"n is 0; it must be at least 1":               Count("n", 0, 1),
		"rates[1] is -2; it must not be negative":     Each("rates", []float64{1, -2}, NonNegative),
		"the sum of initial is 0.9; it must be 1":     Distribution("initial", []float64{0.5, 0.4}),
		"generator[1] has 1 values; it must have 2":   Square("generator", [][]float64{{1, 2}, {3}}, 2),
		"x is empty; it must hold at least one value": NotEmpty("x", 0),
	} {
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if err := First(Positive("a", 1), NonNegative("b", 0), Probability("c", 1), AtLeast("d", 1, 1)); err != nil {
		t.Error(err)
	}
}

func TestCall(t *testing.T) {
	got := Call("f", Num("a", 1.0/3), Nums("b", make([]float64, 20)), Field{"c", Matrix([][]float64{{1, 2}})})
	if want := "f({a: 0.333333, b: [0, 0, 0, ... 17 more], c: [[1, 2]]})"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNumberKeepsClearOfCriticalValues(t *testing.T) {
	for v, want := range map[float64]string{
		0.9999999: "0.9999999", -0.49999996: "-0.49999996", 2.000000001: "2.000000001", 1 - 1e-16: "1", 3.0000001: "3", 1.0 / 3: "0.333333",
	} {
		if got := Number(v); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
