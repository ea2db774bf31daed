package bindings

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
)

const exampleCalls = "traffic.poisson({rate: 5}).events({n: 10000})"

func statsModule() runtime.Module {
	return runtime.Module{
		Name:  "stats",
		Help:  "Statistics of measured series and events: their values, dependence, burstiness and stationarity.",
		Funcs: slices.Concat(valueStatistics(), dependenceStatistics(), burstinessStatistics(), stationarityFuncs(), usageStatistics()),
	}
}

// A curveOfCall computes a statistic at some points, or with nil its whole curve.
type curveOfCall func(c *runtime.Call, at []float64) (series.Curve, error)

// curveFunc declares a statistic that is a function of the parameter at. It gives
// a number for a number, a vec for a list, and without at a table of the whole curve.
func curveFunc(f runtime.Func, at runtime.Param, curve curveOfCall) runtime.Func {
	column := f.Name
	if column == "variance_time" {
		column = "variance"
	}
	at.Kind, at.Optional = runtime.Number+"|"+runtime.Numbers, true
	f.Params = append(f.Params, at)
	f.Returns = "number|vec|table"
	f.Help += fmt.Sprintf(" Without `%s`, it gives the whole curve as a table of `%[1]s` and `%s`.", at.Name, column)
	f.Run = func(c *runtime.Call) (any, error) {
		switch v := c.Value(at.Name).(type) {
		case float64:
			r, err := curve(c, []float64{v})
			if err != nil {
				return nil, err
			}
			return r.Y[0], nil
		case []float64:
			r, err := curve(c, append([]float64{}, v...)) // nil would ask for the whole curve
			return r.Y, err
		}
		r, err := curve(c, nil)
		if err != nil {
			return nil, err
		}
		return table.New(table.Numbers(at.Name, r.X), table.Numbers(column, r.Y))
	}
	return f
}

// ofSeries adapts a curve of a series to [curveFunc].
func ofSeries(curve func(context.Context, series.Series, []float64) (series.Curve, error)) curveOfCall {
	return func(c *runtime.Call, at []float64) (series.Curve, error) {
		return curve(bind.Context(c), workArg(c), at)
	}
}

func blockLengthParam() runtime.Param {
	return runtime.Param{Name: "t", Range: bind.Positive, Help: "A length of time; for a series, rounded to whole slots."}
}

func valueStatistics() []runtime.Func {
	return []runtime.Func{{
		Name: "summary", Returns: runtime.Map, Example: "stats.summary([2, 4, 4, 4, 5, 5, 7, 9])",
		Help: "The moments and quantiles of the values: `n`, `sum`, `mean`, `variance`, `sd`, `cv`, `skewness`, `kurtosis` (excess), " +
			"`min`, `median`, `p95`, `p99` and `max`, all of the work in one slot. With them come the series' `dt` and `duration`, " +
			"and per unit of time its mean `rate`, `p95_rate`, `p99_rate` and `peak_rate`. For events, pass their `gaps` or `sizes`.",
		Params: []runtime.Param{workParam()},
		Run: func(c *runtime.Call) (any, error) {
			x := workArg(c)
			s, err := series.Summarize(bind.Context(c), x)
			return runtime.Record{
				{Name: "n", Value: s.N},
				{Name: "dt", Value: x.Dt},
				{Name: "duration", Value: x.Duration()},
				{Name: "rate", Value: x.Rate()},
				{Name: "p95_rate", Value: s.P95 / x.Dt},
				{Name: "p99_rate", Value: s.P99 / x.Dt},
				{Name: "peak_rate", Value: s.Max / x.Dt},
				{Name: "note", Value: summaryNote(x)},
				{Name: "sum", Value: s.Sum},
				{Name: "mean", Value: s.Mean},
				{Name: "variance", Value: s.Variance},
				{Name: "sd", Value: s.SD},
				{Name: "cv", Value: s.CV},
				{Name: "skewness", Value: s.Skewness},
				{Name: "kurtosis", Value: s.Kurtosis},
				{Name: "min", Value: s.Min},
				{Name: "median", Value: s.Median},
				{Name: "p95", Value: s.P95},
				{Name: "p99", Value: s.P99},
				{Name: "max", Value: s.Max},
			}, err
		},
	}, {
		Name: "histogram", Returns: "table", Example: "stats.histogram([2, 4, 4, 4, 5, 5, 7, 9], 4)",
		Help: "A table of bins between the least and greatest value: `lo`, `hi`, `mid`, `count` and `density`. " +
			"Only the last bin includes its `hi`.",
		Params: []runtime.Param{
			workParam(),
			{Name: "bins", Kind: runtime.Integer, Range: "[1, 1e6]", Optional: true, Help: "How many bins; 2 n^(1/3) by default."},
			{Name: "options", Keys: []runtime.Param{{Name: "log", Kind: runtime.Bool, Default: false,
				Help: "Bins of equal ratio, for heavy tails."}}},
		},
		Run: func(c *runtime.Call) (any, error) {
			h, err := series.Histogram(bind.Context(c), workArg(c), c.Int("bins"), c.Bool("log"))
			if err != nil {
				return nil, err
			}
			return table.New(table.Numbers("lo", h.Edges[:len(h.Counts)]), table.Numbers("hi", h.Edges[1:]),
				table.Numbers("mid", h.Middles), table.Numbers("count", h.Counts), table.Numbers("density", h.Density))
		},
	}, curveFunc(runtime.Func{
		Name: "ccdf", Help: "The share of the values that exceed a level.", Example: "stats.ccdf([2, 4, 4, 4, 5, 5, 7, 9], 4)",
		Params: []runtime.Param{workParam()},
	}, runtime.Param{Name: "level", Help: "The value to exceed."}, ofSeries(series.CCDF)), {
		Name: "aggregate", Returns: "series",
		Help:    "Sums every so many slots into one, and gives a series. A last partial block is dropped.",
		Example: "stats.aggregate([1, 2, 3, 4, 5], 2)",
		Params:  []runtime.Param{workParam(), {Name: "factor", Kind: runtime.Integer, Range: bind.Count, Help: "Slots in a block."}},
		Run: func(c *runtime.Call) (any, error) {
			return series.Aggregate(bind.Context(c), workArg(c), c.Int("factor"))
		},
	}}
}

// summaryNote stands between the rates and the figures per slot, so that the two are not confused.
func summaryNote(x series.Series) string {
	if x.Unit == "" {
		return fmt.Sprintf("rates are per unit of time; the figures below are per slot of %.6g", x.Dt)
	}
	return fmt.Sprintf("rates are in %s/s; the figures below are %[1]s per slot of %.6g s", x.Unit, x.Dt)
}

func dependenceStatistics() []runtime.Func {
	return []runtime.Func{{
		Name: "acf", Returns: "vec", Help: "The autocorrelation, as a vec whose index is the lag in slots, from 0.",
		Example: "stats.acf(" + exampleNoise + ", 5)",
		Params: []runtime.Param{
			workParam(),
			{Name: "lags", Kind: runtime.Integer, Range: bind.NonNegative, Optional: true, Help: "The last lag; √n by default."},
		},
		Run: func(c *runtime.Call) (any, error) {
			x, lags := workArg(c), c.Int("lags")
			if !c.Has("lags") {
				lags = int(math.Sqrt(float64(len(x.Values))))
			}
			return series.ACF(bind.Context(c), x, lags)
		},
	}, {
		Name: "periodogram", Returns: "table", Example: "stats.periodogram([1, 0, -1, 0, 1, 0, -1, 0])",
		Help:   "A table of `frequency`, in cycles per unit of time, and `power`, which estimates a source's `spectrum`.",
		Params: []runtime.Param{workParam()},
		Run: func(c *runtime.Call) (any, error) {
			p, err := series.Periodogram(bind.Context(c), workArg(c))
			if err != nil {
				return nil, err
			}
			return table.New(table.Numbers("frequency", p.X), table.Numbers("power", p.Y))
		},
	}, curveFunc(runtime.Func{
		Name: "variance_time", Help: "The variance of the work in a time t.",
		Example: "stats.variance_time(" + exampleNoise + ", [1, 10, 100])",
		Params:  []runtime.Param{workParam()},
	}, blockLengthParam(), ofSeries(series.VarianceTime))}
}

func burstinessStatistics() []runtime.Func {
	return []runtime.Func{curveFunc(runtime.Func{
		Name: "idc", Help: "The index of dispersion for counts: variance over mean in a time t, which is 1 for Poisson arrivals.",
		Example: "stats.idc(" + exampleCalls + ", 2)",
		Params: []runtime.Param{{Name: "x", Kind: "events|series",
			Help: "Events, which are counted whatever their sizes, or work per slot."}},
	}, blockLengthParam(), func(c *runtime.Call, t []float64) (series.Curve, error) {
		e, ok := c.Value("x").(series.Events)
		if ok {
			return series.EventIDC(bind.Context(c), e, t)
		}
		return series.IDC(bind.Context(c), workArg(c), t)
	}), curveFunc(runtime.Func{
		Name:    "idi",
		Help:    "The index of dispersion for intervals: the variance of n successive gaps over that of Poisson arrivals of the same rate.",
		Example: "stats.idi(" + exampleCalls + ", [1, 10])",
		Params:  []runtime.Param{{Name: "x", Kind: "events|numbers", Help: "Events, or the gaps between them."}},
	}, runtime.Param{Name: "n", Range: bind.Count, Help: "A number of gaps."}, func(c *runtime.Call, n []float64) (series.Curve, error) {
		e, ok := c.Value("x").(series.Events)
		if ok {
			return series.IDI(bind.Context(c), e.Gaps(), n)
		}
		return series.IDI(bind.Context(c), c.Floats("x"), n)
	}), curveFunc(runtime.Func{
		Name: "peak_to_mean", Help: "The greatest rate in any window of length t, over the mean rate.",
		Example: "stats.peak_to_mean([2, 4, 4, 4, 5, 5, 7, 9], 1)",
		Params:  []runtime.Param{workParam()},
	}, blockLengthParam(), ofSeries(series.PeakToMean)), {
		Name: "peakedness", Returns: runtime.Number, Example: "stats.peakedness(" + exampleCalls + ", 1)",
		Help: "Variance over mean of the busy servers, were the events offered to unlimited servers. It is 1 for Poisson arrivals.",
		Params: []runtime.Param{
			{Name: "x", Kind: "events", Help: "The arrivals."},
			{Name: "holding", Kind: "number|dist", Range: bind.Positive,
				Help: "The mean of exponential holding times, or a dist. Any other law than the exponential is sampled."},
			{Name: "options", Keys: []runtime.Param{bind.SeedKey()}},
		},
		Run: func(c *runtime.Call) (any, error) {
			e := runtime.Arg[series.Events](c, "x")
			d, ok := c.Value("holding").(dist.Dist)
			if ok {
				return series.PeakednessUnder(bind.Context(c), e, d, bind.Stream(c))
			}
			return series.Peakedness(bind.Context(c), e, c.Float("holding"))
		},
	}}
}
