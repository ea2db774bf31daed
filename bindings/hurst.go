package bindings

import (
	"context"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/hurst"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
)

// exampleNoise is the series that the examples measure.
const exampleNoise = "traffic.fbm({mean: 100, variance: 25, hurst: 0.8}).generate({n: 4096})"

func workParam() runtime.Param {
	return runtime.Param{Name: "x", Kind: "series", Help: "Work per slot."}
}

func workArg(c *runtime.Call) series.Series { return runtime.Arg[series.Series](c, "x") }

// scaleKeys declares the range of time scales that an estimate of H rests on.
func scaleKeys() []runtime.Param {
	return []runtime.Param{
		{Name: "from", Range: bind.Positive, Optional: true, Help: "The shortest time scale to fit, in the unit of the series' `dt`."},
		{Name: "to", Range: bind.Positive, Optional: true, Help: "The longest time scale to fit."},
	}
}

func hurstModule() runtime.Module {
	model := runtime.Param{Name: "model", Choices: []string{"fgn", "farima"}, Default: "fgn",
		Help: "The spectrum that Whittle's estimator fits: fractional Gaussian noise, or FARIMA(0, H - 1/2, 0)."}
	const rough = " It has no interval."
	return runtime.Module{
		Name: "hurst",
		Help: "Estimators of the Hurst parameter H. Each gives an estimate with the further fields `method`, `points` " +
			"(a table of `x`, `y` and `fitted`, for logarithmic axes), `x_label` and `y_label`, and warns of what would mislead it.",
		Funcs: []runtime.Func{
			estimatorFunc("whittle", hurst.Whittle,
				"H by Whittle's likelihood of the whole spectrum, with a 95% interval. It is the most precise where the model fits.",
				model),
			estimatorFunc("local_whittle", hurst.LocalWhittle,
				"H by Whittle's likelihood of a power law at the lowest n^0.65 frequencies, with a 95% interval."),
			estimatorFunc("wavelet", hurst.Wavelet,
				"H by Abry and Veitch's wavelet method, with a 95% interval. Linear and quadratic trends do not affect it."),
			estimatorFunc("variance_time", hurst.VarianceTime,
				"H from the slope of the variance-time curve. It reads low for H near 1."+rough),
			estimatorFunc("rs", hurst.RS,
				"H from the rescaled range, corrected for its bias in short blocks. It leans towards 1/2."+rough),
			estimatorFunc("periodogram", hurst.Periodogram,
				"H from the slope of the log periodogram at the lowest n^0.65 frequencies, with a 95% interval."),
			estimatorFunc("acf", hurst.ACF,
				"H from the decay of the autocorrelation, or from lag 1 where too few lags are clearly positive."+rough),
			estimatorFunc("dfa", hurst.DFA, "H by detrended fluctuation analysis."+rough),
			{
				Name: "all", Returns: "table", Example: "hurst.all(" + exampleNoise + ")",
				Help: "A table of H by all eight estimators: `method`, `value`, `lo`, `hi` and `stderr`. " +
					"It warns if they disagree beyond chance.",
				Params: estimatorParams(model),
				Run: func(c *runtime.Call) (any, error) {
					o := estimatorOptions(c)
					o.Model = c.Text("model")
					results, err := hurst.All(advising(c), workArg(c), o)
					if err != nil {
						return nil, err
					}
					rows := make([][]table.Cell, len(results))
					for i, r := range results {
						rows[i] = []table.Cell{table.Text(r.Method), table.Number(r.Value), table.Number(r.Lo), table.Number(r.Hi),
							table.Number(r.StdErr)}
					}
					return table.FromRows([]string{"method", "value", "lo", "hi", "stderr"}, rows)
				},
			},
		},
	}
}

func estimatorParams(more ...runtime.Param) []runtime.Param {
	keys := append(append(more, scaleKeys()...), runtime.Param{Name: "check", Kind: runtime.Bool, Default: true,
		Help: "Whether to look for what misleads estimators, and warn of it."})
	return []runtime.Param{workParam(), {Name: "options", Keys: keys}}
}

func estimatorOptions(c *runtime.Call) hurst.Options {
	return hurst.Options{From: c.Float("from"), To: c.Float("to"), Unchecked: !c.Bool("check")}
}

// estimatorFunc declares one estimator, with the key model if it takes one.
func estimatorFunc(name string, estimate func(context.Context, series.Series, hurst.Options) (hurst.Result, error), help string,
	model ...runtime.Param,
) runtime.Func {
	return runtime.Func{
		Name: name, Returns: "estimate", Help: help, Example: "hurst." + name + "(" + exampleNoise + ")", Params: estimatorParams(model...),
		Run: func(c *runtime.Call) (any, error) {
			o := estimatorOptions(c)
			if model != nil {
				o.Model = c.Text("model")
			}
			r, err := estimate(advising(c), workArg(c), o)
			if err != nil {
				return nil, err
			}
			points, err := table.New(table.Numbers("x", r.X), table.Numbers("y", r.Y), table.Numbers("fitted", r.Fitted))
			return detailed{r.Estimate, runtime.Record{
				{Name: "method", Value: r.Method}, {Name: "points", Value: points}, {Name: "x_label", Value: r.XLabel},
				{Name: "y_label", Value: r.YLabel},
			}}, err
		},
	}
}
