package fft

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

func TestRealAgainstDefinition(t *testing.T) {
	for n := 1; n < 70; n++ {
		x := make([]float64, n)
		rng.New(1).FillNormal(x)
		c, _ := Real(t.Context(), x)
		for k, got := range c {
			for j, v := range x {
				got -= cmplx.Rect(v, -2*math.Pi*float64(j*k)/float64(n))
			}
			if cmplx.Abs(got) > 1e-11 {
				t.Fatalf("n %d: coefficient %d is off by %g", n, k, got)
			}
		}
		back, _ := InverseReal(t.Context(), c, n)
		for i := range x {
			if math.Abs(back[i]-x[i]) > 1e-12 {
				t.Fatalf("n %d: value %d came back as %g, want %g", n, i, back[i], x[i])
			}
		}
	}
}
