package dist

import (
	"math"
	"slices"
	"strings"
	"testing"
)

type params = map[string]float64

func TestNewTakesEveryForm(t *testing.T) {
	for family, d := range map[string]Dist{
		"exponential": Exponential{4}, "deterministic": Deterministic{-2}, "uniform": Uniform{1, 5},
		"gamma": Gamma{0.3, 7}, "erlang": Gamma{3, 2}, "lomax": Lomax{2.5, 3}, "pareto": Pareto{2.5, 3},
		"lognormal": Lognormal{Normal{-1, 2}}, "weibull": Weibull{0.6, 2}, "normal": Normal{-1, 3},
		"generalized_gamma": GeneralizedGamma{2, 3, 0.5}, "geometric": Geometric{0.2, 1},
		"poisson": must(NewPoisson(3)), "binomial": must(NewBinomial(12, 0.25)),
		"stable": stable(1.5, 0, 1, 0), "hyperexponential": must(balancedHyperexponential(2, 5)),
	} {
		if !slices.Contains(Families(), family) {
			t.Errorf("%s is not listed", family)
		}
		all := params{"mean": d.Mean(), "variance": d.Variance(), "sd": math.Sqrt(d.Variance())}
		for _, p := range Parameters(d) {
			all[p.Name] = p.Value
		}
		for _, f := range formsOf(family) {
			given := params{}
			for _, key := range strings.Fields(f.keys) {
				given[key] = all[key]
			}
			if got, err := New(family, given); err != nil || got.String() != d.String() {
				t.Errorf("%s %v: got %v, %v; want %v", family, given, got, err, d)
			}
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestImpossibleParametersAreNamed(t *testing.T) {
	half := []float64{0.5, 0.5}
	for want, err := range map[string]error{
		"shape is 0.9; it must exceed 1":      errorOf(New("lomax", params{"shape": 0.9, "mean": 1})),
		"shape is 1; it must exceed 1":        errorOf(New("pareto", params{"shape": 1, "mean": 1})),
		"mean is -1; it must be positive":     errorOf(New("gamma", params{"shape": 2, "mean": -1})),
		"mean is 0; it must be positive":      errorOf(New("exponential", params{"mean": 0})),
		"mean is 3, but":                      errorOf(New("exponential", params{"rate": 1, "mean": 3})),
		"variance is 9, but":                  errorOf(New("normal", params{"mean": 0, "sd": 2, "variance": 9})),
		"sd is -2; it must be positive":       errorOf(New("gamma", params{"mean": 1, "sd": -2})),
		"{shape} does not fix":                errorOf(New("weibull", params{"shape": 2})),
		"rate is not a parameter":             errorOf(New("lomax", params{"shape": 2, "scale": 1, "rate": 1})),
		"is 2.5; it must be a whole number":   errorOf(New("erlang", params{"shape": 2.5, "mean": 1})),
		"is 0.5; it must be at least 1":       errorOf(New("hyperexponential", params{"mean": 1, "scv": 0.5})),
		"mean is 0.5; it must be at least":    errorOf(New("geometric", params{"mean": 0.5})),
		"alpha is 0.5; it must exceed 1":      errorOf(New("stable", params{"alpha": 0.5, "mean": 1})),
		"shape is NaN":                        errorOf(New("gamma", params{"shape": nan, "mean": 1})),
		"max is 1; it must exceed 2":          errorOf(NewUniform(2, 1)),
		"the sum of generator[0] is 1":        errorOf(NewPhaseType(half, [][]float64{{-1, 2}, {0, -1}})),
		"generator[1][0] is -1":               errorOf(NewPhaseType(half, [][]float64{{-1, 0}, {-1, -1}})),
		"phases that never end":               errorOf(NewPhaseType(half, [][]float64{{-1, 1}, {1, -1}})),
		"no probability between":              errorOf(NewTruncated(Pareto{2, 5}, -inf, 4)),
		"there are 2 weights for 1 component": errorOf(NewMixture([]Dist{Exponential{1}}, half)),
		"values[1] is NaN":                    errorOf(NewEmpirical(t.Context(), []float64{1, nan}, nil)),
		"whose mean is +Inf":                  errorOf(Residual(Lomax{1, 1})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
