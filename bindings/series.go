package bindings

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
)

func seriesType() runtime.Type {
	t := sequenceType("series", func(v any) []float64 { return v.(series.Series).Values }, func(v any, values []float64) any {
		s := v.(series.Series)
		s.Values = values
		return s
	})
	t.Help = "Work per slot: a vec with the fields `dt` (a slot's length), `values`, `rate` (mean work per unit of time), " +
		"`duration` and `unit` (\"bytes\" if known). An array or a vec serves as a series with dt 1."
	t.Holds = runtime.Is[series.Series]
	t.From = func(v any) (any, bool) {
		values, ok := v.([]float64)
		return series.Series{Values: values, Dt: 1}, ok
	}
	t.Text = func(v any) string {
		s := v.(series.Series)
		if math.IsNaN(s.Rate()) {
			return fmt.Sprintf("series(%d slots of %.6g) %s", len(s.Values), s.Dt, abridged(s.Values))
		}
		return fmt.Sprintf("series(%d slots of %.6g, mean rate %.6g%s) %s", len(s.Values), s.Dt, s.Rate(), perSecond(s.Unit), abridged(s.Values))
	}
	t.Fields = func(v any) runtime.Record {
		s := v.(series.Series)
		return runtime.Record{
			{Name: "dt", Value: s.Dt}, {Name: "values", Value: s.Values}, {Name: "rate", Value: func() any { return s.Rate() }},
			{Name: "duration", Value: s.Duration()}, {Name: "unit", Value: s.Unit},
		}
	}
	t.Plain = func(v any) any {
		s := v.(series.Series)
		return runtime.Record{{Name: "dt", Value: s.Dt}, {Name: "values", Value: s.Values}}
	}
	return t
}

func perSecond(unit string) string {
	if unit == "" {
		return ""
	}
	return " " + unit + "/s"
}

func eventsType() runtime.Type {
	return runtime.Type{
		Name: "events",
		Help: "Arrivals, with the fields `times`, `sizes`, `gaps`, `duration`, `unit` and `origin`, the stamp of time 0 in seconds since 1970 " +
			"(`origin_text` keeps its nanoseconds). Each element is a record of `time` and `size`.",
		Holds: runtime.Is[series.Events],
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
			if e.Times = slices.Clone(e.Times[low:high]); e.Sizes != nil {
				e.Sizes = slices.Clone(e.Sizes[low:high])
			}
			return e
		},
		Bytes:  func(v any) int64 { return 8 * int64(len(v.(series.Events).Times)+len(v.(series.Events).Sizes)) },
		Fields: eventFields,
		Plain:  func(v any) any { return eventFields(v)[:2] },
		Methods: []runtime.Func{{
			Name: "bin", Help: "Sums the sizes into slots, and gives a series. A last partial slot is dropped.",
			Example: "vec.events([0, 0.4, 1.2, 2.5]).bin(1)",
			Params: []runtime.Param{
				{Name: "dt", Range: bind.Positive, Help: "A slot's length."},
				{Name: "start", Default: 0, Help: "The time at which the first slot starts."},
			},
			Run: func(c *runtime.Call) (any, error) {
				return bind.Self[series.Events](c).Bin(bind.Context(c), c.Float("dt"), c.Float("start"))
			},
		}, {
			Name: "counts", Help: "The same events with a size of 1 each.",
			Example: "vec.events([0, 0.4, 1.2, 2.5], [40, 1500, 40, 576]).counts().bin(1)",
			Run:     func(c *runtime.Call) (any, error) { return bind.Self[series.Events](c).Counts(), nil },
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
	origin, text := 0.0, ""
	if !e.Origin.IsZero() {
		origin, text = float64(e.Origin.Unix())+float64(e.Origin.Nanosecond())/1e9, e.Origin.UTC().Format(time.RFC3339Nano)
	}
	return runtime.Record{
		{Name: "times", Value: e.Times}, {Name: "sizes", Value: sizes}, {Name: "gaps", Value: func() any { return e.Gaps() }},
		{Name: "duration", Value: span(e)}, {Name: "unit", Value: e.Unit}, {Name: "origin", Value: origin}, {Name: "origin_text", Value: text},
	}
}
