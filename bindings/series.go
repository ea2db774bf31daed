package bindings

import (
	"fmt"
	"math"
	"slices"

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
		"`rates` (that of each slot), `times` (the start of each slot, from 0), `duration` and `unit` (\"bytes\" if known). " +
		calendarHelp + " An array or a vec serves as a series with dt 1."
	t.Holds = runtime.Is[series.Series]
	t.From = func(v any) (any, bool) {
		values, ok := v.([]float64)
		return series.Series{Values: values, Dt: 1}, ok
	}
	t.Equal = sameSeries
	t.Text = seriesText
	t.Fields = seriesFields
	t.Plain = func(v any) any {
		s := v.(series.Series)
		return runtime.Record{{Name: "dt", Value: s.Dt}, {Name: "values", Value: s.Values}}
	}
	t.Methods = append(t.Methods, runtime.Func{
		Name: "between", Returns: "series", Help: "The slots that start at or after one moment and before another.",
		Example: "vec.series([3, 1, 4, 1, 5], 60).between(60, 180)",
		Params:  betweenParams(),
		Run: func(c *runtime.Call) (any, error) {
			s := bind.Self[series.Series](c)
			from, to, err := betweenArgs(c, s.Origin, s.Duration())
			if err != nil {
				return nil, err
			}
			s, err = s.Between(from, to)
			s.Values = slices.Clone(s.Values) // a short stretch must not keep a long series in memory
			return s, err
		},
	})
	return t
}

func seriesText(v any) string {
	s := v.(series.Series)
	if math.IsNaN(s.Rate()) {
		return fmt.Sprintf("series(%d slots of %.6g) %s", len(s.Values), s.Dt, abridged(s.Values))
	}
	return fmt.Sprintf("series(%d slots of %.6g, mean rate %.6g%s) %s", len(s.Values), s.Dt, s.Rate(), perSecond(s.Unit),
		abridged(s.Values))
}

func seriesFields(v any) runtime.Record {
	s := v.(series.Series)
	return append(runtime.Record{
		{Name: "dt", Value: s.Dt},
		{Name: "values", Value: s.Values},
		{Name: "rate", Value: func() any { return s.Rate() }},
		{Name: "duration", Value: s.Duration()},
		{Name: "unit", Value: s.Unit},
		{Name: "times", Value: func() any { return s.Times() }},
		{Name: "rates", Value: func() any { return s.Rates() }},
	}, calendarFields(s.Origin, s.Reading)...)
}

func perSecond(unit string) string {
	if unit == "" {
		return ""
	}
	return " " + unit + "/s"
}
