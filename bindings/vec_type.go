package bindings

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
)

func vecType() runtime.Type {
	t := sequenceType("vec", func(v any) []float64 { return v.([]float64) }, func(_ any, values []float64) any { return values })
	t.Help = "Packed numbers that never change. `+ - * /` work element by element, with a number or a list of the same length; " +
		"`< <= > >=` give 1 or 0 for each. A vec can be indexed, sliced and iterated over."
	t.Holds = runtime.Is[[]float64]
	t.From = func(v any) (any, bool) { return v, t.Holds(v) }
	t.Text = func(v any) string {
		x := v.([]float64)
		if len(x) > shownWhole {
			return fmt.Sprintf("vec(%d values) %s", len(x), abridged(x))
		}
		return abridged(x)
	}
	return t
}

const (
	shownWhole = 12 // the longest vec that prints in full
	shownEnds  = 4
)

func abridged(x []float64) string {
	var texts []string
	for i := 0; i < len(x); i++ {
		if i == shownEnds && len(x) > shownWhole {
			texts, i = append(texts, "..."), len(x)-shownEnds
		}
		texts = append(texts, strings.ToLower(strings.TrimPrefix(fmt.Sprintf("%.6g", x[i]+0), "+")))
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// sequence is a type whose values are packed numbers: with gives a value like v
// that holds other numbers.
type sequence struct {
	kind    runtime.Kind
	sample  string // an example value
	numbers func(v any) []float64
	with    func(v any, values []float64) any
}

// sequenceType returns what vec and series have in common.
func sequenceType(name string, numbers func(any) []float64, with func(any, []float64) any) runtime.Type {
	s := sequence{runtime.Kind(name), "vec.of([3, 1, 4, 1, 5])", numbers, with}
	if name == "series" {
		s.sample = "vec.series([3, 1, 4, 1, 5], 0.1)"
	}
	return runtime.Type{
		Name:    name,
		Numbers: numbers,
		Len:     func(v any) int { return len(numbers(v)) },
		At:      func(v any, i int) any { return numbers(v)[i] },
		Slice:   s.slice,
		Bytes:   func(v any) int64 { return 8 * int64(len(numbers(v))) },
		Operate: elementwise,
		Methods: slices.Concat(s.reductions(), s.transforms()),
	}
}

// slice copies, so that a short slice does not keep a long vec in memory.
func (s sequence) slice(v any, low, high int) any {
	values := append([]float64{}, s.numbers(v)[low:high]...)
	if x, ok := v.(series.Series); ok {
		v = x.Slice(low, high) // moves its origin
	}
	return s.with(v, values)
}

// method declares a method without parameters.
func (s sequence) method(name, help string, returns runtime.Kind, run func(*runtime.Call) (any, error)) runtime.Func {
	return runtime.Func{Name: name, Help: help, Example: s.sample + "." + name + "()", Returns: returns, Run: run}
}

func (s sequence) reductions() []runtime.Func {
	reduce := func(name, help string, least int, f func([]float64) float64) runtime.Func {
		return s.method(name, help, runtime.Number, func(c *runtime.Call) (any, error) {
			x := s.numbers(c.Self())
			if len(x) < least {
				return nil, fmt.Errorf("it needs at least %d values, and there are %d", least, len(x))
			}
			value := f(x)
			if !math.IsNaN(value) {
				return value, nil
			}
			return nil, fmt.Errorf("the values run from %g to %g, so their %s is beyond the range of floating-point numbers",
				floats.Min(x), floats.Max(x), name)
		})
	}
	return []runtime.Func{
		reduce("sum", "The sum of the values.", 0, sum),
		reduce("mean", "The mean of the values.", 1, func(x []float64) float64 { return sum(x) / float64(len(x)) }),
		reduce("variance", "The sample variance, with n - 1 in the denominator.", 2,
			func(x []float64) float64 { return stat.Variance(x, nil) }),
		reduce("min", "The least value.", 1, floats.Min),
		reduce("max", "The greatest value.", 1, floats.Max),
		{
			Name: "quantile", Help: "The value below which a share p lies, interpolated between neighbours as numpy and R do by default.",
			Example: s.sample + ".quantile([0.5, 0.9])",
			Params:  []runtime.Param{{Name: "p", Kind: "number|numbers", Range: bind.Probability, Help: "The share, or several."}},
			Returns: "number|vec",
			Run:     s.quantile,
		},
	}
}

// sum is compensated, except where an infinity would turn that into NaN.
func sum(x []float64) float64 {
	total := floats.SumCompensated(x)
	if !math.IsNaN(total) {
		return total
	}
	return floats.Sum(x)
}

func (s sequence) quantile(c *runtime.Call) (any, error) {
	x := s.numbers(c.Self())
	shares, isList := c.Value("p").([]float64)
	if !isList {
		shares = []float64{c.Float("p")}
	}
	q, err := series.Quantiles(bind.Context(c), x, shares)
	if err != nil || isList {
		return q, err
	}
	return q[0], nil
}

func (s sequence) transforms() []runtime.Func {
	transform := func(name, help string, f func(dst, x []float64) []float64) runtime.Func {
		return s.method(name, help, s.kind, func(c *runtime.Call) (any, error) {
			x := s.numbers(c.Self())
			if err := c.Reserve(8 * int64(len(x))); err != nil {
				return nil, err
			}
			y := f(make([]float64, len(x)), x)
			return s.with(c.Self(), y), noNaN(y)
		})
	}
	return []runtime.Func{
		transform("cumsum", "The running sums.", floats.CumSum),
		transform("diff", "The differences of neighbours, one fewer than the values.", func(dst, x []float64) []float64 {
			if len(x) == 0 {
				return dst
			}
			return floats.SubTo(dst[1:], x[1:], x[:len(x)-1])
		}),
		{
			Name: "slice", Help: "The values from one index up to, but without, another.", Example: s.sample + ".slice(1, 3)",
			Params: []runtime.Param{
				{Name: "from", Kind: runtime.Integer, Range: bind.NonNegative, Help: "The first index."},
				{Name: "to", Kind: runtime.Integer, Range: bind.NonNegative, Optional: true,
					Help: "The index after the last; the end if left out."},
			},
			Returns: s.kind,
			Run: func(c *runtime.Call) (any, error) {
				n := len(s.numbers(c.Self()))
				from, to := c.Int("from"), n
				if c.Has("to") {
					to = c.Int("to")
				}
				if from > to || to > n {
					return nil, fmt.Errorf("from is %d and to is %d; they must be in order and at most the length, %d", from, to, n)
				}
				return s.slice(c.Self(), from, to), nil
			},
		},
		{
			Name: "map", Help: "The results of a function for each value.", Example: s.sample + ".map(math.sqrt)",
			Params:  []runtime.Param{{Name: "fn", Kind: runtime.Callable, Help: "Takes a number and gives a number."}},
			Returns: s.kind,
			Run:     s.mapped,
		},
		{
			Name: "array", Help: "The values as a Tengo array, which takes four times the memory.", Example: s.sample + ".array()",
			Returns: runtime.List,
			Run:     func(c *runtime.Call) (any, error) { return asArray(s.numbers(c.Self())), nil },
		},
	}
}

// asArray is a slice that no script type holds, so it becomes an array.
type asArray []float64

func (s sequence) mapped(c *runtime.Call) (any, error) {
	x, fn := s.numbers(c.Self()), runtime.Arg[*runtime.Function](c, "fn")
	if err := c.Reserve(8 * int64(len(x))); err != nil {
		return nil, err
	}
	y := make([]float64, len(x))
	for i := range x {
		var err error
		if y[i], err = callNumber(c, fn, x[i]); err != nil {
			return nil, fmt.Errorf("at index %d: %w", i, err)
		}
	}
	return s.with(c.Self(), y), nil
}

// callNumber calls a script's function for a number.
func callNumber(c *runtime.Call, fn *runtime.Function, args ...any) (float64, error) {
	if err := c.Context().Err(); err != nil {
		return 0, context.Cause(c.Context())
	}
	v, err := fn.Call(args...)
	if err != nil {
		return 0, err
	}
	x, ok := asNumber(v)
	if !ok || math.IsNaN(x) {
		return 0, fmt.Errorf("the function must give a number, not %s", describe(v))
	}
	return x, nil
}

// asNumber returns the number for which a script value stands. True is 1.
func asNumber(v any) (float64, bool) {
	switch v := v.(type) {
	case float64:
		return v, true
	case int:
		return float64(v), true
	case bool:
		if v {
			return 1, true
		}
		return 0, true
	}
	e, ok := asEstimate(v)
	return e.Value, ok
}

// describe words a script value for an error.
func describe(v any) string {
	switch v := v.(type) {
	case nil:
		return "undefined"
	case string:
		return fmt.Sprintf("the text %.40q", v)
	case []any:
		return "an array"
	case map[string]any, runtime.Record:
		return "a map"
	case []float64:
		return "a vec"
	}
	line, _, _ := strings.Cut(fmt.Sprintf("%.60s", fmt.Sprint(v)), "\n")
	return line
}
