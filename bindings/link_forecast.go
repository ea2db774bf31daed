package bindings

import (
	"errors"
	"math"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/forecast"
	"github.com/tscript/tscript/solvers/series"
)

// exampleWeeks is four weeks of hourly counters that grow by 10%.
const exampleWeeks = "x := vec.series(vec.linspace(3600, 3960, 672), 3600) * traffic.poisson({rate: 400}).generate({n: 672}).values\n"

func pastParam() runtime.Param {
	return runtime.Param{Name: "x", Kind: "source|events|series",
		Help: "The measured traffic, in seconds: a series, events, or what fit.refine gives."}
}

func confidenceKey(help string) runtime.Param {
	return runtime.Param{Name: "confidence", Range: "[0.5, 0.999]", Default: 0.9, Help: help}
}

func linkForecast() runtime.Func {
	spec, read := linkSpec(append(linkTargetKeys(linkOptionalBufferKey()),
		runtime.Param{Name: "horizon", Range: bind.Positive, Optional: true,
			Help: "How long the future period is; by default, as long as the measured one."},
		confidenceKey("The chance that the capacity will be enough."),
	)...)
	return runtime.Func{
		Name: "forecast", Returns: runtime.Map,
		Help: "The `capacity` that will be enough over the period after a measurement. " +
			"With it come the `median` need of that period, the need of the `measured` one, the `horizon`, " +
			"and the `growth` in a year as a share, which is undefined unless the measurement spans two weeks. " +
			"`clear` tells whether that growth or decline stands out from chance.",
		Example: exampleWeeks + `link.forecast(x, {buffer: 0, overflow: 0.02, horizon: "90 d"})`,
		Params:  []runtime.Param{pastParam(), spec},
		Run: func(c *runtime.Call) (any, error) {
			past, err := pastArg(c)
			if err != nil {
				return nil, err
			}
			target, err := linkTargetWithBuffer(c)
			if err != nil {
				return nil, err
			}
			r, err := forecast.Need(bind.Context(c), past, read(c), target, c.Float("horizon"), c.Float("confidence"))
			return runtime.Record{
				{Name: "capacity", Value: r.Capacity}, {Name: "median", Value: r.Median}, {Name: "measured", Value: r.Measured},
				{Name: "horizon", Value: r.Horizon}, {Name: "growth", Value: yearlyGrowth(r.Trend)}, {Name: "clear", Value: r.Clear},
			}, err
		},
	}
}

func linkHeadroom() runtime.Func {
	keys := append([]runtime.Param{linkCapacityKey()}, linkTargetKeys(linkOptionalBufferKey())...)
	keys = append(keys, confidenceKey("The chance that the link is not full before `time.lo`, and likewise that it is by `time.hi`."))
	spec, read := linkSpec(keys...)
	return runtime.Func{
		Name: "headroom", Returns: runtime.Map,
		Help: "The `factor` by which measured traffic can grow before the link misses its target, and an estimate of the `time` until it has. " +
			"The time counts from the end of the measurement; it is 0 for a link that is full, and infinite if no growth was seen. " +
			"`growth` is as in `forecast`.",
		Example: exampleWeeks + "link.headroom(x, {capacity: 700, buffer: 0, overflow: 0.02})",
		Params:  []runtime.Param{pastParam(), spec},
		Run: func(c *runtime.Call) (any, error) {
			past, err := pastArg(c)
			if err != nil {
				return nil, err
			}
			target, err := linkTargetWithBuffer(c)
			if err != nil {
				return nil, err
			}
			r, err := forecast.Headroom(bind.Context(c), past, read(c), target, c.Float("confidence"))
			time := series.Estimate{Value: r.Time, Lo: r.Earliest, Hi: r.Latest, StdErr: math.Inf(1)}
			return runtime.Record{
				{Name: "factor", Value: r.Factor}, {Name: "time", Value: time}, {Name: "growth", Value: yearlyGrowth(r.Trend)},
			}, err
		},
	}
}

func pastArg(c *runtime.Call) (forecast.Past, error) {
	switch x := c.Value("x").(type) {
	case series.Series:
		return forecast.FromSeries(x), nil
	case series.Events:
		return forecast.FromEvents(x), nil
	case *fit.Refined:
		return forecast.FromRefined(x.Counters(), x), nil
	}
	return forecast.Past{}, errors.New("x is a model, whose future is like its past; link.capacity and link.admit answer for it")
}

func yearlyGrowth(t forecast.Trend) any {
	if !t.Seen {
		return nil
	}
	return t.Yearly
}
