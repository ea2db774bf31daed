package bindings

import (
	"fmt"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
)

func eventsType() runtime.Type {
	return runtime.Type{
		Name: "events",
		Help: "Arrivals, with the fields `times`, `sizes`, `gaps`, `duration` and `unit`. " + calendarHelp +
			" Each element is a record of `time` and `size`.",
		Holds: runtime.Is[series.Events],
		Equal: sameEvents,
		Text: func(v any) string {
			e := v.(series.Events)
			return fmt.Sprintf("events(%d over %.6g) at %s", len(e.Times), span(e), abridged(e.Times))
		},
		Len: func(v any) int { return len(v.(series.Events).Times) },
		At: func(v any, i int) any {
			e, size := v.(series.Events), 1.0
			if e.Sizes != nil {
				size = e.Sizes[i]
			}
			return runtime.Record{{Name: "time", Value: e.Times[i]}, {Name: "size", Value: size}}
		},
		Slice: func(v any, low, high int) any {
			e := v.(series.Events)
			e.Times = slices.Clone(e.Times[low:high])
			if e.Sizes != nil {
				e.Sizes = slices.Clone(e.Sizes[low:high])
			}
			return e
		},
		Bytes:  func(v any) int64 { return 8 * int64(len(v.(series.Events).Times)+len(v.(series.Events).Sizes)) },
		Fields: eventFields,
		Plain:  func(v any) any { return eventFields(v)[:2] },
		Methods: []runtime.Func{{
			Name: "bin", Returns: "series", Help: "Sums the sizes into slots, and gives a series. A last partial slot is dropped.",
			Example: "vec.events([0, 0.4, 1.2, 2.5]).bin(1)",
			Params: []runtime.Param{
				{Name: "dt", Range: bind.Positive, Help: "A slot's length."},
				{Name: "start", Default: 0, Help: "The time at which the first slot starts."},
			},
			Run: func(c *runtime.Call) (any, error) {
				return bind.Self[series.Events](c).Bin(bind.Context(c), c.Float("dt"), c.Float("start"))
			},
		}, {
			Name: "counts", Returns: "events", Help: "The same events with a size of 1 each.",
			Example: "vec.events([0, 0.4, 1.2, 2.5], [40, 1500, 40, 576]).counts().bin(1)",
			Run:     func(c *runtime.Call) (any, error) { return bind.Self[series.Events](c).Counts(), nil },
		}, {
			Name: "between", Returns: "events",
			Help:    "The events at or after one moment and before another, with times that start at 0 again.",
			Example: "vec.events([0, 0.4, 1.2, 2.5]).between(0.4, 2)",
			Params:  betweenParams(),
			Run: func(c *runtime.Call) (any, error) {
				e := bind.Self[series.Events](c)
				from, to, err := betweenArgs(c, e.Origin, span(e))
				if err != nil {
					return nil, err
				}
				return e.Between(from, to)
			},
		}},
	}
}

func span(e series.Events) float64 {
	if len(e.Times) == 0 {
		return 0
	}
	return e.Times[len(e.Times)-1] - e.Times[0]
}

func eventFields(v any) runtime.Record {
	e := v.(series.Events)
	sizes := func() any {
		if e.Sizes == nil {
			return slices.Repeat([]float64{1}, len(e.Times))
		}
		return e.Sizes
	}
	return append(runtime.Record{
		{Name: "times", Value: e.Times},
		{Name: "sizes", Value: sizes},
		{Name: "gaps", Value: func() any { return e.Gaps() }},
		{Name: "duration", Value: span(e)},
		{Name: "unit", Value: e.Unit},
	}, calendarFields(e.Origin, e.Reading)...)
}
