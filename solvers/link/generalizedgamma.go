package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// generalizedGammaMethod is Chen's approximation P(Q > x) = Q(1/(2H), z), with Q
// the upper regularised gamma function. Its density has the shape of the true
// one's asymptote.
func generalizedGammaMethod() method {
	return method{
		name:    "generalized_gamma",
		takes:   takesFBM,
		assumes: "Gaussian, self-similar traffic; an approximation for every buffer, exact at hurst 0.5",
		whole:   true,
		bind: func(_ context.Context, s traffic.Source, _ question) model {
			q, ok := asFBM(s)
			if ok {
				return gammaModel{q, 1 / (2 * q.hurst)}
			}
			return nil
		},
	}
}

// gammaModel is a backlog whose z has a gamma law of the given shape.
type gammaModel struct {
	fbmQueue
	shape float64
}

var _ interface {
	rateSolver
	bufferSolver
	densitySolver
	momentSolver
} = gammaModel{}

func (m gammaModel) tail(_ context.Context, rate, x float64) (float64, error) {
	return numeric.GammaQ(m.shape, min(math.Exp(m.logZ(rate, x)), math.MaxFloat64)), nil
}

func (m gammaModel) rateFor(_ context.Context, g goal) (float64, error) {
	if g.time > 0 {
		return 0, errSearch
	}
	logZ := math.Log(numeric.GammaQInverse(m.shape, g.share))
	return m.mean + math.Exp((logZ-m.logAlphaUnit()-m.power()*math.Log(g.work))/(2*m.hurst)), nil
}

func (m gammaModel) bufferFor(_ context.Context, rate, overflow float64) (float64, error) {
	logZ := math.Log(numeric.GammaQInverse(m.shape, overflow))
	return math.Exp((logZ - m.logAlpha(rate)) / m.power()), nil
}

// density is ν α^a x^(aν-1) exp(-z) / Γ(a), for shape a and ν = 2-2H.
func (m gammaModel) density(rate, x float64) float64 {
	logDensity := math.Log(m.power()) + m.shape*m.logAlpha(rate) - numeric.LogGamma(m.shape) - math.Exp(m.logZ(rate, x))
	exponent := m.shape*m.power() - 1
	if exponent != 0 {
		logDensity += exponent * math.Log(x)
	}
	return math.Exp(logDensity)
}

// moments uses E[Q^k] = α^(-k/ν) Γ(a + k/ν)/Γ(a). As H nears 1 the raw moments
// and their ratios overflow long before the answers do, so all are logarithms.
func (m gammaModel) moments(_ context.Context, rate float64) (Backlog, error) {
	logRaw := func(k float64) float64 { return numeric.LogGammaRatio(m.shape, k/m.power()) }
	logMean := logRaw(1) - m.logAlpha(rate)/m.power()
	// The moments of Q over its mean are e^r2 and e^r3.
	r2, r3 := logRaw(2)-2*logRaw(1), logRaw(3)-3*logRaw(1)
	logVariance := r2 + numeric.Log1mExp(-r2)
	logThird := r3 + math.Log(2*math.Expm1(-r3)-3*math.Expm1(r2-r3))
	return Backlog{
		Mean:         math.Exp(logMean),
		Variance:     math.Exp(2*logMean + logVariance),
		ThirdCentral: math.Exp(3*logMean + logThird),
		Skewness:     math.Exp(logThird - 1.5*logVariance),
	}, nil
}
