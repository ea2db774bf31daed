package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Lomax is the law P(X > x) = (1 + x/scale)^-shape, a Pareto law shifted to
// start at 0.
type Lomax struct{ shape, scale float64 }

// NewLomax returns the Lomax law, whose mean is scale/(shape-1) if shape > 1.
func NewLomax(shape, scale float64) (Lomax, error) {
	return Lomax{shape, scale}, checkShapeScale(shape, scale)
}

// Shape returns the tail index.
func (d Lomax) Shape() float64 { return d.shape }

// Scale returns the scale parameter.
func (d Lomax) Scale() float64 { return d.scale }

// String returns the script call that builds d.
func (d Lomax) String() string { return shapeScaleCall("dist.lomax", d.shape, d.scale) }

// Mean returns E[X].
func (d Lomax) Mean() float64 { return d.scale / max(d.shape-1, 0) }

// Variance returns E[(X - mean)²].
func (d Lomax) Variance() float64 {
	if d.shape <= 2 {
		return inf
	}
	return d.Mean() * d.Mean() * d.shape / (d.shape - 2)
}

// Moment returns E[X^k].
func (d Lomax) Moment(k float64) float64 {
	if k >= d.shape {
		return inf
	}
	return math.Exp(k*math.Log(d.scale) + numeric.LogGamma(k+1) + numeric.LogGammaRatio(d.shape, -k))
}

// logBase returns log(1 + x/scale), or 0 for negative x.
func (d Lomax) logBase(x float64) float64 {
	z := max(x, 0) / d.scale
	if z < 1e300 {
		return math.Log1p(z)
	}
	return logs.Ratio(x, d.scale)
}

// fromLogBase inverts logBase.
func (d Lomax) fromLogBase(t float64) float64 {
	if t > 700 {
		return timesExp(d.scale, t)
	}
	return d.scale * math.Expm1(t)
}

// PDF returns the density at x.
func (d Lomax) PDF(x float64) float64 {
	return indicator(x >= 0) * timesExp(d.shape/d.scale, -(d.shape+1)*d.logBase(x))
}

// CDF returns P(X ≤ x).
func (d Lomax) CDF(x float64) float64 { return -math.Expm1(-d.shape * d.logBase(x)) }

// CCDF returns P(X > x).
func (d Lomax) CCDF(x float64) float64 { return math.Exp(-d.shape * d.logBase(x)) }

// Quantile inverts the CDF.
func (d Lomax) Quantile(p float64) float64 { return d.fromLogBase(-math.Log1p(-unit(p)) / d.shape) }

// UpperQuantile inverts the CCDF.
func (d Lomax) UpperQuantile(q float64) float64 {
	return d.fromLogBase(math.Abs(math.Log(unit(q))) / d.shape)
}

// Support returns the bounds of X.
func (d Lomax) Support() (lo, hi float64) { return 0, inf }

// Rand draws one value.
func (d Lomax) Rand(r *rng.Stream) float64 { return d.fromLogBase(r.Exp() / d.shape) }

// Fill draws a block of values.
func (d Lomax) Fill(r *rng.Stream, dst []float64) {
	// With a large shape exp(t) is so near 1 that subtracting 1 would cost digits.
	if d.shape > 100 {
		fill(d.Rand, r, dst)
		return
	}
	fillPareto(r, dst, d.shape)
	affine(dst, -d.scale, d.scale)
}

// laplace integrates by parts, so that both results are exponential integrals.
func (d Lomax) laplace(s float64) (value, oneMinus float64, err error) {
	z := s * d.scale
	if z < 1e-300 || z > 1e300 {
		return laplaceByExpect(d, s)
	}
	oneMinus = z * numeric.ScaledExpInt(d.shape, z)
	if oneMinus < 0.5 {
		return 1 - oneMinus, oneMinus, nil
	}
	value = d.shape * numeric.ScaledExpInt(d.shape+1, z)
	return value, 1 - value, nil
}

func (d Lomax) split(x float64) (limited, excess float64) {
	t := d.logBase(x)
	return d.scale * t * numeric.Exprel((1-d.shape)*t), timesExp(d.Mean(), (1-d.shape)*t)
}

// TailIndex returns the shape.
func (d Lomax) TailIndex() float64 { return d.shape }

func (d Lomax) residual() (Dist, error) { return NewLomax(d.shape-1, d.scale) }

func (d Lomax) scaled(factor float64) (Dist, error) { return NewLomax(d.shape, d.scale*factor) }

func (d Lomax) parameters() []Parameter { return []Parameter{{"shape", d.shape}, {"scale", d.scale}} }

// LogPDF returns the logarithm of PDF(x).
func (d Lomax) LogPDF(x float64) float64 {
	if x < 0 {
		return -inf
	}
	return logs.Ratio(d.shape, d.scale) - (d.shape+1)*d.logBase(x)
}

// FreeParameters returns 2.
func (Lomax) FreeParameters() int { return 2 }
