package bindings

import (
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
)

// detailed is an estimate with further fields, such as the points of a fit.
type detailed struct {
	series.Estimate
	more runtime.Record
}

// asEstimate returns the estimate in a value of the script type estimate.
func asEstimate(v any) (series.Estimate, bool) {
	if d, ok := v.(detailed); ok {
		return d.Estimate, true
	}
	e, ok := v.(series.Estimate)
	return e, ok
}

func estimateFields(e series.Estimate) runtime.Record {
	return runtime.Record{
		{Name: "value", Value: e.Value}, {Name: "lo", Value: e.Lo}, {Name: "hi", Value: e.Hi}, {Name: "stderr", Value: e.StdErr},
	}
}

func estimateType() runtime.Type {
	of := func(v any) series.Estimate {
		e, _ := asEstimate(v)
		return e
	}
	return runtime.Type{
		Name: "estimate",
		Help: "A measured number: `value`, its confidence interval from `lo` to `hi`, and `stderr`. " +
			"Where theory gives no interval, those three are infinite. An estimate serves wherever a number does.",
		Holds: func(v any) bool {
			_, ok := asEstimate(v)
			return ok
		},
		Fields: func(v any) runtime.Record {
			d, _ := v.(detailed)
			return append(estimateFields(of(v)), d.more...)
		},
		Scalar: func(v any) float64 { return of(v).Value },
		Plain:  func(v any) any { return estimateFields(of(v)) },
	}
}
