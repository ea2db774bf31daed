package quantile

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/numeric"
)

// lowest is the normal score below which a sum is not followed. Queues never feel it.
const lowest = -5

// Sum returns the law of the sum of two independent values of mean 0.
//
// Its tail is an integral of one law's tail over the other law. All terms are
// positive, so small chances keep their digits, which a Fourier transform loses.
func Sum(a, b Law) Law {
	_, sdA := a.Moments()
	_, sdB := b.Moments()
	if sdA > sdB { // the wider law gives the smoother integrand
		a, b = b, a
	}
	if min(sdA, sdB) == 0 {
		return b
	}
	const step = 0.2
	var values, weights []float64
	for z := lowest - 1 + step/2; z < Far; z += step {
		values, weights = append(values, a.At(z)), append(weights, step*numeric.NormalPDF(z))
	}
	var sum Law
	for _, x := range sumPoints(a, b) {
		tail := 0.0
		for i, v := range values {
			tail += weights[i] * numeric.NormalTail(b.Score(x-v))
		}
		z := float64(lowest - 1)
		if tail < 1-1e-8 {
			z = numeric.NormalTailInverse(max(tail, 1e-300))
		}
		n := len(sum.Z)
		if n == 0 || z > sum.Z[n-1]+1e-4 {
			sum.Z, sum.X = append(sum.Z, z), append(sum.X, x)
		} else if z == lowest-1 {
			sum.X[0] = x
		}
		if z > Far {
			break
		}
	}
	if len(sum.Z) < 2 {
		return Normal(math.Hypot(sdA, sdB))
	}
	// Without this, the error of the rule would grow with each of many sums.
	return sum.Standard(math.Hypot(sdA, sdB))
}

// sumPoints returns values that span the sum: its quantiles if both laws were
// Gaussian, and even steps, which resolve atoms.
func sumPoints(a, b Law) []float64 {
	var x []float64
	midA, midB := a.At(0), b.At(0)
	for z := float64(lowest); z <= Far; z += 1.0 / 3 {
		x = append(x, midA+midB+math.Copysign(math.Hypot(a.At(z)-midA, b.At(z)-midB), z))
	}
	const steps = 24
	lo, hi := a.At(lowest)+b.At(lowest), a.At(-lowest)+b.At(-lowest)
	for i := range steps + 1 {
		x = append(x, lo+(hi-lo)*float64(i)/steps)
	}
	slices.Sort(x)
	return slices.Compact(x)
}

// Copies returns the law of the sum of n ≥ 1 independent values of mean 0.
func Copies(l Law, n int) Law {
	if n == 1 {
		return l
	}
	half := Copies(l, n/2)
	sum := Sum(half, half)
	if n%2 == 1 {
		return Sum(sum, l)
	}
	return sum
}
