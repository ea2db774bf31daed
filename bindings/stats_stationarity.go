package bindings

import (
	"errors"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
)

func stationarityFuncs() []runtime.Func {
	return []runtime.Func{{
		Name: "stationarity", Returns: runtime.Map, Example: "stats.stationarity(" + exampleNoise + " + vec.linspace(0, 40, 4096))",
		Help: "Looks for a trend, a level shift and a cycle, allowing for long-range dependence, and finds the busy period. " +
			"The record holds `stationary` and a `verdict` in words; `trend` with its `rise`; " +
			"`shift` with `shift_time` and `shift_size`; `cycle` with its `period` and `cycle_share` of the variance; " +
			"`busy`, the series of the busy periods end to end; and `busy_start` and `busy_end` of the busiest. " +
			"The figures of what was not found are 0.",
		Params: []runtime.Param{workParam()},
		Run: func(c *runtime.Call) (any, error) {
			x := workArg(c)
			found, err := series.Examine(bind.Context(c), x)
			if err == nil {
				err = c.Reserve(8 * int64(len(x.Values)))
			}
			if err != nil {
				return nil, err
			}
			return stationarityRecord(x, found), nil
		},
	}, {
		Name: "detrend", Returns: "series", Help: "The series less its least-squares line, with its mean kept.",
		Example: "stats.detrend([1, 3, 3, 5])",
		Params:  []runtime.Param{workParam()},
		Run:     func(c *runtime.Call) (any, error) { return series.Detrend(bind.Context(c), workArg(c)) },
	}, {
		Name: "remove_shift", Returns: "series", Help: "The series with its levels before and after a shift brought to its mean.",
		Example: "stats.remove_shift([1, 2, 8, 9], 2)",
		Params: []runtime.Param{workParam(), {Name: "at", Range: bind.Positive, Optional: true,
			Help: "The time of the shift; by default, the one that `stationarity` finds."}},
		Run: func(c *runtime.Call) (any, error) {
			ctx, x := bind.Context(c), workArg(c)
			at := c.Float("at")
			if !c.Has("at") {
				found, err := series.Examine(ctx, x)
				if err != nil {
					return nil, err
				}
				if found.Shift == nil {
					return nil, errors.New("no level shift was found; give its time to remove one all the same")
				}
				at = float64(found.Shift.Slot) * x.Dt
			}
			return series.RemoveShift(ctx, x, at)
		},
	}, {
		Name: "remove_cycle", Returns: "series", Help: "The series less its mean profile over a cycle, with its mean kept.",
		Example: "stats.remove_cycle([1, 5, 2, 6, 1, 7], 2)",
		Params: []runtime.Param{workParam(), {Name: "period", Range: bind.Positive, Optional: true,
			Help: "The length of a cycle; by default, the one that `stationarity` finds."}},
		Run: func(c *runtime.Call) (any, error) {
			ctx, x := bind.Context(c), workArg(c)
			period := c.Float("period")
			if !c.Has("period") {
				found, err := series.Examine(ctx, x)
				if err != nil {
					return nil, err
				}
				if found.Cycle == nil {
					return nil, errors.New("no cycle was found; give its period to remove one all the same")
				}
				period = found.Cycle.Period * x.Dt
			}
			return series.RemoveCycle(ctx, x, period)
		},
	}}
}

func stationarityRecord(x series.Series, found series.Stationarity) runtime.Record {
	verdict := "no trend, level shift or cycle was found"
	if !found.Stationary() {
		verdict = strings.Join(found.Findings(x), " and ")
	}
	trend, shift, cycle := valueOrZero(found.Trend), valueOrZero(found.Shift), valueOrZero(found.Cycle)
	spans, busiest := found.Busy(x)
	return runtime.Record{
		{Name: "stationary", Value: found.Stationary()},
		{Name: "verdict", Value: verdict},
		{Name: "trend", Value: found.Trend != nil},
		{Name: "rise", Value: trend.Rise},
		{Name: "shift", Value: found.Shift != nil},
		{Name: "shift_time", Value: float64(shift.Slot) * x.Dt},
		{Name: "shift_size", Value: shift.Size},
		{Name: "cycle", Value: found.Cycle != nil},
		{Name: "period", Value: cycle.Period * x.Dt},
		{Name: "cycle_share", Value: cycle.Share},
		{Name: "busy_start", Value: float64(busiest.From) * x.Dt},
		{Name: "busy_end", Value: float64(busiest.To) * x.Dt},
		{Name: "busy", Value: x.Join(spans...)},
	}
}

func valueOrZero[T any](p *T) (v T) {
	if p != nil {
		v = *p
	}
	return v
}
