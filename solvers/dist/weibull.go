package dist

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/rng"
)

// Weibull is the law P(X > x) = exp(-(x/scale)^shape).
type Weibull struct{ shape, scale float64 }

// NewWeibull returns the Weibull law, whose mean is scale·Γ(1 + 1/shape).
func NewWeibull(shape, scale float64) (Weibull, error) {
	return inRange(Weibull{shape, scale}, checkShapeScale(shape, scale))
}

// Shape returns the shape parameter.
func (d Weibull) Shape() float64 { return d.shape }

// Scale returns the scale parameter.
func (d Weibull) Scale() float64 { return d.scale }

func (d Weibull) general() GeneralizedGamma { return GeneralizedGamma{1, d.scale, d.shape} }

// hazard returns -log P(X > x).
func (d Weibull) hazard(x float64) float64 { return math.Exp(d.general().logGamma(x)) }

// fromHazard inverts hazard.
func (d Weibull) fromHazard(h float64) float64 { return timesExp(d.scale, math.Log(h)/d.shape) }

// String returns the script call that builds d.
func (d Weibull) String() string { return shapeScaleCall("dist.weibull", d.shape, d.scale) }

// Mean returns E[X].
func (d Weibull) Mean() float64 { return d.Moment(1) }

// Variance returns E[(X - mean)²].
func (d Weibull) Variance() float64 { return d.general().Variance() }

// Moment returns E[X^k].
func (d Weibull) Moment(k float64) float64 { return d.general().Moment(k) }

// PDF returns the density at x.
func (d Weibull) PDF(x float64) float64 { return d.general().PDF(x) }

// CDF returns P(X ≤ x).
func (d Weibull) CDF(x float64) float64 { return -math.Expm1(-d.hazard(x)) }

// CCDF returns P(X > x).
func (d Weibull) CCDF(x float64) float64 { return math.Exp(-d.hazard(x)) }

// Quantile inverts the CDF.
func (d Weibull) Quantile(p float64) float64 { return d.fromHazard(-math.Log1p(-unit(p))) }

// UpperQuantile inverts the CCDF.
func (d Weibull) UpperQuantile(q float64) float64 { return d.fromHazard(-math.Log(unit(q))) }

// Support returns the bounds of X.
func (d Weibull) Support() (lo, hi float64) { return 0, inf }

// Rand draws one value.
func (d Weibull) Rand(r *rng.Stream) float64 { return d.fromHazard(r.Exp()) }

// Fill draws a block of values.
func (d Weibull) Fill(r *rng.Stream, dst []float64) {
	r.FillExp(dst)
	kernel.Pow(dst, dst, 1/d.shape)
	floats.Scale(d.scale, dst)
}

func (d Weibull) laplace(s float64) (value, oneMinus float64, err error) {
	if d.shape == 1 || (d.shape < 1 && s < 0) {
		return d.general().laplace(s)
	}
	return laplaceByExpect(d, s)
}

func (d Weibull) split(x float64) (limited, excess float64) { return d.general().split(x) }

func (d Weibull) phaseType() (PhaseType, bool) { return d.general().phaseType() }

func (d Weibull) scaled(factor float64) (Dist, error) { return NewWeibull(d.shape, d.scale*factor) }

func (d Weibull) parameters() []Parameter { return []Parameter{{"shape", d.shape}, {"scale", d.scale}} }

// LogPDF returns the logarithm of PDF(x).
func (d Weibull) LogPDF(x float64) float64 { return d.general().LogPDF(x) }

// FreeParameters returns 2.
func (Weibull) FreeParameters() int { return 2 }

// TailIndex returns +Inf.
func (Weibull) TailIndex() float64 { return inf }
