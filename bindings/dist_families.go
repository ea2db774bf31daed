package bindings

import (
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
)

// distFamily declares the constructor of a family whose parameters are numbers.
func distFamily(name, example, help string, keys []runtime.Param, more ...runtime.Param) runtime.Func {
	keys = slices.Concat(more, keys)
	return runtime.Func{
		Name: name, Help: help, Example: "dist." + name + example, Params: distKeys(keys),
		Run: func(c *runtime.Call) (any, error) { return dist.New(name, distGiven(c, keys)) },
	}
}

func distKeys(keys []runtime.Param) []runtime.Param {
	return []runtime.Param{{Name: "parameters", Help: "Those that fix the distribution.", Keys: keys}}
}

func distKey(name, interval, help string) runtime.Param {
	return runtime.Param{Name: name, Range: interval, Optional: true, Help: help}
}

func distGiven(c *runtime.Call, keys []runtime.Param) map[string]float64 {
	given := map[string]float64{}
	for _, key := range keys {
		if c.Has(key.Name) {
			given[key.Name] = c.Float(key.Name)
		}
	}
	return given
}

// distMoments declares the mean, in an interval, and the three ways to give the
// spread.
func distMoments(interval string) []runtime.Param {
	return []runtime.Param{
		distKey("mean", interval, "The mean."),
		distKey("variance", bind.Positive, "The variance."),
		distKey("sd", bind.Positive, "The standard deviation, in place of the variance."),
		distKey("scv", bind.Positive, "The variance over the squared mean, in place of the variance."),
	}
}

func distLightFamilies() []runtime.Func {
	positive, anywhere := distMoments(bind.Positive), distMoments("")
	scale, rate := distKey("scale", bind.Positive, "The mean of one stage."), distKey("rate", bind.Positive, "One over the scale.")
	return []runtime.Func{
		distFamily("exponential", "({mean: 180}).ccdf(600)",
			"The memoryless distribution, P(X > x) = exp(-rate x). Give `{mean}` or `{rate}`.",
			positive[:1], distKey("rate", bind.Positive, "One over the mean."), distKey("scale", bind.Positive, "The same as the mean.")),
		distFamily("deterministic", "({value: 1500})", "A constant. Give `{value}` or `{mean}`.",
			anywhere[:1], distKey("value", "", "The constant.")),
		distFamily("uniform", "({min: 40, max: 1500})",
			"A constant density on an interval. Give `{min, max}`, `{mean, variance}`, or the mean and one bound.",
			anywhere, distKey("min", "", "The least value."), distKey("max", "", "The greatest value.")),
		distFamily("erlang", "({shape: 4, mean: 1})",
			"A sum of equal exponential stages: the gamma distribution with a whole shape. Give two of `shape`, `mean` and "+
				"`rate` or `scale`, or `{mean, variance}`.",
			positive, distKey("shape", bind.Count, "The number of stages."), scale, rate),
		distFamily("gamma", "({mean: 1, scv: 4})",
			"The distribution whose density is proportional to x^(shape-1) exp(-x/scale). Give two of `shape`, `mean` and "+
				"`rate` or `scale`, or `{mean, variance}`.",
			positive, distKey("shape", bind.Positive, "One over the scv."),
			distKey("scale", bind.Positive, "The mean over the shape."), rate),
		distFamily("normal", "({mean: 0, sd: 1}).ccdf(10)", "The Gaussian distribution. Give `{mean, variance}` or `{mean, sd}`.",
			anywhere),
	}
}

func distHeavyFamilies() []runtime.Func {
	positive := distMoments(bind.Positive)
	index := distKey("shape", bind.Positive, "The tail index: moments of this order and above are infinite.")
	scale := distKey("scale", bind.Positive, "The unit in which x is measured.")
	return []runtime.Func{
		distFamily("pareto", "({shape: 1.5, mean: 3}).ccdf(100)",
			"The power law P(X > x) = (x/scale)^-shape, which starts at `scale`. "+
				"Give two of `shape`, `scale` and `mean`, or `{mean, variance}`.",
			positive, index, distKey("scale", bind.Positive, "The least value."), distKey("min", bind.Positive, "The same as the scale.")),
		distFamily("lomax", "({shape: 1.5, mean: 1}).laplace(1)",
			"The power law P(X > x) = (1 + x/scale)^-shape, which starts at 0. "+
				"Give two of `shape`, `scale` and `mean`, or `{mean, variance}`.",
			positive, index, scale),
		distFamily("lognormal", "({mean: 180, sd: 300}).quantile(0.99)",
			"The distribution whose logarithm is normal. Give `{mu, sigma}`, `{mean, variance}`, or two of `mean`, `median` and `sigma`.",
			positive, distKey("mu", "", "The mean of the logarithm."),
			distKey("sigma", bind.Positive, "The standard deviation of the logarithm."),
			distKey("median", bind.Positive, "The median, exp(mu).")),
		distFamily("weibull", "({shape: 0.5, mean: 1})",
			"The distribution P(X > x) = exp(-(x/scale)^shape). Give `{shape, scale}`, `{shape, mean}` or `{mean, variance}`.",
			positive, distKey("shape", bind.Positive, "Below 1, the tail is heavier than exponential."), scale),
		distFamily("generalized_gamma", "({shape: 0.625, scale: 2, power: 0.4}).ccdf(100)",
			"The distribution for which (X/scale)^power is gamma with scale 1. Give `{shape, power, scale}` or `{shape, power, mean}`.",
			positive[:1], distKey("shape", bind.Positive, "The shape of that gamma distribution; 1 gives Weibull's."), scale,
			distKey("power", bind.Positive, "The exponent; 1 gives the gamma distribution.")),
		distFamily("stable", "({alpha: 1.5, beta: 1}).ccdf(20)",
			"The alpha-stable distribution, the limit of sums of heavy-tailed terms. Only `alpha` is needed. "+
				"For alpha above 1 the mean is `location`, and alpha 2 is normal with variance 2 scale^2.",
			distMoments("")[:1], distKey("alpha", "[0.05, 2]", "The tail index."),
			distKey("beta", "[-1, 1]", "The skewness, 0 if left out; at 1 only the upper tail is heavy."),
			distKey("scale", bind.Positive, "The width, 1 if left out."), distKey("location", "", "The shift, 0 if left out.")),
	}
}

func distCountFamilies() []runtime.Func {
	mean := distMoments(bind.NonNegative)[:1]
	const success = "The probability that a trial succeeds."
	return []runtime.Func{
		distFamily("geometric", "({mean: 4}).pdf(1)",
			"The number of trials up to the first success: 1, 2, 3 and so on. Give `{p}` or `{mean}`.",
			mean, distKey("p", "(0, 1]", success),
			distKey("min", "[0, 1]", "The least value: 1 if left out, or 0 to count the failures alone.")),
		distFamily("poisson", "({mean: 7}).ccdf(10)", "The number of Poisson arrivals in an interval. Give `{mean}`.",
			distMoments(bind.Positive)[:1]),
		distFamily("binomial", "({n: 100, p: 0.1}).quantile(0.999)", "The number of successes in n trials. Give `{n, p}` or `{n, mean}`.",
			mean, distKey("n", bind.Count, "The number of trials."), distKey("p", bind.Probability, success)),
	}
}
