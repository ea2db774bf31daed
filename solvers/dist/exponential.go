package dist

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// Exponential is the memoryless law P(X > x) = exp(-rate·x).
type Exponential struct{ rate float64 }

// NewExponential returns the exponential law with mean 1/rate.
func NewExponential(rate float64) (Exponential, error) {
	return Exponential{rate}, check.First(check.Positive("rate", rate), check.Finite("mean", 1/rate))
}

// ExponentialRate returns the rate of d if d is exponential, by whatever name:
// a gamma or Weibull law of shape 1 is, and so is a mixture of equal ones.
func ExponentialRate(d Dist) (rate float64, ok bool) {
	switch d := d.(type) {
	case Exponential:
		return d.rate, true
	case Gamma:
		ok = d.shape == 1
	case Weibull:
		ok = d.shape == 1
	case GeneralizedGamma:
		ok = d.shape == 1 && d.power == 1
	default:
		p, isPhaseType := AsPhaseType(d)
		if isPhaseType && slices.Min(p.exit) == slices.Max(p.exit) {
			return p.exit[0], true
		}
	}
	if !ok {
		return 0, false
	}
	return 1 / d.Mean(), true
}

// Rate returns one over the mean.
func (d Exponential) Rate() float64 { return d.rate }

// String returns the script call that builds d.
func (d Exponential) String() string {
	return check.Call("dist.exponential", check.Num("mean", d.Mean()))
}

// Mean returns E[X].
func (d Exponential) Mean() float64 { return 1 / d.rate }

// Variance returns E[(X - mean)²].
func (d Exponential) Variance() float64 { return 1 / d.rate / d.rate }

// Moment returns E[X^k].
func (d Exponential) Moment(k float64) float64 { return gammaMoment(1, 1/d.rate, k) }

// PDF returns the density at x.
func (d Exponential) PDF(x float64) float64 {
	if x < 0 {
		return 0
	}
	return timesExp(d.rate, -d.rate*x)
}

// CDF returns P(X ≤ x).
func (d Exponential) CDF(x float64) float64 { return -math.Expm1(-d.rate * max(x, 0)) }

// CCDF returns P(X > x).
func (d Exponential) CCDF(x float64) float64 { return math.Exp(-d.rate * max(x, 0)) }

// Quantile inverts the CDF.
func (d Exponential) Quantile(p float64) float64 { return -math.Log1p(-unit(p)) / d.rate }

// UpperQuantile inverts the CCDF.
func (d Exponential) UpperQuantile(q float64) float64 { return math.Abs(math.Log(unit(q))) / d.rate }

// Support returns the bounds of X.
func (d Exponential) Support() (lo, hi float64) { return 0, inf }

// Rand draws one value.
func (d Exponential) Rand(r *rng.Stream) float64 { return r.Exp() * (1 / d.rate) }

// Fill draws a block of values.
func (d Exponential) Fill(r *rng.Stream, dst []float64) {
	r.FillExp(dst)
	floats.Scale(1/d.rate, dst)
}

func (d Exponential) laplace(s float64) (value, oneMinus float64, err error) {
	if s <= -d.rate {
		return diverges()
	}
	return d.rate / (d.rate + s), s / (d.rate + s), nil
}

func (d Exponential) split(x float64) (limited, excess float64) {
	return d.CDF(x) / d.rate, d.CCDF(x) / d.rate
}

func (d Exponential) residual() (Dist, error) { return d, nil }

func (d Exponential) scaled(factor float64) (Dist, error) { return NewExponential(d.rate / factor) }

func (d Exponential) phaseType() (PhaseType, bool) { return erlangPhases(1, d.rate) }

func (d Exponential) parameters() []Parameter {
	return []Parameter{{"rate", d.rate}, {"scale", 1 / d.rate}}
}

// LogPDF returns the logarithm of PDF(x).
func (d Exponential) LogPDF(x float64) float64 {
	if x < 0 {
		return -inf
	}
	return math.Log(d.rate) - d.rate*x
}

// FreeParameters returns 1.
func (Exponential) FreeParameters() int { return 1 }

// TailIndex returns +Inf.
func (Exponential) TailIndex() float64 { return inf }
