package bindings

import (
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
)

const distSample = "dist.lomax({shape: 2.5, mean: 1})"

func distType() runtime.Type {
	figures := distReturning(runtime.Number, slices.Concat(distMomentMethods(), distPointMethods()))
	return runtime.Type{
		Name: "dist",
		Help: "A probability distribution. Its fields are its parameters, such as `shape` and `scale`; `min` and `max`, " +
			"the bounds of its values; and `tail_index`, the order from which its moments are infinite. " +
			"It prints as the call that builds it.",
		Holds:   runtime.Is[dist.Dist],
		Equal:   sameModel,
		Fields:  func(v any) runtime.Record { return distFields(v.(dist.Dist)) },
		Plain:   func(v any) any { return v.(dist.Dist).String() },
		Bytes:   func(v any) int64 { return dist.Bytes(v.(dist.Dist)) },
		Methods: slices.Concat(figures, distDerivedMethods()),
	}
}

func distFields(d dist.Dist) runtime.Record {
	var fields runtime.Record
	add := func(name string, value any) {
		if fields.Get(name) == nil {
			fields = append(fields, runtime.Field{Name: name, Value: value})
		}
	}
	for _, p := range dist.Parameters(d) {
		add(p.Name, p.Value)
	}
	switch d := d.(type) {
	case dist.Hyperexponential:
		probabilities, rates := d.Branches()
		add("probabilities", probabilities)
		add("rates", rates)
	case dist.Mixture:
		components, weights := d.Components()
		add("components", components)
		add("weights", weights)
	case dist.PhaseType:
		add("initial", d.Initial())
		add("generator", func() any { return d.Generator() })
	case dist.Empirical:
		add("values", func() any { values, _, _ := dist.Atoms(d); return values })
		add("weights", func() any { _, weights, _ := dist.Atoms(d); return weights })
	}
	lo, hi := d.Support()
	add("min", lo)
	add("max", hi)
	add("tail_index", dist.TailIndex(d))
	return fields
}

func selfDist(c *runtime.Call) dist.Dist { return bind.Self[dist.Dist](c) }

// distFigure computes a figure of the law whose method is being called, and stops with the run.
func distFigure(c *runtime.Call, figure func(dist.Dist) float64) (float64, error) {
	ctx := c.Context()
	value := figure(dist.WithContext(ctx, selfDist(c)))
	return value, ctx.Err()
}

// distFigureAt is distFigure for a function of the named argument.
func distFigureAt(c *runtime.Call, name string, figure func(dist.Dist, float64) float64) (any, error) {
	at := c.Float(name)
	value, err := distFigure(c, func(d dist.Dist) float64 { return figure(d, at) })
	if err != nil {
		return nil, err
	}
	return explainNaN(selfDist(c), name, at, value)
}

func distMomentMethods() []runtime.Func {
	method := func(name, help string, f func(dist.Dist) float64) runtime.Func {
		return runtime.Func{Name: name, Help: help, Example: distSample + "." + name + "()", Run: func(c *runtime.Call) (any, error) {
			value, err := distFigure(c, f)
			if err == nil && math.IsNaN(value) {
				return nil, fmt.Errorf("%v has no %s", selfDist(c), name)
			}
			return value, err
		}}
	}
	return []runtime.Func{
		method("mean", "The mean, which may be infinite.", dist.Dist.Mean),
		method("variance", "The variance, which may be infinite.", dist.Dist.Variance),
		method("sd", "The standard deviation.", func(d dist.Dist) float64 { return math.Sqrt(d.Variance()) }),
		method("scv", "The squared coefficient of variation: the variance over the squared mean.", dist.SCV),
		{
			Name: "moment", Help: "The mean of X^k, which may be infinite.", Example: distSample + ".moment([1, 2, 3])",
			Params: []runtime.Param{{Name: "k", Range: "[0, 1000]", Help: "The order, which must be whole if X can be negative."}},
			Run: func(c *runtime.Call) (any, error) {
				d, k := selfDist(c), c.Float("k")
				lo, _ := d.Support()
				if lo < 0 && k != math.Floor(k) {
					return nil, fmt.Errorf("k is %g; it must be whole, since %v can be negative", k, d)
				}
				return distFigureAt(c, "k", dist.Dist.Moment)
			},
		},
	}
}

func distPointMethods() []runtime.Func {
	method := func(name, example, help string, param runtime.Param, f func(dist.Dist, float64) float64) runtime.Func {
		return runtime.Func{
			Name: name, Help: help, Example: distSample + "." + name + "(" + example + ")", Params: []runtime.Param{param},
			Run: func(c *runtime.Call) (any, error) { return distFigureAt(c, param.Name, f) },
		}
	}
	x := runtime.Param{Name: "x", Range: bind.AnyNumber, Help: "A value."}
	p := runtime.Param{Name: "p", Range: bind.Probability, Help: "A probability."}
	transform := func(name, example, help string, complement bool) runtime.Func {
		return runtime.Func{
			Name: name, Help: help, Example: distSample + "." + name + "(" + example + ")",
			Params: []runtime.Param{{Name: "s", Help: "The argument of the transform."}},
			Run: func(c *runtime.Call) (any, error) {
				value, oneMinus, err := dist.LaplaceContext(c.Context(), selfDist(c), c.Float("s"))
				if complement {
					return oneMinus, err
				}
				return value, err
			},
		}
	}
	return []runtime.Func{
		method("pdf", "1", "The density at x, or P(X = x) for a discrete distribution.", x, dist.Dist.PDF),
		method("cdf", "1", "The probability that X is at most x.", x, dist.Dist.CDF),
		method("ccdf", "[1, 1e100]", "The probability that X exceeds x, with relative accuracy down to 1e-300.", x, dist.Dist.CCDF),
		method("quantile", "0.99", "The least x whose cdf is at least p.", p, dist.Dist.Quantile),
		method("upper_quantile", "1e-20", "The least x whose ccdf is at most p. It reaches the tail that `quantile(1 - p)` rounds away.",
			p, dist.Dist.UpperQuantile),
		method("excess", "10", "The mean of max(X - x, 0).", x, dist.Excess),
		transform("laplace", "1", "The Laplace transform, the mean of exp(-s X). A negative s gives the moment generating function, "+
			"which is infinite for a heavy tail.", false),
		transform("one_minus_laplace", "1e-20", "One minus the Laplace transform, with relative accuracy near s = 0.", true),
	}
}

func distDerivedMethods() []runtime.Func {
	return []runtime.Func{{
		Name: "residual", Returns: "dist", Example: distSample + ".residual().mean()",
		Help: "The distribution of the time left of a gap, seen at a random instant. X must have a finite mean and no negative values.",
		Run:  func(c *runtime.Call) (any, error) { return distDerive(c, selfDist(c), dist.Residual) },
	}, {
		Name: "scaled", Returns: "dist", Help: "The distribution of X times a factor.", Example: distSample + ".scaled(8)",
		Params: []runtime.Param{{Name: "factor", Range: bind.Positive, Help: "The factor."}},
		Run: func(c *runtime.Call) (any, error) {
			return distDerive(c, selfDist(c), func(d dist.Dist) (dist.Dist, error) { return dist.Scale(d, c.Float("factor")) })
		},
	}, {
		Name: "sample", Returns: "vec", Help: "A vec of n independent random values.", Example: distSample + ".sample(1000).mean()",
		Params: []runtime.Param{
			{Name: "n", Kind: runtime.Integer, Range: bind.NonNegative, Help: "How many."},
			{Name: "options", Help: "The seed.", Keys: []runtime.Param{bind.SeedKey()}},
		},
		Run: func(c *runtime.Call) (any, error) {
			return dist.Sample(bind.Context(c), selfDist(c), c.Int("n"), bind.Stream(c))
		},
	}}
}
