package dist

import (
	"math"
	"strings"

	"github.com/tscript/tscript/solvers/internal/check"
)

// form is one set of parameters that fixes a law. Its build takes their values
// in order, and all the parameters for those that are optional.
type form struct {
	keys  string
	build func(v []float64, all map[string]float64) (Dist, error)
}

// Families returns the names that [New] knows.
func Families() []string {
	return strings.Fields(`binomial deterministic erlang exponential gamma generalized_gamma geometric
		hyperexponential lognormal lomax normal pareto poisson stable uniform weibull`)
}

// formsOf returns the forms of a family, the native one first.
func formsOf(family string) []form {
	switch family {
	case "exponential":
		return []form{
			one("rate", NewExponential),
			one("mean", func(mean float64) (Dist, error) { return exponentialWith("mean", mean) }),
			one("scale", func(scale float64) (Dist, error) { return exponentialWith("scale", scale) }),
		}
	case "deterministic":
		return []form{one("value", NewDeterministic), one("mean", NewDeterministic)}
	case "uniform":
		return uniformForms()
	case "gamma":
		return gammaForms(NewGamma)
	case "erlang":
		return gammaForms(newErlang)
	case "hyperexponential":
		return []form{moments(balancedHyperexponential)}
	case "lomax":
		return lomaxForms()
	case "pareto":
		return paretoForms()
	case "lognormal":
		return lognormalForms()
	case "weibull":
		return weibullForms()
	case "normal":
		return []form{two("mean sd", NewNormal), two("mean variance", func(mean, variance float64) (Dist, error) {
			return NewNormal(mean, math.Sqrt(variance))
		})}
	case "generalized_gamma":
		return generalizedGammaForms()
	case "stable":
		return []form{{"alpha", stableWith}}
	case "geometric":
		return geometricForms()
	case "poisson":
		return []form{one("mean", NewPoisson)}
	case "binomial":
		return binomialForms()
	}
	return nil
}

func one[D Dist](key string, build func(a float64) (D, error)) form {
	return form{key, func(v []float64, _ map[string]float64) (Dist, error) { return build(v[0]) }}
}

func two[D Dist](keys string, build func(a, b float64) (D, error)) form {
	return form{keys, func(v []float64, _ map[string]float64) (Dist, error) { return build(v[0], v[1]) }}
}

// positive is two for parameters that must both be positive. It checks them
// first, so that an error names what was given and not what was derived.
func positive[D Dist](keys string, build func(a, b float64) (D, error)) form {
	return two(keys, func(a, b float64) (Dist, error) {
		first, second, _ := strings.Cut(keys, " ")
		if err := check.First(check.Positive(first, a), check.Positive(second, b)); err != nil {
			return nil, err
		}
		return build(a, b)
	})
}

// moments is the form {mean, variance} of a positive law.
func moments[D Dist](build func(mean, scv float64) (D, error)) form {
	return positive("mean variance", func(mean, variance float64) (D, error) { return build(mean, variance/mean/mean) })
}

// unless returns d and its error, unless an earlier check has failed.
func unless(failed error) func(d Dist, err error) (Dist, error) {
	return func(d Dist, err error) (Dist, error) { return d, check.First(failed, err) }
}
