package bindings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
)

func distModule() runtime.Module {
	return runtime.Module{
		Name: "dist",
		Help: "Probability distributions for gaps, sizes and holding times. A constructor takes any set of parameters that fixes " +
			"the distribution; further ones must agree with it.",
		Funcs: distReturning("dist",
			slices.Concat(distLightFamilies(), distHeavyFamilies(), distCountFamilies(), distFromLists(), distFromOthers())),
		Types: []runtime.Type{distType()},
	}
}

// distReturning states the result of functions that all have the same kind.
func distReturning(kind runtime.Kind, funcs []runtime.Func) []runtime.Func {
	for i := range funcs {
		funcs[i].Returns = kind
	}
	return funcs
}

// distFromLists declares the laws whose parameters are lists.
func distFromLists() []runtime.Func {
	return []runtime.Func{{
		Name: "hyperexponential",
		Help: "A mixture of exponential distributions. Give `{probabilities, rates}` or `{probabilities, means}`; or `{mean, scv}` " +
			"with scv of at least 1, for two branches that each carry half of the mean.",
		Example: "dist.hyperexponential({mean: 1, scv: 10})",
		Params: distKeys(append([]runtime.Param{
			{Name: "probabilities", Kind: runtime.Numbers, Range: bind.Probability, Optional: true,
				Help: "The probability of each branch."},
			{Name: "rates", Kind: runtime.Numbers, Range: bind.Positive, Optional: true, Help: "The rate of each branch."},
			{Name: "means", Kind: runtime.Numbers, Range: bind.Positive, Optional: true, Help: "The mean of each branch."},
		}, distMoments(bind.Positive)...)),
		Run: distHyperexponential,
	}, {
		Name:    "phase_type",
		Help:    fmt.Sprintf("The time until a Markov chain leaves its phases, of which there may be %d.", dist.MaxPhases),
		Example: "dist.phase_type({initial: [1, 0], generator: [[-3, 2], [0, -1]]})",
		Params: distKeys([]runtime.Param{
			{Name: "initial", Kind: runtime.Numbers, Range: bind.Probability, Help: "The probability of starting in each phase."},
			{Name: "generator", Kind: runtime.Matrix,
				Help: "The rates between phases. What a row lacks to sum to 0 is its rate of ending."},
		}),
		Run: func(c *runtime.Call) (any, error) {
			return dist.NewPhaseType(c.Floats("initial"), runtime.Arg[[][]float64](c, "generator"))
		},
	}, {
		Name:    "empirical",
		Help:    "The distribution of a sample, or of values with weights. It gives those values and none between them.",
		Example: "dist.empirical([40, 576, 1500], [7, 4, 1])",
		Params:  []runtime.Param{{Name: "values", Kind: runtime.Numbers, Help: "The values, in any order."}, distWeights("value")},
		Run: func(c *runtime.Call) (any, error) {
			return dist.NewEmpirical(bind.Context(c), c.Floats("values"), distGivenWeights(c))
		},
	}}
}

func distHyperexponential(c *runtime.Call) (any, error) {
	moments := distGiven(c, distMoments(""))
	lists := c.Has("probabilities") || c.Has("rates") || c.Has("means")
	switch {
	case !lists && len(moments) > 1:
		return dist.New("hyperexponential", moments)
	case len(moments) > 0 || !c.Has("probabilities") || c.Has("rates") == c.Has("means"):
		return nil, errors.New("give just one of {probabilities, rates}, {probabilities, means} and {mean, scv}")
	case c.Has("rates"):
		return dist.NewHyperexponential(c.Floats("probabilities"), c.Floats("rates"))
	}
	return dist.NewHyperexponentialMeans(c.Floats("probabilities"), c.Floats("means"))
}

func distWeights(thing string) runtime.Param {
	return runtime.Param{Name: "weights", Kind: runtime.Numbers, Range: bind.NonNegative, Optional: true,
		Help: "The relative weight of each " + thing + "; equal if left out."}
}

// distGivenWeights keeps an empty list apart from none, which means equal weights.
func distGivenWeights(c *runtime.Call) []float64 {
	if !c.Has("weights") {
		return nil
	}
	return append([]float64{}, c.Floats("weights")...)
}

// distFromOthers declares the laws that are made from other laws.
func distFromOthers() []runtime.Func {
	return []runtime.Func{{
		Name:    "mixture",
		Help:    "The distribution that follows one of its components, picked at random.",
		Example: "dist.mixture([dist.deterministic({value: 40}), dist.lomax({shape: 1.5, mean: 900})], [0.4, 0.6])",
		Params:  []runtime.Param{{Name: "components", Kind: runtime.List, Help: "The distributions."}, distWeights("component")},
		Run: func(c *runtime.Call) (any, error) {
			var components []dist.Dist
			for i, v := range c.List("components") {
				d, ok := v.(dist.Dist)
				if !ok {
					return nil, fmt.Errorf("components[%d] is %s; it must be a dist", i, describe(v))
				}
				components = append(components, d)
			}
			return dist.NewMixture(components, distGivenWeights(c))
		},
	}, {
		Name: "truncated",
		Help: "A distribution given that it lies from `min` to `max`. The probability outside is spread over the rest, " +
			"and not piled on the bounds.",
		Example: "dist.truncated(dist.pareto({shape: 1.2, scale: 1}), {max: 1000}).variance()",
		Params: []runtime.Param{
			{Name: "d", Kind: "dist", Help: "The distribution to cut."},
			{Name: "bounds", Help: "Either bound, or both.", Keys: []runtime.Param{
				distKey("min", bind.AnyNumber, "The least value kept."), distKey("max", bind.AnyNumber, "The greatest value kept."),
			}},
		},
		Run: func(c *runtime.Call) (any, error) {
			if !c.Has("min") && !c.Has("max") {
				return nil, errors.New("give min, max or both")
			}
			lo, hi := math.Inf(-1), math.Inf(1)
			if c.Has("min") {
				lo = c.Float("min")
			}
			if c.Has("max") {
				hi = c.Float("max")
			}
			return distDerive(c, runtime.Arg[dist.Dist](c, "d"),
				func(d dist.Dist) (dist.Dist, error) { return dist.NewTruncated(d, lo, hi) })
		},
	}}
}

// distDerive makes a law from another, which may be slow. It also finds the mean
// and the variance, which the law then remembers: the constructors of other modules
// ask for them, and cannot be cancelled.
func distDerive(c *runtime.Call, base dist.Dist, derive func(dist.Dist) (dist.Dist, error)) (any, error) {
	ctx := c.Context()
	d, err := derive(dist.WithContext(ctx, base))
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	d = dist.WithContext(ctx, d)
	d.Mean()
	d.Variance()
	return dist.WithContext(context.Background(), d), ctx.Err()
}
