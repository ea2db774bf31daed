package fit

import (
	"math"
	"strings"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
)

// logDensity returns the logarithm of the PDF of d, also for a value so far out in
// a light tail that the PDF underflows. Measured sizes often hold such values.
func logDensity(d dist.Dist) func(x float64) float64 {
	far := farLogDensity(d)
	lo, hi := d.Support()
	return func(x float64) float64 {
		p := d.PDF(x)
		if p > 1e-300 || far == nil || x < lo || x > hi || dist.IsDiscrete(d) && x != math.Floor(x) {
			return math.Log(p)
		}
		return far(x)
	}
}

func farLogDensity(d dist.Dist) func(x float64) float64 {
	p := map[string]float64{}
	for _, each := range dist.Parameters(d) {
		p[each.Name] = each.Value
	}
	// (x/scale)^power is gamma with the given shape.
	gamma := func(shape, scale, power float64) func(float64) float64 {
		return func(x float64) float64 {
			log := power * (math.Log(x) - math.Log(scale))
			return shape*log - math.Exp(log) - numeric.LogGamma(shape) + math.Log(power/x)
		}
	}
	normal := func(z, sd float64) float64 { return -z*z/2 - math.Log(sd*math.Sqrt(2*math.Pi)) }
	switch d := d.(type) {
	case dist.Exponential:
		return gamma(1, d.Mean(), 1)
	case dist.Gamma:
		return gamma(p["shape"], p["scale"], 1)
	case dist.Weibull:
		return gamma(1, p["scale"], p["shape"])
	case dist.GeneralizedGamma:
		return gamma(p["shape"], p["scale"], p["power"])
	case dist.Normal:
		sd := math.Sqrt(d.Variance())
		return func(x float64) float64 { return normal((x-d.Mean())/sd, sd) }
	case dist.Lognormal:
		return func(x float64) float64 { return normal((math.Log(x)-p["mu"])/p["sigma"], x*p["sigma"]) }
	case dist.Lomax:
		return func(x float64) float64 {
			return math.Log(p["shape"]/p["scale"]) - (p["shape"]+1)*math.Log1p(x/p["scale"])
		}
	case dist.Pareto:
		return func(x float64) float64 { return math.Log(p["shape"]/x) - p["shape"]*math.Log(x/p["scale"]) }
	case dist.Poisson:
		return func(x float64) float64 { return numeric.LogPoisson(x, d.Mean()) }
	case dist.Binomial:
		return func(x float64) float64 { return numeric.LogBinomial(x, p["n"], p["p"]) }
	case dist.Geometric:
		first, _ := d.Support()
		return func(x float64) float64 { return math.Log(p["p"]) + (x-first)*math.Log1p(-p["p"]) }
	case dist.Hyperexponential:
		probabilities, rates := d.Branches()
		return func(x float64) float64 {
			terms := make([]float64, len(rates))
			for i, rate := range rates {
				terms[i] = math.Log(probabilities[i]*rate) - rate*x
			}
			return numeric.LogSumExp(terms...)
		}
	}
	return nil
}

// freeParameters counts the numbers that fix d within its family.
func freeParameters(d dist.Dist) int {
	switch d := d.(type) {
	case dist.Deterministic, dist.Exponential, dist.Geometric, dist.Poisson:
		return 1
	case dist.Binomial, dist.Gamma, dist.Lognormal, dist.Lomax, dist.Normal, dist.Pareto, dist.Uniform, dist.Weibull:
		return 2
	case dist.GeneralizedGamma:
		return 3
	case dist.Stable:
		return 4
	case dist.Hyperexponential:
		_, rates := d.Branches()
		return 2*len(rates) - 1
	case dist.PhaseType:
		return 2*len(d.Initial()) - 1
	case dist.Empirical:
		values, _, _ := dist.Atoms(d)
		return 2*len(values) - 1
	case dist.Mixture:
		parts, _ := d.Components()
		count := len(parts) - 1
		for _, part := range parts {
			count += freeParameters(part)
		}
		return count
	}
	return strings.Count(d.String(), ": ") // a derived law has those that its call names
}
