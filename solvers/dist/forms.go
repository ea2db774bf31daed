package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
)

const scvName = "scv (variance/mean^2)"

func exponentialWith(name string, mean float64) (Dist, error) {
	return unless(check.Positive(name, mean))(NewExponential(1 / mean))
}

func uniformForms() []form {
	return []form{
		two("min max", NewUniform),
		two("mean variance", func(mean, variance float64) (Dist, error) {
			reach := math.Sqrt(3 * variance)
			return NewUniform(mean-reach, mean+reach)
		}),
		two("min mean", func(lo, mean float64) (Dist, error) {
			return unless(check.Above("mean", mean, lo))(NewUniform(lo, 2*mean-lo))
		}),
		two("mean max", func(mean, hi float64) (Dist, error) {
			return unless(check.Above("max", hi, mean))(NewUniform(2*mean-hi, hi))
		}),
	}
}

// newErlang forgives the rounding in a shape that comes from an scv.
func newErlang(shape, scale float64) (Gamma, error) {
	stages := math.Round(shape)
	if err := check.That(stages >= 1 && math.Abs(shape-stages) <= 5e-6*min(stages, 1e3), "shape (mean^2/variance)", shape,
		"be a whole number of stages, at least 1; the gamma family takes any shape"); err != nil {
		return Gamma{}, err
	}
	return NewGamma(stages, scale*(shape/stages))
}

func gammaForms(build func(shape, scale float64) (Gamma, error)) []form {
	return []form{
		two("shape scale", build),
		positive("shape rate", func(shape, rate float64) (Dist, error) { return build(shape, 1/rate) }),
		positive("shape mean", func(shape, mean float64) (Dist, error) { return build(shape, mean/shape) }),
		moments(func(mean, scv float64) (Dist, error) { return build(1/scv, mean*scv) }),
		positive("scale mean", func(scale, mean float64) (Dist, error) { return build(mean/scale, scale) }),
		positive("rate mean", func(rate, mean float64) (Dist, error) { return build(mean*rate, 1/rate) }),
	}
}

func checkFiniteMean(shape float64) error {
	return check.That(shape > 1, "shape", shape, "exceed 1 for the mean to be finite; give scale in place of mean")
}

func lomaxForms() []form {
	return []form{
		two("shape scale", NewLomax),
		positive("shape mean", func(shape, mean float64) (Dist, error) {
			return unless(checkFiniteMean(shape))(NewLomax(shape, mean*(shape-1)))
		}),
		positive("scale mean", func(scale, mean float64) (Dist, error) { return NewLomax(1+scale/mean, scale) }),
		moments(func(mean, scv float64) (Dist, error) {
			shape := 2 * scv / (scv - 1)
			return unless(check.Above(scvName, scv, 1))(NewLomax(shape, mean*(shape-1)))
		}),
	}
}

func paretoForms() []form {
	withMean := func(shape, mean float64) (Dist, error) {
		return unless(checkFiniteMean(shape))(NewPareto(shape, mean*(shape-1)/shape))
	}
	between := func(scale, mean float64) (Dist, error) {
		return unless(check.Above("mean", mean, scale))(NewPareto(mean/(mean-scale), scale))
	}
	return []form{
		two("shape scale", NewPareto), positive("shape min", NewPareto), positive("shape mean", withMean),
		positive("scale mean", between), positive("min mean", between),
		moments(func(mean, scv float64) (Dist, error) { return withMean(1+math.Sqrt(1+1/scv), mean) }),
	}
}

func lognormalForms() []form {
	withMean := func(mean, sigma float64) (Dist, error) { return NewLognormal(math.Log(mean)-sigma*sigma/2, sigma) }
	return []form{
		two("mu sigma", NewLognormal), positive("mean sigma", withMean),
		positive("median sigma", func(median, sigma float64) (Dist, error) { return NewLognormal(math.Log(median), sigma) }),
		moments(func(mean, scv float64) (Dist, error) { return withMean(mean, math.Sqrt(math.Log1p(scv))) }),
		positive("median mean", func(median, mean float64) (Dist, error) {
			return unless(check.Above("mean", mean, median))(NewLognormal(math.Log(median), math.Sqrt(2*logs.Ratio(mean, median))))
		}),
	}
}

func weibullForms() []form {
	withMean := func(shape, mean float64) (Dist, error) { return NewWeibull(shape, mean/Weibull{shape, 1}.Mean()) }
	return []form{
		two("shape scale", NewWeibull), positive("shape mean", withMean),
		moments(func(mean, scv float64) (Dist, error) {
			if err := check.Closed(scvName, scv, 1e-12, 1e30); err != nil {
				return nil, err
			}
			shape, err := numeric.Root(func(shape float64) float64 { return logs.Ratio(SCV(Weibull{shape, 1}), scv) }, 0.015, 1e7)
			return unless(err)(withMean(shape, mean))
		}),
	}
}

func generalizedGammaForms() []form {
	return []form{
		{"shape scale power", func(v []float64, _ map[string]float64) (Dist, error) { return NewGeneralizedGamma(v[0], v[1], v[2]) }},
		{"shape mean power", func(v []float64, _ map[string]float64) (Dist, error) {
			standard, err := NewGeneralizedGamma(v[0], 1, v[2])
			if err = check.First(err, check.Positive("mean", v[1])); err != nil {
				return nil, err
			}
			return NewGeneralizedGamma(v[0], v[1]/standard.Mean(), v[2])
		}},
	}
}

// valueOr returns an optional parameter.
func valueOr(all map[string]float64, name string, fallback float64) float64 {
	if v, ok := all[name]; ok {
		return v
	}
	return fallback
}

func stableWith(v []float64, all map[string]float64) (Dist, error) {
	_, hasMean := all["mean"]
	return unless(check.That(v[0] > 1 || !hasMean, "alpha", v[0], "exceed 1 for the mean to be finite; give location in place of mean"))(
		NewStable(v[0], all["beta"], valueOr(all, "scale", 1), valueOr(all, "location", all["mean"])))
}

func geometricForms() []form {
	return []form{
		{"p", func(v []float64, all map[string]float64) (Dist, error) {
			return NewGeometric(v[0], valueOr(all, "min", 1))
		}},
		{"mean", func(v []float64, all map[string]float64) (Dist, error) {
			first := valueOr(all, "min", 1)
			enough := check.That(v[0] >= first, "mean", v[0], "be at least min, which is "+check.Number(first))
			if err := check.First(checkFirst(first), enough, check.Closed("mean", v[0], first, 1e12)); err != nil {
				return nil, err
			}
			return NewGeometric(1/(v[0]+(1-first)), first)
		}},
	}
}

func binomialForms() []form {
	return []form{
		two("n p", NewBinomial),
		two("n mean", func(n, mean float64) (Dist, error) {
			return unless(check.First(checkTrials(n), check.Closed("mean", mean, 0, n)))(NewBinomial(n, mean/n))
		}),
	}
}
