package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Gamma is the law with a density proportional to x^(shape-1) exp(-x/scale).
// With a whole shape it is Erlang's law, a sum of exponential stages.
type Gamma struct{ shape, scale float64 }

// NewGamma returns the gamma law with mean shape·scale.
func NewGamma(shape, scale float64) (Gamma, error) {
	err := check.First(checkShapeScale(shape, scale), check.That(shape <= 1e300, "shape", shape, "be at most 1e300"))
	return inRange(Gamma{shape, scale}, err)
}

func checkShapeScale(shape, scale float64) error {
	return check.First(check.Positive("shape", shape), check.Positive("scale", scale))
}

// Shape returns the shape parameter.
func (d Gamma) Shape() float64 { return d.shape }

// Scale returns the scale parameter.
func (d Gamma) Scale() float64 { return d.scale }

// String returns the script call that builds d.
func (d Gamma) String() string { return shapeScaleCall("dist.gamma", d.shape, d.scale) }

func shapeScaleCall(function string, shape, scale float64) string {
	return check.Call(function, check.Num("shape", shape), check.Num("scale", scale))
}

// Mean returns E[X].
func (d Gamma) Mean() float64 { return d.shape * d.scale }

// Variance returns E[(X - mean)²].
func (d Gamma) Variance() float64 { return d.shape * d.scale * d.scale }

// Moment returns E[X^k].
func (d Gamma) Moment(k float64) float64 { return gammaMoment(d.shape, d.scale, k) }

// gammaMoment returns scale^k Γ(shape+k)/Γ(shape).
func gammaMoment(shape, scale, k float64) float64 {
	if !whole(k) || k < 0 || k > 16 {
		return math.Exp(k*math.Log(scale) + numeric.LogGammaRatio(shape, k))
	}
	moment := 1.0
	for i := range int(k) {
		moment *= (shape + float64(i)) * scale
	}
	return moment
}

// PDF returns the density at x.
func (d Gamma) PDF(x float64) float64 {
	if x <= 0 {
		return densityAtZero(x, d.shape, 1/d.scale)
	}
	return math.Exp(d.LogPDF(x))
}

// densityAtZero returns, for x ≤ 0, a density that starts as level·x^(order-1).
func densityAtZero(x, order, level float64) float64 {
	switch {
	case x < 0 || order > 1:
		return 0
	case order < 1:
		return inf
	}
	return level
}

// CDF returns P(X ≤ x).
func (d Gamma) CDF(x float64) float64 { return numeric.GammaP(d.shape, max(x, 0)/d.scale) }

// CCDF returns P(X > x).
func (d Gamma) CCDF(x float64) float64 { return numeric.GammaQ(d.shape, max(x, 0)/d.scale) }

// Quantile inverts the CDF.
func (d Gamma) Quantile(p float64) float64 { return d.scale * numeric.GammaPInverse(d.shape, p) }

// UpperQuantile inverts the CCDF.
func (d Gamma) UpperQuantile(q float64) float64 { return d.scale * numeric.GammaQInverse(d.shape, q) }

// Support returns the bounds of X.
func (d Gamma) Support() (lo, hi float64) { return 0, inf }

// Rand draws one value.
func (d Gamma) Rand(r *rng.Stream) float64 { return d.scale * newGammaSampler(d.shape).draw(r) }

// Fill draws a block of values.
func (d Gamma) Fill(r *rng.Stream, dst []float64) {
	g := newGammaSampler(d.shape)
	for i := range dst {
		dst[i] = d.scale * g.draw(r)
	}
}

func (d Gamma) logLaplace(s float64) float64 {
	z := s * d.scale
	switch {
	case z <= -1:
		return inf
	case z > 1e300:
		return -d.shape * (math.Log(s) + math.Log(d.scale))
	default:
		return -d.shape * math.Log1p(z)
	}
}

func (d Gamma) split(x float64) (limited, excess float64) {
	z := x / d.scale
	if z == inf {
		return d.Mean(), 0
	}
	tail := numeric.GammaQ(d.shape, z)
	return d.Mean()*numeric.GammaP(d.shape+1, z) + x*tail,
		d.scale * (d.shape*math.Exp(numeric.LogPoisson(d.shape, z)) + (d.shape-z)*tail)
}

func (d Gamma) scaled(factor float64) (Dist, error) { return NewGamma(d.shape, d.scale*factor) }

func (d Gamma) phaseType() (PhaseType, bool) { return erlangPhases(d.shape, 1/d.scale) }

func (d Gamma) parameters() []Parameter {
	return []Parameter{{"shape", d.shape}, {"scale", d.scale}, {"rate", 1 / d.scale}}
}

// LogPDF returns the logarithm of PDF(x).
func (d Gamma) LogPDF(x float64) float64 {
	if x <= 0 {
		return math.Log(d.PDF(x))
	}
	return numeric.LogPoisson(d.shape, x/d.scale) + logs.Ratio(d.shape, x)
}

// FreeParameters returns 2.
func (Gamma) FreeParameters() int { return 2 }

// TailIndex returns +Inf.
func (Gamma) TailIndex() float64 { return inf }
