package numeric

import "math"

// GammaPInverse returns the x at which [GammaP](a, x) is p.
func GammaPInverse(a, p float64) float64 { return gammaInverse(a, p, false) }

// GammaQInverse returns the x at which [GammaQ](a, x) is q.
func GammaQInverse(a, q float64) float64 { return gammaInverse(a, q, true) }

// gammaInverse applies Newton's method to the logarithm of the smaller tail as
// a function of log x. That function is concave, so any start converges.
func gammaInverse(a, tail float64, upper bool) float64 {
	if !(a > 0 && finite(a) && tail >= 0 && tail <= 1) {
		return math.NaN()
	}
	if tail > 0.5 {
		tail, upper = 1-tail, !upper
	}
	target := math.Log(tail)
	logLower := target
	sign := 1.0 // of the tail's slope
	if upper {
		if tail == 0 {
			return math.Inf(1)
		}
		logLower, sign = math.Log1p(-tail), -1
	}
	z := -sign * NormalTailInverse(tail)
	// P ≤ x^a/Γ(a+1) bounds x from below, and is exact for tiny x.
	x := math.Exp((logLower + logGamma1p(a)) / a)
	if x < 1e-17 {
		return x
	}
	root := 1 - 1/(9*a) + z/(3*math.Sqrt(a))
	if root > 0 {
		x = max(x, a*root*root*root) // the approximation of Wilson and Hilferty (1931)
	}
	for range 200 {
		value := logGammaTail(a, x, upper)
		slope := sign * a * math.Exp(LogPoisson(a, x)-value)
		step := min(max((target-value)/slope, -3), 3)
		x += x * math.Expm1(step)
		if !(math.Abs(step) > max(1e-9/math.Sqrt(1+a), epsilon)) {
			break
		}
	}
	return x
}
