package bindings

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

const fitARMASample = "traffic.arma({mean: 10, ar: [0.8], noise_variance: 1}).generate({n: 500})"

func fitOrderKeys(usual string) []runtime.Param {
	order := func(name, of string) runtime.Param {
		return runtime.Param{Name: name, Kind: "number|numbers", Range: "[0, 24]", Optional: true,
			Help: "The length of `" + of + "`, or a list of lengths to try: by default " + usual + "."}
	}
	return []runtime.Param{order("p", "ar"), order("q", "ma"),
		{Name: "criterion", Choices: []string{"aic", "bic"}, Default: "bic",
			Help: "What chooses the orders. AIC often adds needless weights."}}
}

func fitOrderOptions(c *runtime.Call) (o fit.OrderOptions, err error) {
	o.Criterion = c.Text("criterion")
	o.P, err = fitOrderList(c, "p")
	if err != nil {
		return o, err
	}
	o.Q, err = fitOrderList(c, "q")
	return o, err
}

func fitOrderList(c *runtime.Call, name string) ([]int, error) {
	if !c.Has(name) {
		return nil, nil
	}
	values, ok := c.Value(name).([]float64)
	if !ok {
		values = []float64{c.Float(name)}
	}
	orders := make([]int, len(values))
	for i, v := range values {
		if v != math.Floor(v) {
			return nil, fmt.Errorf("%s is %g; it must be a whole number", name, v)
		}
		orders[i] = int(v)
	}
	return orders, nil
}

func fitFilterFunc(name, title, usual string,
	best func(context.Context, series.Series, fit.OrderOptions) (traffic.Source, error),
) runtime.Func {
	return runtime.Func{
		Name: name, Returns: "source", Example: "fit." + name + "(" + fitARMASample + ", {p: [1, 2], q: 0})",
		Help: "The " + title + " series of greatest likelihood, with the orders that have the least BIC. " +
			"They are the lengths of its fields `ar` and `ma`; `fit.orders` lists all that were tried.",
		Params: []runtime.Param{workParam(), {Name: "options", Keys: fitOrderKeys(usual)}},
		Run: func(c *runtime.Call) (any, error) {
			o, err := fitOrderOptions(c)
			if err != nil {
				return nil, err
			}
			return best(advising(c), workArg(c), o)
		},
	}
}

func fitOrdersFunc() runtime.Func {
	model := runtime.Param{Name: "model", Choices: []string{"arma", "farima"}, Default: "arma", Help: "The kind of series."}
	return runtime.Func{
		Name: "orders", Returns: "table", Example: "fit.orders(" + fitARMASample + ", {p: [0, 1, 2], q: [0, 1]})",
		Help: "A table of the orders that `fit.arma` or `fit.farima` tries, the chosen one first: " +
			"`p`, `q`, `hurst` for FARIMA, `parameters`, `log_likelihood`, `aic` and `bic`.",
		Params: []runtime.Param{workParam(), {Name: "options", Keys: append(fitOrderKeys("those of the fit"), model)}},
		Run: func(c *runtime.Call) (any, error) {
			o, err := fitOrderOptions(c)
			if err != nil {
				return nil, err
			}
			fractional := c.Text("model") == "farima"
			orders, err := fit.Orders(bind.Context(c), workArg(c), o, fractional)
			if err != nil {
				return nil, err
			}
			rows := make([]runtime.Record, len(orders))
			for i, order := range orders {
				rows[i] = runtime.Record{{Name: "p", Value: order.P}, {Name: "q", Value: order.Q}}
				h, err := order.Model.Hurst()
				if fractional && err == nil {
					rows[i] = append(rows[i], runtime.Field{Name: "hurst", Value: h})
				}
				rows[i] = append(rows[i], fitLikelihoodFields(order.Likelihood)...)
			}
			return tableFromRecords(rows)
		},
	}
}

func fitMixtureFunc() runtime.Func {
	parts := runtime.Param{Name: "parts", Kind: runtime.Integer, Range: "[1, 6]", Default: 2, Single: true,
		Help: "How many AR(1) series are summed."}
	return runtime.Func{
		Name: "ar1_mixture", Returns: "source", Example: "fit.ar1_mixture(" + exampleNoise + ")",
		Help:   "The sum of AR(1) series that follows the variance-time curve of a series. The part with the shortest memory comes first.",
		Params: []runtime.Param{workParam(), {Name: "options", Keys: append([]runtime.Param{parts}, scaleKeys()...)}},
		Run: func(c *runtime.Call) (any, error) {
			return fit.AR1Mixture(advising(c), workArg(c), fit.MixtureOptions{Parts: c.Int("parts"), Scales: fitScales(c)})
		},
	}
}

func fitTESFunc() runtime.Func {
	return runtime.Func{
		Name: "tes", Returns: "source", Example: "fit.tes(" + fitARMASample + ", {lags: 5, steps: 1})",
		Help: "The TES series with the marginal of a series and the nearest autocorrelation, found by automatic search.",
		Params: []runtime.Param{workParam(), {Name: "options", Keys: []runtime.Param{
			{Name: "lags", Kind: runtime.Integer, Range: "[1, 1000]", Optional: true, Single: true,
				Help: "How far the autocorrelation is matched, in slots: by default 50, or a tenth of a shorter series."},
			{Name: "steps", Kind: runtime.Integer, Range: "[1, 6]", Default: 3, Single: true,
				Help: "The most steps that the innovation's density may have."},
		}}},
		Run: func(c *runtime.Call) (any, error) {
			return fit.TES(advising(c), workArg(c), fit.TESOptions{Lags: c.Int("lags"), Steps: c.Int("steps")})
		},
	}
}
