package numeric

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// NormalPDF returns the standard normal density.
func NormalPDF(x float64) float64 { return math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi) }

// NormalTail returns P(Z > x) for a standard normal Z. The distribution
// function is NormalTail(-x).
func NormalTail(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }

// NormalLogTail returns log P(Z > x), also where the tail underflows.
func NormalLogTail(x float64) float64 {
	switch {
	case x < 0:
		return math.Log1p(-NormalTail(-x))
	case x < millsFrom:
		return math.Log(NormalTail(x))
	}
	return math.Log(MillsRatio(x)) - (x*x+logTwoPi)/2
}

// NormalTailInverse returns the x at which P(Z > x) is q.
func NormalTailInverse(q float64) float64 {
	if !(q >= 0 && q <= 1) {
		return math.NaN()
	}
	return 0 - mathext.NormalQuantile(q)
}

// millsFrom is where Laplace's continued fraction becomes quick.
const millsFrom = 6

// MillsRatio returns P(Z > x) divided by the density at x.
func MillsRatio(x float64) float64 {
	if x < millsFrom {
		return NormalTail(x) / NormalPDF(x)
	}
	return 1 / (x + meanExcess(x))
}

// meanExcess returns E[Z - x | Z > x] = 1/(x + 2/(x + 3/...)) for large x.
func meanExcess(x float64) float64 {
	var rest float64
	for k := 24.0; k > 0; k-- {
		rest = k / (x + rest)
	}
	return rest
}

// NormalExcess returns E[max(Z - x, 0)], without cancellation in the tail.
func NormalExcess(x float64) float64 {
	if x < millsFrom {
		return NormalPDF(x) - x*NormalTail(x)
	}
	return NormalTail(x) * meanExcess(x)
}

// StudentQuantile returns the p-quantile of Student's t law with dof > 0
// degrees of freedom, which may be +Inf.
func StudentQuantile(p, dof float64) float64 {
	if !(p >= 0 && p <= 1 && dof > 0) {
		return math.NaN()
	}
	z := -NormalTailInverse(p)
	if !finite(z) {
		return z
	}
	s := z * z
	if dof > 1e4*(1+s) {
		// Fisher's expansion (1925); the incomplete beta function loses digits out here.
		return z * polynomial(1/dof, 1, (s+1)/4, polynomial(s, 3, 16, 5)/96)
	}
	return distuv.StudentsT{Sigma: 1, Nu: dof}.Quantile(p)
}
