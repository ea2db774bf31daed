package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// GeneralizedGamma is Stacy's law (1962), P(X > x) = Q(shape, (x/scale)^power), with
// Q the upper regularised gamma function. Power 1 gives [Gamma], and shape 1
// gives [Weibull].
type GeneralizedGamma struct{ shape, scale, power float64 }

// NewGeneralizedGamma returns the law of scale·G^(1/power), where G is gamma
// with the given shape and scale 1.
func NewGeneralizedGamma(shape, scale, power float64) (GeneralizedGamma, error) {
	return inRange(GeneralizedGamma{shape, scale, power}, check.First(checkShapeScale(shape, scale), check.Positive("power", power)))
}

// logGamma returns log G at X = x. A large power underflows G itself while
// G^shape, the lower tail, is far from 0.
func (d GeneralizedGamma) logGamma(x float64) float64 {
	return d.power * logs.Ratio(max(x, 0), d.scale)
}

// tinyLog is the log G below which P(shape, G) is G^shape/Γ(shape+1).
const tinyLog = -600

// gammaTails returns both tails of a gamma law at exp(logG).
func gammaTails(shape, logG float64) (below, above float64) {
	var logP float64
	if logG < tinyLog {
		logP = shape*logG - numeric.LogGammaRatio(1, shape)
	} else {
		logP = numeric.LogGammaP(shape, math.Exp(logG))
	}
	return math.Exp(logP), -math.Expm1(logP)
}

// fromGamma returns the X at which G is g and the lower tail is exp(logP).
func (d GeneralizedGamma) fromGamma(g, logP float64) float64 {
	logG := math.Log(g)
	if logG < tinyLog {
		logG = (logP + numeric.LogGammaRatio(1, d.shape)) / d.shape
	}
	return timesExp(d.scale, logG/d.power)
}

// String returns the script call that builds d.
func (d GeneralizedGamma) String() string {
	return check.Call("dist.generalized_gamma", check.Num("shape", d.shape), check.Num("scale", d.scale), check.Num("power", d.power))
}

// Mean returns E[X].
func (d GeneralizedGamma) Mean() float64 { return d.Moment(1) }

// Variance returns E[(X - mean)²].
func (d GeneralizedGamma) Variance() float64 {
	step := 1 / d.power
	return d.Moment(2) * -math.Expm1(numeric.LogGammaRatio(d.shape, step)-numeric.LogGammaRatio(d.shape+step, step))
}

// Moment returns E[X^k].
func (d GeneralizedGamma) Moment(k float64) float64 {
	return math.Exp(k*math.Log(d.scale) + numeric.LogGammaRatio(d.shape, k/d.power))
}

// PDF returns the density at x.
func (d GeneralizedGamma) PDF(x float64) float64 {
	if x <= 0 {
		return densityAtZero(x, d.shape*d.power, d.power/d.scale/math.Gamma(d.shape))
	}
	return math.Exp(d.LogPDF(x))
}

// CDF returns P(X ≤ x).
func (d GeneralizedGamma) CDF(x float64) float64 {
	below, _ := gammaTails(d.shape, d.logGamma(x))
	return below
}

// CCDF returns P(X > x).
func (d GeneralizedGamma) CCDF(x float64) float64 {
	_, above := gammaTails(d.shape, d.logGamma(x))
	return above
}

// Quantile inverts the CDF.
func (d GeneralizedGamma) Quantile(p float64) float64 {
	return d.fromGamma(numeric.GammaPInverse(d.shape, p), math.Log(p))
}

// UpperQuantile inverts the CCDF.
func (d GeneralizedGamma) UpperQuantile(q float64) float64 {
	return d.fromGamma(numeric.GammaQInverse(d.shape, q), math.Log1p(-q))
}

// Support returns the bounds of X.
func (d GeneralizedGamma) Support() (lo, hi float64) { return 0, inf }

// Rand draws one value.
func (d GeneralizedGamma) Rand(r *rng.Stream) float64 {
	return timesExp(d.scale, newGammaSampler(d.shape).drawLog(r)/d.power)
}

// Fill draws a block of values.
func (d GeneralizedGamma) Fill(r *rng.Stream, dst []float64) {
	g, logScale := newGammaSampler(d.shape), math.Log(d.scale)
	for i := range dst {
		dst[i] = logScale + g.drawLog(r)/d.power
	}
	kernel.Exp(dst, dst)
}

func (d GeneralizedGamma) laplace(s float64) (value, oneMinus float64, err error) {
	switch {
	case d.power == 1:
		return Laplace(Gamma{d.shape, d.scale}, s)
	case d.power < 1 && s < 0:
		return diverges()
	}
	return laplaceByExpect(d, s)
}

func (d GeneralizedGamma) split(x float64) (limited, excess float64) {
	below, above := gammaTails(d.shape+1/d.power, d.logGamma(x))
	return splitByBias(d, x, below, above)
}

func (d GeneralizedGamma) phaseType() (PhaseType, bool) {
	if d.power != 1 {
		return PhaseType{}, false
	}
	return erlangPhases(d.shape, 1/d.scale)
}

func (d GeneralizedGamma) scaled(factor float64) (Dist, error) {
	return NewGeneralizedGamma(d.shape, d.scale*factor, d.power)
}

func (d GeneralizedGamma) parameters() []Parameter {
	return []Parameter{{"shape", d.shape}, {"scale", d.scale}, {"power", d.power}}
}

// LogPDF returns the logarithm of PDF(x).
func (d GeneralizedGamma) LogPDF(x float64) float64 {
	if x <= 0 {
		return math.Log(d.PDF(x))
	}
	logG := d.logGamma(x)
	logWeight := d.shape*logG - numeric.LogGammaRatio(1, d.shape)
	if logG >= tinyLog {
		logWeight = numeric.LogPoisson(d.shape, math.Exp(logG))
	}
	return logWeight + logs.Ratio(d.shape*d.power, x)
}

// FreeParameters returns 3.
func (GeneralizedGamma) FreeParameters() int { return 3 }

// TailIndex returns +Inf.
func (GeneralizedGamma) TailIndex() float64 { return inf }
