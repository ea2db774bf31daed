package bindings

import (
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
)

func studyModule() runtime.Module {
	return runtime.Module{
		Name:  "study",
		Help:  "Parameters, sweeps, searches and checks for study scripts.",
		Funcs: []runtime.Func{paramFunc(), sweepFunc(), solveFunc(), minimizeFunc(), expectFunc(), warnFunc(), attemptFunc(), failFunc()},
	}
}

func warnFunc() runtime.Func {
	return runtime.Func{
		Name: "warn", Help: "Raises a warning, as a module would.",
		Example: `study.warn("the trace covers only one day")`,
		Params:  []runtime.Param{{Name: "message", Kind: runtime.Text, Help: "What is doubtful."}},
		Returns: runtime.Nothing,
		Run: func(c *runtime.Call) (any, error) {
			c.Warn(c.Text("message"))
			return nil, nil
		},
	}
}

func expectFunc() runtime.Func {
	bound := func(name, help string) runtime.Param {
		return runtime.Param{Name: name, Kind: "number|numbers", Range: bind.AnyNumber, Optional: true, Help: help}
	}
	return runtime.Func{
		Name: "expect",
		Help: "Stops the study with an error unless a result is as expected. " +
			"Give a condition and a text, or a number and its bounds. Every number of a list must meet them, " +
			"and a bound may be a list too.",
		Example: "study.expect(erlang.b(10, 7) < 0.1, \"ten trunks are enough\")\n" +
			`study.expect(erlang.b(10, 7), {near: 0.0787, tolerance: 0.001, what: "blocking"})`,
		Params: []runtime.Param{
			{Name: "got", Kind: "bool|number|numbers", Range: bind.AnyNumber, Help: "A condition, a number or a list of numbers."},
			{Name: "want", Kind: "text|number|map", Optional: true,
				Help: "What the condition says, the number that is expected, or the bounds.", Keys: []runtime.Param{
					bound("near", "The expected value."),
					{Name: "tolerance", Single: true, Range: bind.NonNegative, Default: 1e-9,
						Help: "The allowed distance from `near`, as a share of it."},
					{Name: "within", Single: true, Range: bind.NonNegative, Default: 0,
						Help: "The allowed distance from `near`, if that is more."},
					bound("at_least", "The least value allowed."),
					bound("at_most", "The greatest value allowed."),
					{Name: "what", Kind: runtime.Text, Default: "the value", Help: "What the error calls the number."},
				}},
		},
		Returns: runtime.Nothing,
		Run:     expect,
	}
}

func expect(c *runtime.Call) (any, error) {
	if holds, ok := c.Value("got").(bool); ok {
		switch {
		case holds:
			return nil, nil
		case c.Text("want") != "":
			return nil, errors.New("it does not hold that " + c.Text("want"))
		case c.Has("what"):
			return nil, errors.New("it does not hold that " + c.Text("what"))
		}
		return nil, errors.New("the condition does not hold")
	}
	got, _ := asOperand(c.Value("got"))
	bounds := map[string]any{"near": c.Value("near"), "at_least": c.Value("at_least"), "at_most": c.Value("at_most")}
	if x, ok := c.Value("want").(float64); ok {
		bounds["near"] = x
	}
	checked := false
	for _, name := range []string{"near", "at_least", "at_most"} {
		want, given := asOperand(bounds[name])
		if given {
			checked = true
			if err := compareAll(c, name, got, want); err != nil {
				return nil, err
			}
		}
	}
	if !checked || len(got.values) == 0 {
		return nil, errors.New("there is nothing to check: give numbers, with near, at_least or at_most")
	}
	return nil, nil
}

func compareAll(c *runtime.Call, bound string, got, want operand) error {
	if want.step == 1 && len(want.values) != len(got.values) {
		return fmt.Errorf("%s has %d numbers, and there are %d to check", bound, len(want.values), len(got.values))
	}
	for i, x := range got.values {
		y, what := want.values[i*want.step], c.Text("what")
		if got.step == 1 {
			what = fmt.Sprintf("%s at index %d", what, i)
		}
		allowed := max(c.Float("within"), c.Float("tolerance")*min(math.Abs(y), math.MaxFloat64))
		switch {
		case bound == "at_least" && x < y:
			return fmt.Errorf("%s is %.9g; it should be at least %.9g", what, x, y)
		case bound == "at_most" && x > y:
			return fmt.Errorf("%s is %.9g; it should be at most %.9g", what, x, y)
		case bound == "near" && x != y && !(math.Abs(x-y) <= allowed):
			return fmt.Errorf("%s is %.9g; it should be within %.3g of %.9g", what, x, allowed, y)
		}
	}
	return nil
}
