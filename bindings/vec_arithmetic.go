package bindings

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/series"
)

// operand is one side of an operation: a list of numbers, or one for them all.
type operand struct {
	values []float64
	step   int // 0 repeats the one value
	slots  *series.Series
}

func asOperand(v any) (operand, bool) {
	switch v := v.(type) {
	case []float64:
		return operand{values: v, step: 1}, true
	case series.Series:
		return operand{values: v.Values, step: 1, slots: &v}, true
	case []any:
		values := make([]float64, len(v))
		for i, element := range v {
			var ok bool
			if values[i], ok = asNumber(element); !ok {
				return operand{}, false
			}
		}
		return operand{values: values, step: 1}, true
	}
	x, ok := asNumber(v)
	return operand{values: []float64{x}}, ok
}

func operation(op string) func(x, y float64) float64 {
	indicator := func(holds bool) float64 {
		x, _ := asNumber(holds)
		return x
	}
	return map[string]func(x, y float64) float64{
		"+":  func(x, y float64) float64 { return x + y },
		"-":  func(x, y float64) float64 { return x - y },
		"*":  func(x, y float64) float64 { return x * y },
		"/":  func(x, y float64) float64 { return x / y },
		"<":  func(x, y float64) float64 { return indicator(x < y) },
		"<=": func(x, y float64) float64 { return indicator(x <= y) },
		">":  func(x, y float64) float64 { return indicator(x > y) },
		">=": func(x, y float64) float64 { return indicator(x >= y) },
	}[op]
}

// elementwise computes left op right for a vec or a series.
func elementwise(op string, left, right any) (any, error) {
	f := operation(op)
	a, okA := asOperand(left)
	b, okB := asOperand(right)
	if f == nil || !okA || !okB {
		return nil, nil
	}
	if a.step == b.step && len(a.values) != len(b.values) {
		return nil, fmt.Errorf("the two sides of %s have %d and %d values", op, len(a.values), len(b.values))
	}
	if a.slots != nil && b.slots != nil && math.Abs(a.slots.Dt-b.slots.Dt) > 1e-9*a.slots.Dt {
		return nil, fmt.Errorf("the two sides of %s have slots of %g and %g", op, a.slots.Dt, b.slots.Dt)
	}
	result := make([]float64, max(a.step*len(a.values), b.step*len(b.values)))
	for i := range result {
		result[i] = f(a.values[i*a.step], b.values[i*b.step])
	}
	if err := noNaN(result); err != nil || a.slots == nil && b.slots == nil {
		return result, err
	}
	return seriesLike(op, a.slots, b.slots, result), nil
}

// seriesLike keeps the slots, and the unit only for a sum or difference of like
// series: a product may well be a change of unit. It keeps the place in the
// calendar unless the two sides have different ones.
func seriesLike(op string, a, b *series.Series, values []float64) series.Series {
	a, b = cmp.Or(a, b), cmp.Or(b, a)
	s := series.Series{Values: values, Dt: a.Dt}
	if (op == "+" || op == "-") && a.Unit == b.Unit {
		s.Unit = a.Unit
		s.Reading = cmp.Or(a.Reading, b.Reading)
	}
	switch {
	case a.Origin.IsZero():
		s.Origin = b.Origin
	case b.Origin.IsZero() || a.Origin.Sub(b.Origin).Abs().Seconds() < a.Dt/2:
		s.Origin = a.Origin
	}
	return s
}

func noNaN(x []float64) error {
	i := slices.IndexFunc(x, math.IsNaN)
	if i >= 0 {
		return fmt.Errorf("element %d of the result is not a number, as with 0/0", i)
	}
	return nil
}
