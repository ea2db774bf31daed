package numeric

import (
	"errors"
	"math"
	"testing"
)

func TestIntegrate(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		f          func(float64) float64
		a, b, want float64
	}{
		"polynomial":    {func(x float64) float64 { return math.Pow(x, 18) }, 0, 1, 1.0 / 19},
		"reversed":      {math.Sin, math.Pi, 0, -2},
		"singular at 0": {func(x float64) float64 { return math.Pow(x, -0.99) }, 0, 1, 100},
		"singular at 1": {func(x float64) float64 { return 1 / math.Sqrt(1-x) }, 0, 1, 2},
		"logarithm":     {math.Log, 0, 1, -1},
		"distant peak":  {func(x float64) float64 { return NormalPDF(x - 100) }, 0, inf, 1},
		"whole line":    {NormalPDF, -inf, inf, 1},
		"heavy tail":    {func(x float64) float64 { return math.Pow(x, -1.01) }, 1, inf, 100},
		"tiny scale":    {func(x float64) float64 { return math.Exp(-x * 1e100) }, 0, inf, 1e-100},
		"huge scale":    {func(x float64) float64 { return math.Exp(-x / 1e100) }, 0, inf, 1e100},
		"tiny value":    {NormalPDF, 37, inf, NormalTail(37)},
		"many decades":  {func(x float64) float64 { return 1 / (x * x) }, 1e-20, 1e30, 1e20},
		"unmarked kink": {func(x float64) float64 { return math.Abs(x - 0.3) }, 0, 1, 0.29},
		"oscillating":   {func(x float64) float64 { return math.Cos(20*x) * math.Exp(-x) }, 0, inf, 1.0 / 401},
		"zero":          {func(float64) float64 { return 0 }, 0, inf, 0},
	} {
		got, err := Integrate(c.f, c.a, c.b)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
		near(t, name, got, c.want, 1e-10)
	}
}

func TestIntegrateRefuses(t *testing.T) {
	inverse := func(x float64) float64 { return 1 / x }
	for _, limits := range [][2]float64{{0, 1}, {1, math.Inf(1)}} {
		if v, err := Integrate(inverse, limits[0], limits[1]); !errors.Is(err, ErrDiverges) {
			t.Errorf("1/x over %v: got %g, %v", limits, v, err)
		}
	}
	if _, err := Integrate(math.Sqrt, -1, 1); err == nil {
		t.Error("a NaN went unnoticed")
	}
}
