package numeric

import "math"

const (
	logTwoPi   = 1.8378770664093454835606594728112
	eulerGamma = 0.5772156649015328606065120900824
)

// LogSumExp returns log Σ exp(x) without overflow; it is -Inf for no terms.
func LogSumExp(x ...float64) float64 {
	top := math.Inf(-1)
	for _, v := range x {
		top = max(top, v)
	}
	if !finite(top) {
		return top
	}
	var sum float64
	skipped := false
	for _, v := range x {
		if v == top && !skipped {
			skipped = true
		} else {
			sum += math.Exp(v - top)
		}
	}
	return top + math.Log1p(sum)
}

// Log1mExp returns log(1 - exp(x)) for x ≤ 0.
func Log1mExp(x float64) float64 {
	if x > -math.Ln2 {
		return math.Log(-math.Expm1(x))
	}
	return math.Log1p(-math.Exp(x))
}

// Log1pmx returns log(1+x) - x, without cancellation near 0.
func Log1pmx(x float64) float64 {
	if !(math.Abs(x) < 0.5) {
		return math.Log1p(x) - x
	}
	// log(1+x) = 2 atanh(v), and 2v - x = -xv.
	v := x / (2 + x)
	sum, power := -x*v, 2*v
	for k := 3.0; ; k += 2 {
		power *= v * v
		next := sum + power/k
		if next == sum {
			return sum
		}
		sum = next
	}
}

// Exprel returns (exp(x) - 1)/x, which is 1 at 0.
func Exprel(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Expm1(x) / x
}

// LogGamma returns log |Γ(x)|.
func LogGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// logGamma1p returns log Γ(1+x), with relative accuracy near 0.
func logGamma1p(x float64) float64 {
	if math.Abs(x) > 0.02 {
		return LogGamma(1 + x)
	}
	// The Taylor coefficients are Euler's constant and ζ(k)/k.
	return -x * polynomial(-x, eulerGamma, 1.6449340668482264/2, 1.2020569031595942/3,
		1.0823232337111381/4, 1.03692775514337/5, 1.0173430619844492/6, 1.008349277381923/7,
		1.0040773561979444/8, 1.0020083928260821/9)
}

// LogGammaRatio returns log(Γ(a+k)/Γ(a)) for positive a and a+k, without the
// cancellation of two large logarithms.
func LogGammaRatio(a, k float64) float64 {
	if !(a > 0 && a+k > 0) {
		return math.NaN()
	}
	if math.Abs(k) > a/2 {
		return LogGamma(a+k) - LogGamma(a)
	}
	var shift float64
	for ; min(a, a+k) < 15; a++ {
		shift -= math.Log1p(k / a)
	}
	return shift + k*math.Log(a) + a*Log1pmx(k/a) + (k-0.5)*math.Log1p(k/a) + stirlingError(a+k) - stirlingError(a)
}

// stirlingError returns log Γ(n+1) less Stirling's approximation to it.
func stirlingError(n float64) float64 {
	if n < 15 {
		return LogGamma(n+1) - (n+0.5)*math.Log(n) + n - logTwoPi/2
	}
	return polynomial(1/(n*n), 1.0/12, -1.0/360, 1.0/1260, -1.0/1680, 1.0/1188) / n
}

// deviance returns k log(k/mean) + mean - k, for positive arguments.
func deviance(k, mean float64) float64 {
	x := (mean - k) / k
	if math.Abs(x) < 0.5 {
		return -k * Log1pmx(x)
	}
	ratio := k / mean
	if ratio > 1e-300 && ratio < 1e300 {
		return k*math.Log(ratio) + mean - k
	}
	return k*(math.Log(k)-math.Log(mean)) + mean - k
}

// LogPoisson returns log(mean^k e^-mean / Γ(k+1)) for real k ≥ 0 and mean ≥ 0.
// Its saddle-point form (Loader 2000) keeps full accuracy at any size.
func LogPoisson(k, mean float64) float64 {
	switch {
	case k == 0:
		return -mean
	case mean == 0 || math.IsInf(mean, 1):
		return math.Inf(-1)
	case k < 15:
		return k*math.Log(mean) - mean - logGamma1p(k)
	}
	return -stirlingError(k) - deviance(k, mean) - (logTwoPi+math.Log(k))/2
}

// LogBinomial returns the logarithm of the probability of k successes in n
// trials of probability p, for 0 ≤ k ≤ n, with full accuracy at any size.
func LogBinomial(k, n, p float64) float64 {
	switch {
	case n == 0:
		return 0
	case k == 0:
		return n * math.Log1p(-p)
	case k == n:
		return n * math.Log(p)
	}
	return LogPoisson(k, n*p) + LogPoisson(n-k, n*(1-p)) - LogPoisson(n, n)
}

// polynomial returns c[0] + c[1] x + c[2] x² + ...
func polynomial(x float64, c ...float64) float64 {
	var sum float64
	for i := len(c) - 1; i >= 0; i-- {
		sum = sum*x + c[i]
	}
	return sum
}
