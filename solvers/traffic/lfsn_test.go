package traffic

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
)

// scaleOf returns the scale of the sum of the slots from lo up to hi, from the
// weights alone. The sampler must have a node at every slot.
func (p *lfsnSampler) scaleOf(lo, hi int) float64 {
	mass := 0.0
	for _, taps := range p.taps {
		for cell := range p.near + hi {
			mass += math.Pow(math.Abs(floats.Sum(taps[max(p.near+lo-cell, 0):p.near+hi-cell])), p.alpha)
		}
	}
	far := make([]float64, len(p.far[0]))
	for _, weights := range p.far[lo:hi] {
		floats.Add(far, weights)
	}
	return p.gain * math.Pow(mass+math.Pow(floats.Norm(far, p.alpha), p.alpha), 1/p.alpha)
}

func TestLFSNIsSelfSimilar(t *testing.T) {
	for _, alpha := range []float64{1.05, 1.5, 1.95} {
		for _, h := range []float64{0.05, 0.2, 0.4, 0.5, 1 / alpha, 0.75, 0.85, 0.99} {
			p := must(must(NewLFSN(0, 2, alpha, 0, h)).Sampler(t.Context(), 200, 0.1)).(*lfsnSampler)
			agree(t, p.String()+" last slot", p.scaleOf(199, 200), 2*math.Pow(0.1, h), 1e-3)
			tol := 0.005
			if h < 1/alpha {
				tol = 0.04
			}
			for _, n := range []int{2, 10, 200} {
				agree(t, p.String(), p.scaleOf(0, n), 2*math.Pow(0.1*float64(n), h), tol)
			}
		}
	}
}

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
