package bindings

import (
	"context"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func fitMMPPFunc() runtime.Func {
	keys := []runtime.Param{
		{Name: "states", Kind: runtime.Integer, Range: "[2, 64]", Default: 2, Single: true, Help: "How many states."},
		{Name: "method", Choices: []string{"idc", "quantise"}, Optional: true,
			Help: "Matches the index of dispersion and the third moment, as is the default for two states, " +
				"or makes a state of each band of rates."},
		{Name: "size", Range: bind.Positive, Optional: true, Single: true,
			Help: "The work that one arrival brings: 1 for counts. By default it comes from the series."},
		{Name: "fluid", Kind: runtime.Bool, Default: false,
			Help: "Whether to fit a Markov fluid, which `link` solves exactly, in place of separate arrivals."},
		{Name: "window", Range: bind.Positive, Optional: true, Single: true,
			Help: "The time over which a rate is measured for quantising: by default one slot."},
	}
	return runtime.Func{
		Name: "mmpp", Returns: "source", Example: "fit.mmpp(" + sourceSample + ".generate({n: 4096, dt: 0.5}))",
		Help: "The Markov-modulated source that matches a series. Counts give an `mmpp`. Other work gives a `compound` of one, " +
			"with the fields `size`, `generator` and `rates`, or a `markov_fluid` where no separate arrivals show.",
		Params: []runtime.Param{workParam(), {Name: "options", Keys: append(keys, scaleKeys()...)}},
		Run: func(c *runtime.Call) (any, error) {
			return fit.MMPP(advising(c), workArg(c), fit.MMPPOptions{
				States: c.Int("states"), Method: c.Text("method"), Size: c.Float("size"), Fluid: c.Bool("fluid"), Window: c.Float("window"),
				Scales: fitScales(c),
			})
		},
	}
}

func fitMarkovianFunc() runtime.Func {
	states := runtime.Param{Name: "states", Kind: runtime.Integer, Range: "[2, 32]", Default: 2, Single: true, Help: "How many states."}
	return runtime.Func{
		Name: "markovian", Returns: "source",
		Example: "fit.markovian(traffic.mmpp({generator: [[-1, 1], [1, -1]], rates: [5, 50]}).events({n: 2000}))",
		Help: "The Markovian arrival process under which the gaps between events are most likely, in their order. " +
			"It has the rate of the events and ignores their sizes, and `queue.solve` takes it as `arrivals`.",
		Params: []runtime.Param{
			{Name: "x", Kind: "events", Help: "The arrivals."},
			{Name: "options", Keys: []runtime.Param{states}},
		},
		Run: func(c *runtime.Call) (any, error) {
			return fit.Markovian(bind.Context(c), runtime.Arg[series.Events](c, "x"), fit.MarkovianOptions{States: c.Int("states")})
		},
	}
}

func fitBurstsFunc(name, law string, measure func(context.Context, series.Series, fit.BurstOptions) (traffic.Bursts, error),
	match func(ctx context.Context, source traffic.Source, at, scale float64) (traffic.Bursts, error),
) runtime.Func {
	figures := []runtime.Param{
		{Name: "mean", Range: bind.Positive, Single: true, Help: "The mean work per unit of time."},
		{Name: "variance", Range: bind.Positive, Single: true, Help: "The variance of the work in one unit of time."},
		{Name: "hurst", Range: "(0.5, 1)", Single: true, Help: "The Hurst parameter."},
	}
	scale := runtime.Param{Name: "scale", Range: bind.Positive, Optional: true, Single: true,
		Help: "The scale of the bursts' durations. By default it is fitted to a series, and otherwise a tenth of `at`."}
	return runtime.Func{
		Name: name, Returns: "source", Example: "fit." + name + "({mean: 100, variance: 25, hurst: 0.8})",
		Help: "The Poisson " + law + " burst process with a given mean, variance and H. " +
			"They come from the variance-time curve of a series, from another source, or from a map.",
		Params: []runtime.Param{
			{Name: "x", Kind: "series|source|map", Keys: figures, Help: "Work per slot, a model, or the three figures."},
			{Name: "options", Keys: append([]runtime.Param{scale, fitAtKey()}, scaleKeys()...)},
		},
		Run: func(c *runtime.Call) (any, error) {
			s, measured := c.Value("x").(series.Series)
			if measured {
				if c.Has("at") {
					return nil, errFitAt
				}
				return measure(advising(c), s, fit.BurstOptions{Scale: c.Float("scale"), Scales: fitScales(c)})
			}
			if err := fitSeriesOnly(c, "from", "to"); err != nil {
				return nil, err
			}
			source, ok := c.Value("x").(traffic.Source)
			if !ok {
				var err error
				source, err = traffic.NewFBM(c.Float("mean"), c.Float("variance"), c.Float("hurst"))
				if err != nil {
					return nil, err
				}
			}
			return match(bind.Context(c), source, c.Float("at"), c.Float("scale"))
		},
	}
}
