package lfsn

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// scaleOf returns the scale of the sum of the slots from lo up to hi, from the
// weights alone. The sampler must have a node at every slot.
func (p *Sampler) scaleOf(lo, hi int) float64 {
	mass := 0.0
	for _, taps := range p.taps {
		for cell := range p.near + hi {
			mass += math.Pow(math.Abs(floats.Sum(taps[max(p.near+lo-cell, 0):p.near+hi-cell])), p.Alpha)
		}
	}
	far := make([]float64, len(p.far[0]))
	for _, weights := range p.far[lo:hi] {
		floats.Add(far, weights)
	}
	return p.gain * math.Pow(mass+math.Pow(floats.Norm(far, p.Alpha), p.Alpha), 1/p.Alpha)
}

func TestSumsAreSelfSimilar(t *testing.T) {
	for _, alpha := range []float64{1.05, 1.5, 1.95} {
		for _, h := range []float64{0.05, 0.2, 0.4, 0.5, 1 / alpha, 0.75, 0.85, 0.99} {
			p, err := Noise{Scale: 2, Alpha: alpha, Hurst: h}.Sampler(t.Context(), 200, 0.1)
			if err != nil {
				t.Fatal(err)
			}
			expect := func(lo, hi int, tol float64) {
				got, want := p.scaleOf(lo, hi), 2*math.Pow(0.1*float64(hi-lo), h)
				if !(math.Abs(got/want-1) <= tol) {
					t.Errorf("alpha %g, H %g: slots %d to %d have scale %g, want %g", alpha, h, lo, hi, got, want)
				}
			}
			expect(199, 200, 1e-3)
			tol := 0.005
			if h < 1/alpha {
				tol = 0.04
			}
			for _, n := range []int{2, 10, 200} {
				expect(0, n, tol)
			}
		}
	}
}
