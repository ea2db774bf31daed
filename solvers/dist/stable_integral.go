package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/numeric"
)

// zolotarev holds Zolotarev's representation of the standard stable law at one
// point (Nolan 1997): its tails and density are integrals of exp(-g), 1 - exp(-g)
// and g·exp(-g) over a range of angles on which g is monotone.
type zolotarev struct {
	length float64
	// logG takes the distances of the angle from both ends of the range, since
	// far in a tail all the weight lies within rounding of one end.
	logG func(u, v float64) float64
}

// integrate returns the integral of h(log g) over the range, divided by π.
func (z zolotarev) integrate(h func(logG float64) float64) float64 {
	half := z.length / 2
	if !(half > 0) {
		return 0
	}
	var sum float64
	for _, logG := range []func(float64) float64{
		func(u float64) float64 { return z.logG(u, z.length-u) },
		func(v float64) float64 { return z.logG(z.length-v, v) },
	} {
		var breaks []float64
		for _, level := range []float64{-36, -6, 0, 3.7} {
			at, err := numeric.Root(func(t float64) float64 { return logG(math.Exp(t)) - level }, -700, math.Log(half))
			if err == nil {
				breaks = append(breaks, math.Exp(at))
			}
		}
		// Rounding in log g may stall the estimate of the error, but the value stands.
		part, _ := numeric.IntegrateFromZero(func(t float64) float64 { return h(logG(t)) }, half, breaks...)
		sum += part
	}
	return sum / math.Pi
}

// The three integrands take log g.

func expMinusG(logG float64) float64 { return math.Exp(-math.Exp(logG)) }

func oneMinusExp(logG float64) float64 { return -math.Expm1(-math.Exp(logG)) }

func gTimesExp(logG float64) float64 { return math.Exp(min(logG, 700) - math.Exp(logG)) }

// stableAngles returns the length of the range, π less it, and π less alpha
// times it. Each is exactly 0 for the fully skewed law that makes it so.
func stableAngles(alpha, beta float64) (length, rest, alphaRest float64) {
	tan := math.Tan(math.Pi * alpha / 2)
	plus := math.Atan2((1+beta)*math.Abs(tan), 1-beta*tan*tan)
	minus := math.Atan2((1-beta)*math.Abs(tan), 1+beta*tan*tan)
	if alpha < 1 {
		return plus / alpha, minus / alpha, math.Pi - plus
	}
	length = (math.Pi - plus) / alpha
	return length, math.Pi - length, plus
}

// newZolotarev needs x > 0, or beta > 0 if alpha is 1.
func newZolotarev(alpha, beta, x float64) zolotarev {
	if alpha == 1 {
		return zolotarev{math.Pi, func(u, v float64) float64 {
			sin, cos := math.Sincos(min(u, v))
			arm := ((1-beta)*math.Pi/2 + beta*u) / sin
			return math.Log(2/math.Pi*arm) + (math.Copysign(arm*cos, u-v)-math.Pi/2*x)/beta
		}}
	}
	length, rest, alphaRest := stableAngles(alpha, beta)
	offset := alpha*math.Log(x) - math.Log(math.Hypot(1, beta*math.Tan(math.Pi*alpha/2)))
	return zolotarev{length, func(u, v float64) float64 {
		// Each sine is taken of the smaller of two supplementary angles.
		supplement := rest + (1-alpha)*u
		if alpha > 1 {
			supplement = alphaRest + (alpha-1)*v
		}
		a := math.Sin(min(v, rest+u))
		b := math.Sin(min(alpha*u, alphaRest+alpha*v))
		c := math.Sin(min(alpha*u+v, supplement))
		return (offset+alpha*math.Log(a/b))/(alpha-1) + math.Log(c/a)
	}}
}

// farCauchy is the |x| beyond which, for alpha = 1, two terms of the expansion
// of a heavy tail are more accurate than the integral.
const farCauchy = 1e6

// stableTail returns P(Z > x) for the standard law with alpha < 2.
func stableTail(alpha, beta, x float64) float64 {
	switch {
	case math.IsNaN(x):
		return nan
	case math.IsInf(x, 0):
		return indicator(x < 0)
	case alpha == 1:
		return skewCauchyTail(beta, x)
	case x == 0:
		length, _, _ := stableAngles(alpha, beta)
		return length / math.Pi
	}
	h := expMinusG
	if (alpha < 1) == (x > 0) {
		h = oneMinusExp
	}
	if x > 0 {
		return min(newZolotarev(alpha, beta, x).integrate(h), 1)
	}
	_, rest, _ := stableAngles(alpha, -beta)
	return min(rest/math.Pi+newZolotarev(alpha, -beta, -x).integrate(h), 1)
}

// skewCauchyTail is stableTail for alpha = 1.
func skewCauchyTail(beta, x float64) float64 {
	switch {
	case beta == 0:
		return math.Atan2(1, x) / math.Pi
	case x > farCauchy:
		return (1 + beta) / math.Pi / x * (1 + 2*beta/math.Pi*(math.Log(x)+eulerGamma-1)/x)
	case x < -farCauchy:
		return 1 - skewCauchyTail(-beta, -x)
	case beta < 0:
		return min(newZolotarev(1, -beta, -x).integrate(expMinusG), 1)
	}
	return min(newZolotarev(1, beta, x).integrate(oneMinusExp), 1)
}

const eulerGamma = 0.5772156649015329

// stableDensity returns the density of the standard law with alpha < 2.
func stableDensity(alpha, beta, x float64) float64 {
	if x < 0 {
		beta, x = -beta, -x
	}
	switch {
	case math.IsNaN(x):
		return nan
	case x == inf:
		return 0
	case alpha == 1 && beta == 0:
		return 1 / (math.Pi * (1 + x*x))
	case alpha == 1 && x > farCauchy:
		return (1 + beta) / math.Pi / x / x * (1 + 4*beta/math.Pi*(math.Log(x)+eulerGamma-1.5)/x)
	case alpha == 1:
		return math.Pi / (2 * math.Abs(beta)) * newZolotarev(1, math.Abs(beta), math.Copysign(x, beta)).integrate(gTimesExp)
	case x < 1e-100:
		length, rest, _ := stableAngles(alpha, beta)
		stretch := math.Hypot(1, beta*math.Tan(math.Pi*alpha/2))
		return math.Gamma(1+1/alpha) * math.Sin(min(length, rest)) / (math.Pi * math.Pow(stretch, 1/alpha))
	}
	return alpha / math.Abs(alpha-1) * newZolotarev(alpha, beta, x).integrate(gTimesExp) / x
}
