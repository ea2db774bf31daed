package laplace

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
)

// tailOf inverts the transform of a law's own tail.
func tailOf(t *testing.T, d dist.Dist, x float64) float64 {
	t.Helper()
	law := Of(d)
	decay, _ := Tilt(x, func(theta float64) float64 {
		logMGF, _ := dist.LogMGF(d, theta)
		return logMGF - theta*x
	})
	tail, _, err := Invert(t.Context(), Problem{
		X: x, Decay: decay, Rough: true, Affords: func(n int) bool { return n < 2000 },
		Transform: func(l Line) ([]complex128, error) {
			psi, err := law.Chi(t.Context(), l, x)
			for k, chi := range psi {
				psi[k] = complex(d.Mean(), 0) - l.At(k)*chi
			}
			return psi, err
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return tail
}

func TestInvertGivesTheTailBack(t *testing.T) {
	gamma, _ := dist.NewGamma(0.5, 1)
	pareto, _ := dist.NewPareto(1.5, 1)
	steps, _ := dist.NewEmpirical(t.Context(), []float64{1, 2, 5}, nil)
	for _, c := range []struct {
		what         string
		law          dist.Dist
		x, tolerance float64
	}{
		{"a light tail", gamma, 200, 1e-8}, {"a heavy tail", pareto, 1000, 1e-7},
		{"a corner", pareto, 1, 1e-5}, {"a jump", steps, 2, 1e-5}, {"between jumps", steps, 1.5, 1e-8},
	} {
		if got, want := tailOf(t, c.law, c.x), c.law.CCDF(c.x); !(math.Abs(got/want-1) < c.tolerance) {
			t.Errorf("%s: got %v, want %v", c.what, got, want)
		}
	}
}

func TestTransformsOfAnExponential(t *testing.T) {
	d, _ := dist.NewExponential(2)
	line := Line{Real: 1, Step: 0.3, N: 50}
	s := line.At(49)
	slope, _ := Of(d).Slope(t.Context(), line, 10)
	psi, _ := Of(d).Psi(t.Context(), 0, []complex128{s, -1})
	for i, miss := range []complex128{slope[49] - 2/(s+2)/(s+2), psi[0] - 1/(s+2), psi[1] - 1} {
		if !(cmplx.Abs(miss) < 1e-10) {
			t.Errorf("transform %d is off by %v", i, miss)
		}
	}
}
