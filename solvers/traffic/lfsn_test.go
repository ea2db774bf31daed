package traffic

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
)

// The work in time t has log E exp(iuX) = -(σu)^α (1 - iβ tan(πα/2)), with σ = scale·t^H.
func TestLFSNPaths(t *testing.T) {
	const n, paths, alpha, beta, h = 40, 3000, 1.6, 0.7, 0.85
	s := must(NewLFSN(5, 2, alpha, beta, h))
	sampler, r := must(s.Sampler(t.Context(), n, 1)), rng.New(1)
	x, got := make([]float64, n), map[int]complex128{1: 0, n: 0}
	for range paths {
		must(sampler.Start(t.Context(), r)).Fill(x)
		for k := range got {
			got[k] += cmplx.Rect(1.0/paths, (floats.Sum(x[:k])-5*float64(k))/(2*math.Pow(float64(k), h)))
		}
	}
	want := cmplx.Exp(complex(-1, beta*math.Tan(math.Pi*alpha/2)))
	for k, v := range got {
		if cmplx.Abs(v-want) > 0.045 {
			t.Errorf("%d slots: the characteristic function is %.3f, want %.3f", k, v, want)
		}
	}
	must(Generate(t.Context(), s, 1, 1, r))
	if _, err := ACF(t.Context(), s, 1, 1); err == nil {
		t.Error("an infinite variance has an autocorrelation")
	}
	refusedFor(t, "alpha")(NewLFSN(0, 1, 1, 0, 0.5))
}
