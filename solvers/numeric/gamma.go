package numeric

import "math"

// GammaP returns the regularised lower incomplete gamma function: the
// probability that a gamma variable of shape a > 0 and scale 1 is below x ≥ 0.
func GammaP(a, x float64) float64 { return math.Exp(LogGammaP(a, x)) }

// GammaQ returns 1 - [GammaP], with relative accuracy in the tail.
func GammaQ(a, x float64) float64 { return math.Exp(LogGammaQ(a, x)) }

// LogGammaP returns the logarithm of [GammaP], also where that underflows.
func LogGammaP(a, x float64) float64 { return logGammaTail(a, x, false) }

// LogGammaQ returns the logarithm of [GammaQ], also where that underflows.
func LogGammaQ(a, x float64) float64 { return logGammaTail(a, x, true) }

// logGammaTail computes the smaller tail, in time bounded for every a, and
// takes the complement if the other is wanted.
func logGammaTail(a, x float64, wantUpper bool) float64 {
	var tail float64
	upper := x >= a
	switch {
	case !(a > 0 && x >= 0 && finite(a)):
		return math.NaN()
	case x == 0 || math.IsInf(x, 1):
		tail = math.Inf(-1)
	case a >= 2000 && math.Abs(x-a) < 0.2*a:
		tail = temme(a, x)
	case a < 0.5 && x < 1 && a*math.Log(x) > -0.5:
		tail, upper = math.Log(a*smallUpperGamma(a, x))-logGamma1p(a), true
	case x < a || x < 1:
		sum, term := 1.0, 1.0
		for n := a + 1; term > epsilon/8*sum; n++ {
			term *= x / n
			sum += term
		}
		tail, upper = LogPoisson(a, x)+math.Log(sum), false
	default:
		tail = LogPoisson(a, x) + math.Log(a) + math.Log(gammaFraction(a, x))
	}
	if upper == wantUpper {
		return tail
	}
	return Log1mExp(tail)
}

// temme returns the logarithm of the smaller tail by Temme's uniform
// expansion (1979), for large a and x within a fifth of it.
func temme(a, x float64) float64 {
	exponent := deviance(a, x)
	eta := math.Copysign(math.Sqrt(2*exponent/a), x-a)
	c0 := polynomial(eta, -1.0/3, 1.0/12, -2.0/135, 1.0/864, 1.0/2835, -139.0/777600, 1.0/25515,
		-571.0/261273600, -281.0/151559100, 163879.0/197522841600)
	c1 := polynomial(eta, -1.0/540, -1.0/288, 1.0/378, -77.0/77760, 1.0/4860, -1.0/2488320, -2743.0/151559100)
	c2 := polynomial(eta, 25.0/6048, -139.0/51840, 1.0/1296)
	correction := polynomial(1/a, c0, c1, c2, 101.0/155520) / math.Sqrt(a)
	if x < a {
		correction = -correction
	}
	return -exponent - logTwoPi/2 + math.Log(MillsRatio(math.Sqrt(2*exponent))+correction)
}

// gammaFraction returns e^x x^-a Γ(a, x) by Legendre's continued fraction, summed
// as by Lentz (1976). It needs x ≥ max(a, 1) or a far below zero.
func gammaFraction(a, x float64) float64 {
	b := x - a + 1
	if b > 1e150 {
		return 1 / b
	}
	c, d := math.Inf(1), 1/b
	value := d
	for i := 1.0; i < 5000; i++ {
		numerator := i * (a - i)
		b += 2
		d = 1 / (b + numerator*d)
		c = b + numerator/c
		value *= c * d
		if math.Abs(c*d-1) <= epsilon {
			break
		}
	}
	return value
}

// smallUpperGamma returns Γ(a, x) for |a| ≤ 1/2 and x < 1. The two terms that
// have poles at a = 0 are joined, so it is smooth there.
func smallUpperGamma(a, x float64) float64 {
	logX := math.Log(x)
	head := -eulerGamma
	if a != 0 {
		head = math.Expm1(logGamma1p(a)) / a
	}
	var sum float64
	for k, term := 1.0, -x; math.Abs(term) > epsilon/8*math.Abs(sum); k++ {
		sum += term / (k + a)
		term *= -x / (k + 1)
	}
	return head - logX*Exprel(a*logX) - math.Exp(a*logX)*sum
}

// ScaledExpInt returns e^x E_p(x) = ∫ e^(-xt) (1+t)^-p dt over t > 0, for real
// p ≥ 0 and x > 0. It equals e^x x^(p-1) Γ(1-p, x), and so gives the incomplete
// gamma function of negative order, whole or not.
func ScaledExpInt(p, x float64) float64 {
	switch {
	case !(p >= 0 && x > 0):
		return math.NaN()
	case x >= 1 || p > 30:
		return gammaFraction(1-p, x)
	case p < 0.5:
		return math.Exp(x) * math.Pow(x, p-1) * math.Gamma(1-p) * GammaQ(1-p, x)
	}
	// Start within a half of order 1; the recurrence upwards is stable for x < 1.
	steps := math.Floor(p - 0.5)
	order := p - steps
	value := math.Exp(x) * math.Pow(x, order-1) * smallUpperGamma(1-order, x)
	for range int(steps) {
		value = (1 - x*value) / order
		order++
	}
	return value
}
