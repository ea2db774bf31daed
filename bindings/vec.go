package bindings

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

func vecModule() runtime.Module {
	ends := func(bounds string) []runtime.Param {
		return []runtime.Param{
			{Name: "from", Range: bounds, Help: "The first value."},
			{Name: "to", Range: bounds, Help: "The last value."},
			{Name: "n", Kind: runtime.Integer, Range: bind.Count, Default: 50, Help: "How many values."},
		}
	}
	return runtime.Module{
		Name:    "vec",
		Help:    "Packed vectors of numbers, and series and events made by hand.",
		Types:   []runtime.Type{vecType(), seriesType(), eventsType(), estimateType()},
		Collect: collect,
		Gather:  gather,
		Funcs: []runtime.Func{{
			Name: "of", Help: "A vec of the given numbers, or of lists of them joined together.",
			Example: "2 * vec.of([1, 2, 3]) + vec.of(10, 20, 30)",
			Params: []runtime.Param{{Name: "values", Kind: "number|numbers", Range: bind.AnyNumber, Variadic: true,
				Help: "Numbers, arrays or vecs."}},
			Returns: "vec",
			Run:     vecOf,
		}, {
			Name: "linspace", Help: "Values in even steps, both ends included.",
			Example: "vec.linspace(0, 1, 5)", Params: ends(""),
			Returns: "vec",
			Run:     func(c *runtime.Call) (any, error) { return spaced(c, evenSteps) },
		}, {
			Name: "logspace", Help: "Values in even ratios, both ends included. The ends are the values themselves, not their exponents.",
			Example: "vec.logspace(1, 1000, 4)", Params: ends(bind.Positive),
			Returns: "vec",
			Run:     func(c *runtime.Call) (any, error) { return spaced(c, decades) },
		}, {
			Name: "series", Help: "A series of the given work per slot.",
			Example: "vec.series([1500, 0, 40, 576], 0.01).rate",
			Params: []runtime.Param{
				{Name: "values", Kind: runtime.Numbers, Help: "The work in each slot."},
				{Name: "dt", Range: bind.Positive, Default: 1, Help: "A slot's length."},
			},
			Returns: "series",
			Run: func(c *runtime.Call) (any, error) {
				s := series.Series{Values: c.Floats("values"), Dt: c.Float("dt")}
				return s, s.Validate()
			},
		}, {
			Name: "events", Help: "Events at the given times.",
			Example: "vec.events([0, 0.4, 1.2], [40, 1500, 576]).gaps",
			Params: []runtime.Param{
				{Name: "times", Kind: runtime.Numbers, Help: "The times, in order."},
				{Name: "sizes", Kind: runtime.Numbers, Optional: true, Help: "The work that each brings; 1 if left out."},
			},
			Returns: "events",
			Run: func(c *runtime.Call) (any, error) {
				e := series.Events{Times: c.Floats("times"), Sizes: c.Floats("sizes")}
				return e, e.Validate()
			},
		}},
	}
}

func vecOf(c *runtime.Call) (any, error) {
	var parts [][]float64
	n := 0
	for _, v := range c.List("values") {
		part, ok := v.([]float64)
		if !ok {
			part = []float64{v.(float64)}
		}
		parts, n = append(parts, part), n+len(part)
	}
	if err := c.Reserve(8 * int64(n)); err != nil {
		return nil, err
	}
	return append([]float64{}, slices.Concat(parts...)...), nil
}

func spaced(c *runtime.Call, fill func(ctx context.Context, dst []float64, from, to float64)) (any, error) {
	from, to, n := c.Float("from"), c.Float("to"), c.Int("n")
	if n == 1 {
		return []float64{from}, nil
	}
	if math.IsInf(to-from, 0) {
		return nil, fmt.Errorf("the distance from %g to %g is too large for a float", from, to)
	}
	if err := job.Reserve(bind.Context(c), float64(n)); err != nil {
		return nil, err
	}
	x := make([]float64, n)
	fill(c.Context(), x, from, to)
	x[0], x[n-1] = from, to
	return x, c.Context().Err()
}

func evenSteps(_ context.Context, dst []float64, from, to float64) { floats.Span(dst, from, to) }

// decades works in base 10, so that powers of ten come out exactly.
func decades(ctx context.Context, dst []float64, from, to float64) {
	for i, exponent := range floats.Span(dst, math.Log10(from), math.Log10(to)) {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return
		}
		whole := math.Round(exponent)
		if math.Abs(exponent-whole) < 1e-13 {
			dst[i] = math.Pow10(int(whole))
		} else {
			dst[i] = math.Pow(10, exponent)
		}
	}
}
