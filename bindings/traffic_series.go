package bindings

import (
	"errors"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

// trafficSeries declares the Gaussian, time-series and scaling models of the traffic module.
func trafficSeries() []runtime.Func {
	return slices.Concat(gaussianModels(), marginalModels(), scalingModels(), []runtime.Func{trafficMultiscale()})
}

func seriesModel(keys ...runtime.Param) []runtime.Param {
	return []runtime.Param{{Name: "model", Help: "The model's parameters.", Keys: keys}}
}

func seriesMeanKey() runtime.Param {
	return runtime.Param{Name: "mean", Unit: bind.Rate, Help: "The mean work per unit of time."}
}

func seriesHurstKey() runtime.Param {
	return runtime.Param{Name: "hurst", Range: bind.OpenUnit, Help: "The Hurst parameter H."}
}

func seriesSlotKey() runtime.Param {
	return runtime.Param{Name: "dt", Range: bind.Positive, Default: 1, Help: "The length of the model's own slot."}
}

func seriesMarginalKey() runtime.Param {
	return runtime.Param{Name: "marginal", Kind: "dist", Help: "The law of the work in one slot."}
}

func fbmKeys() []runtime.Param {
	return []runtime.Param{
		seriesMeanKey(),
		{Name: "variance", Range: bind.Positive, Help: "The variance of the work in one unit of time."},
		seriesHurstKey(),
	}
}

// armaModel declares the keys of the ARMA family, with any others after the mean.
func armaModel(others ...runtime.Param) []runtime.Param {
	return seriesModel(append(append([]runtime.Param{seriesMeanKey()}, others...),
		runtime.Param{Name: "ar", Kind: "number|numbers", Optional: true, Help: "The weights of the values 1, 2, ... slots back."},
		runtime.Param{Name: "ma", Kind: "number|numbers", Optional: true,
			Help: "The weights of the noise 1, 2, ... slots back, which are added."},
		runtime.Param{Name: "noise_variance", Range: bind.Positive, Help: "The variance of the noise in each slot."},
		seriesSlotKey())...)
}

// coefficients reads a list, for which a single number may stand.
func coefficients(c *runtime.Call, name string) []float64 {
	if x, ok := c.Value(name).(float64); ok {
		return []float64{x}
	}
	return c.Floats(name)
}

func gaussianModels() []runtime.Func {
	return []runtime.Func{{
		Name: "fbm",
		Help: "Fractional Brownian traffic. The work in time t is normal, with variance variance * t^2H, and may be negative. " +
			"Paths are exact at any dt.",
		Example: "traffic.fbm({mean: 270.87, variance: 457.09, hurst: 0.8615}).acf(100)",
		Params:  seriesModel(fbmKeys()...),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewFBM(c.Float("mean"), c.Float("variance"), c.Float("hurst"))
		},
	}, {
		Name:    "arma",
		Help:    "A Gaussian autoregressive moving-average series. About its mean, X[n] = ar[0] X[n-1] + ... + e[n] + ma[0] e[n-1] + ...",
		Example: "traffic.arma({mean: 10, ar: [0.9], ma: [0.3], noise_variance: 1}).variance(100)",
		Params:  armaModel(),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewARMA(c.Float("mean"), coefficients(c, "ar"), coefficients(c, "ma"), c.Float("noise_variance"), c.Float("dt"))
		},
	}, {
		Name: "arima",
		Help: "A series whose d-th difference is an ARMA series. For d above 0 it is not stationary: " +
			"paths set out from the mean, and it has no variance, acf or spectrum.",
		Example: "traffic.arima({mean: 100, d: 1, ar: [0.5], noise_variance: 1}).generate({n: 5})",
		Params: armaModel(runtime.Param{Name: "d", Kind: runtime.Integer, Range: "[0, 8]", Default: 1,
			Help: "How many times the series is summed."}),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewARIMA(c.Float("mean"), c.Int("d"), coefficients(c, "ar"), coefficients(c, "ma"), c.Float("noise_variance"),
				c.Float("dt"))
		},
	}, {
		Name:    "farima",
		Help:    "A fractional ARIMA series: d sets its long memory, and ar and ma its short lags.",
		Example: "traffic.farima({mean: 10, d: 0.3, ar: [0.5], noise_variance: 1}).acf(1000)",
		Params:  armaModel(runtime.Param{Name: "d", Range: "(-0.5, 0.5)", Help: "The order of fractional integration, H - 0.5."}),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewFARIMA(c.Float("mean"), c.Float("d"), coefficients(c, "ar"), coefficients(c, "ma"),
				c.Float("noise_variance"), c.Float("dt"))
		},
	}, {
		Name: "ar1_mixture",
		Help: "A sum of independent Gaussian AR(1) series. " +
			"A fast and a slow one follow a fractal variance-time curve over several decades.",
		Example: "traffic.ar1_mixture({mean: 5, ar: [0.999, 0.6], variances: [0.5, 6]}).variance(1000)",
		Params: seriesModel(seriesMeanKey(),
			runtime.Param{Name: "ar", Kind: runtime.Numbers, Range: "(-1, 1)", Help: "Each part's correlation between neighbouring slots."},
			runtime.Param{Name: "variances", Kind: runtime.Numbers, Range: bind.Positive,
				Help: "What each part adds to the variance of one slot."},
			seriesSlotKey()),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewAR1Mixture(c.Float("mean"), c.Floats("ar"), c.Floats("variances"), c.Float("dt"))
		},
	}}
}

func marginalModels() []runtime.Func {
	return []runtime.Func{{
		Name: "tes",
		Help: "A TES series, which has exactly the given marginal. " +
			"A point walks round a circle of length 1, and its place picks the quantile; small steps give strong correlation.",
		Example: "traffic.tes({marginal: dist.uniform({min: 0, max: 8}), innovation: dist.uniform({min: -0.1, max: 0.1}), " +
			"stitching: 0.5}).acf(3)",
		Params: seriesModel(seriesMarginalKey(),
			runtime.Param{Name: "innovation", Kind: "dist", Help: "The law of a step."},
			runtime.Param{Name: "stitching", Range: bind.Probability, Default: 1,
				Help: "The place on the circle that has the highest quantile. 0.5 gives smooth paths, and 1 means no stitching."},
			runtime.Param{Name: "sign", Kind: runtime.Integer, Default: 1,
				Help: "1 for TES+, or -1 for TES-, which mirrors every other slot."},
			seriesSlotKey()),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewTES(bind.Context(c), runtime.Arg[dist.Dist](c, "marginal"), runtime.Arg[dist.Dist](c, "innovation"),
				c.Float("stitching"), c.Int("sign"), c.Float("dt"))
		},
	}, {
		Name: "truncated_fbm",
		Help: "Fractional Brownian traffic with each negative slot set to zero. The parameters are those before the cut; " +
			"the methods describe what is left.",
		Example: "traffic.truncated_fbm({mean: 1, variance: 1, hurst: 0.8}).mean()",
		Params:  seriesModel(append(fbmKeys(), seriesSlotKey())...),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewTruncatedFBM(bind.Context(c), c.Float("mean"), c.Float("variance"), c.Float("hurst"), c.Float("dt"))
		},
	}, {
		Name: "transformed",
		Help: "A Gaussian source mapped onto any marginal, quantile for quantile. Long memory survives, at weaker correlations.",
		Example: "traffic.transformed({source: traffic.fbm({mean: 0, variance: 1, hurst: 0.8}), " +
			"marginal: dist.exponential({mean: 1})}).acf(1)",
		Params: seriesModel(
			runtime.Param{Name: "source", Kind: "source", Help: "A Gaussian source, of which only the correlations matter."},
			seriesMarginalKey(),
			runtime.Param{Name: "dt", Range: bind.Positive, Optional: true,
				Help: "The length of a slot; if left out, the source's own, or else 1."}),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewTransformed(bind.Context(c), runtime.Arg[traffic.Source](c, "source"),
				runtime.Arg[dist.Dist](c, "marginal"), c.Float("dt"))
		},
	}}
}

func scalingModels() []runtime.Func {
	return []runtime.Func{{
		Name: "lfsn",
		Help: "Linear fractional stable noise, the counterpart of fbm with heavy tails. " +
			"Its variance is infinite, and it has long memory for H above 1/alpha.",
		Example: "traffic.lfsn({mean: 10, scale: 1, alpha: 1.6, beta: 1, hurst: 0.8}).generate({n: 5})",
		Params: seriesModel(seriesMeanKey(),
			runtime.Param{Name: "scale", Range: bind.Positive, Help: "The scale of the stable law of the work in one unit of time."},
			runtime.Param{Name: "alpha", Range: "(1, 2)", Help: "The index of the tails."},
			runtime.Param{Name: "beta", Range: "[-1, 1]", Default: 0,
				Help: "The skewness of the driving noise; at 1 all its large jumps go up."},
			seriesHurstKey()),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewLFSN(c.Float("mean"), c.Float("scale"), c.Float("alpha"), c.Float("beta"), c.Float("hurst"))
		},
	}, {
		Name: "mwm",
		Help: "The multifractal wavelet model, a cascade of random splits that is never negative. " +
			"Give variance and hurst, or else shapes.",
		Example: "traffic.mwm({mean: 10, variance: 200, hurst: 0.8}).generate({n: 5})",
		Params: seriesModel(seriesMeanKey(),
			runtime.Param{Name: "variance", Range: bind.Positive, Optional: true,
				Help: "As for fbm: a slot has the variance variance * dt^2H."},
			runtime.Param{Name: "hurst", Range: bind.OpenUnit, Optional: true, Help: "The Hurst parameter H."},
			runtime.Param{Name: "shapes", Kind: runtime.Numbers, Range: bind.Positive, Optional: true,
				Help: "The beta shape of the splits of 2, 4, 8, ... slots. A small shape splits unevenly."},
			seriesSlotKey()),
		Run: func(c *runtime.Call) (any, error) {
			variance, hurst, shapes := c.Has("variance"), c.Has("hurst"), c.Has("shapes")
			switch {
			case variance && hurst && !shapes:
				return traffic.NewMWM(c.Float("mean"), c.Float("variance"), c.Float("hurst"), c.Float("dt"))
			case shapes && !variance && !hurst:
				return traffic.NewMWMShapes(c.Float("mean"), c.Floats("shapes"), c.Float("dt"))
			}
			return nil, errors.New("give either variance and hurst, or shapes")
		},
	}}
}
