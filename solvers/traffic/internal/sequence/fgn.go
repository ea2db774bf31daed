package sequence

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/kernel"
)

// FGN is fractional Gaussian noise of variance 1 (Mandelbrot and Van Ness 1968).
type FGN struct{ Hurst float64 }

// Correlation is ((k+1)^a - 2k^a + (k-1)^a)/2 with a = 2H. That difference
// cancels, so it is summed as k^a Σ C(a, 2j) k^-2j, whose terms share one sign.
func (s FGN) Correlation(k float64) float64 {
	a := 2 * s.Hurst
	switch k {
	case 0:
		return 1
	case 1:
		return math.Expm1((a - 1) * math.Ln2)
	}
	sum := 0.0
	for j, term := 2.0, a*(a-1)/2; sum+term != sum; j += 2 {
		sum += term
		term *= (a - j) * (a - j - 1) / ((j + 1) * (j + 2) * k * k)
	}
	return sum * math.Pow(k, a-2)
}

// Correlations is the [LagFunc] of Correlation.
func (s FGN) Correlations(dst []float64, first float64) {
	// From this lag on, three terms of the series reach full precision.
	const far = 512
	for ; first < far && len(dst) > 0; first++ {
		dst[0] = s.Correlation(first)
		dst = dst[1:]
	}
	a := 2 * s.Hurst
	c1 := a * (a - 1) / 2
	c2 := c1 * (a - 2) * (a - 3) / 12
	c3 := c2 * (a - 4) * (a - 5) / 30
	for i := range dst {
		dst[i] = first + float64(i)
	}
	kernel.Pow(dst, dst, a-2)
	for i := range dst {
		k := first + float64(i)
		u := 1 / (k * k)
		dst[i] *= c1 + u*(c2+u*c3)
	}
}
