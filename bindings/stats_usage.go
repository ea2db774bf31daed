package bindings

import (
	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
)

func usageStatistics() []runtime.Func {
	return []runtime.Func{{
		Name: "billable_rate", Returns: runtime.Number,
		Help: "The 95th percentile that carriers bill: the highest 5-minute rate that is left after dropping the top 5%. " +
			"The number dropped is rounded down, and finer slots are summed to 5 minutes first.",
		Example: "stats.billable_rate(vec.series(vec.linspace(300, 30000, 100), 300))",
		Params:  []runtime.Param{{Name: "x", Kind: "events|series", Help: "Packets, or work per slot, with time in seconds."}},
		Run:     billableRate,
	}, {
		Name: "concurrency", Returns: runtime.Map,
		Help: "The calls in progress over time: their `peak`, the `peak_time` at which it is first reached, their `mean` in erlangs, " +
			"and the step function of `times` and `counts`.",
		Example: "stats.concurrency(vec.events([0, 10, 20, 70], [60, 30, 5, 10]))",
		Params:  []runtime.Param{{Name: "calls", Kind: "events", Help: "Events whose sizes are durations."}},
		Run: func(c *runtime.Call) (any, error) {
			r, err := series.InProgress(bind.Context(c), runtime.Arg[series.Events](c, "calls"))
			return runtime.Record{
				{Name: "peak", Value: r.Peak}, {Name: "peak_time", Value: r.PeakTime}, {Name: "mean", Value: r.Mean},
				{Name: "times", Value: r.Times}, {Name: "counts", Value: r.Counts},
			}, err
		},
	}}
}

func billableRate(c *runtime.Call) (any, error) {
	ctx := bind.Context(c)
	e, ok := c.Value("x").(series.Events)
	if !ok {
		return series.BillableRate(ctx, workArg(c))
	}
	if err := e.Validate(); err != nil {
		return nil, err
	}
	x, err := e.Bin(ctx, 300, e.Times[0])
	if err != nil {
		return nil, err
	}
	return series.BillableRate(ctx, x)
}
