package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/numeric"
)

func searchKeys(optional bool) []runtime.Param {
	return []runtime.Param{
		{Name: "min", Optional: optional, Help: "The lower end of the search."},
		{Name: "max", Optional: optional, Help: "The upper end of the search."},
		{Name: "tolerance", Range: bind.NonNegative, Default: 0, Help: "How closely x must be known; 0 is as closely as floats allow."},
	}
}

// objective remembers the first error of a script's function, which the solvers'
// plain float functions cannot return, and then gives NaN to end the search.
type objective struct {
	call *runtime.Call
	err  error
}

func (o *objective) at(x any) float64 {
	if o.err != nil {
		return math.NaN()
	}
	y, err := callNumber(o.call, runtime.Arg[*runtime.Function](o.call, "fn"), x)
	if err != nil {
		o.err = fmt.Errorf("at x = %s: %w", paramText(x), err)
		return math.NaN()
	}
	return y
}

func (o *objective) failure(err error) error { return cmp.Or(o.err, err) }

func searchRange(c *runtime.Call) (low, high float64, err error) {
	low, high = c.Float("min"), c.Float("max")
	switch {
	case !c.Has("min") || !c.Has("max"):
		return 0, 0, errors.New("give min and max, or start")
	case low >= high:
		return 0, 0, fmt.Errorf("min is %g; it must be less than max, %g", low, high)
	}
	return low, high, nil
}

func solveFunc() runtime.Func {
	return runtime.Func{
		Name: "solve",
		Help: "The x between `min` and `max` at which a function equals a target. " +
			"The function must be on opposite sides of the target at the two ends.",
		Example: "study.solve(func(load) { return erlang.c(10, load) }, {min: 1, max: 9.9, target: 0.2})",
		Params: []runtime.Param{
			{Name: "fn", Kind: runtime.Callable, Help: "Takes a number and gives a number."},
			{Name: "options", Keys: append(searchKeys(false), runtime.Param{Name: "target", Default: 0, Help: "The value to reach."})},
		},
		Returns: runtime.Number,
		Run: func(c *runtime.Call) (any, error) {
			low, high, err := searchRange(c)
			if err != nil {
				return nil, err
			}
			o, target := &objective{call: c}, c.Float("target")
			x, err := numeric.RootWithin(func(x float64) float64 { return o.at(x) - target }, low, high, c.Float("tolerance"))
			if errors.Is(err, numeric.ErrNoRoot) {
				err = fmt.Errorf("the function is %.6g at min and %.6g at max, so it need not reach %g between them",
					o.at(low), o.at(high), target)
			}
			return x, o.failure(err)
		},
	}
}

func minimizeFunc() runtime.Func {
	return runtime.Func{
		Name: "minimize",
		Help: "A local minimum of a function, as a record of `x` and `value`. " +
			"One variable is searched between `min` and `max` by Brent's method, and several from `start` by Nelder and Mead's.",
		Example: "study.minimize(func(trunks) { return trunks + 500 * erlang.b(trunks, 7) }, {min: 1, max: 40})",
		Params: []runtime.Param{
			{Name: "fn", Kind: runtime.Callable,
				Help: "Takes a number, or with `start` a vec, and gives a number; infinity forbids a point."},
			{Name: "options", Keys: append(searchKeys(true),
				runtime.Param{Name: "start", Kind: runtime.Numbers, Optional: true, Help: "The first guess for each variable."})},
		},
		Returns: runtime.Map,
		Run: func(c *runtime.Call) (any, error) {
			o := &objective{call: c}
			if c.Has("start") {
				return minimizeSeveral(c, o)
			}
			low, high, err := searchRange(c)
			if err != nil {
				return nil, err
			}
			x, y, err := numeric.MinimizeWithin(func(x float64) float64 { return o.at(x) }, low, high, c.Float("tolerance"))
			return runtime.Record{{Name: "x", Value: x}, {Name: "value", Value: y}}, o.failure(err)
		},
	}
}

// minimizeSeveral searches in units of the start's size, which makes variables
// of unlike magnitudes alike.
func minimizeSeveral(c *runtime.Call, o *objective) (any, error) {
	start := c.Floats("start")
	if len(start) == 0 || c.Has("min") || c.Has("max") {
		return nil, errors.New("start needs at least one number, and goes without min and max")
	}
	if err := c.Reserve(8 * int64(len(start)) * int64(len(start))); err != nil {
		return nil, err
	}
	point := func(steps []float64) []float64 {
		x := make([]float64, len(start))
		for i, s := range start {
			x[i] = s + steps[i]*cmp.Or(math.Abs(s), 1)
		}
		return x
	}
	cost := func(steps []float64) float64 { return o.at(point(steps)) }
	best, err := numeric.Optimize(bind.Context(c), cost, make([]float64, len(start)), numeric.Search{})
	if err = o.failure(err); err != nil {
		return nil, err
	}
	if !best.Converged {
		c.Warn("the search ran out of steps before it settled")
	}
	return runtime.Record{{Name: "x", Value: point(best.X)}, {Name: "value", Value: best.Value}}, nil
}
