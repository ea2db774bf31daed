package bindings

import (
	"errors"
	"fmt"

	"github.com/tscript/tscript/runtime"
)

func attemptFunc() runtime.Func {
	return runtime.Func{
		Name: "attempt",
		Help: "Calls a function, and gives its `value`, its `failure` (an error's text, or undefined) " +
			"and its `warnings` as a list of texts. " +
			"These are not shown, so the study must pass them on in its own words. A cancellation or a limit still ends the run. " +
			"The function may read outer variables but not change them.",
		Example: "study.attempt(func() { return erlang.b(10, 7) }).value",
		Params: []runtime.Param{
			{Name: "fn", Kind: runtime.Callable, Help: "Takes no arguments."},
			{Name: "options", Keys: []runtime.Param{
				{Name: "catch", Kind: runtime.Bool, Default: true, Help: "With false, an error ends the run as usual."},
			}},
		},
		Returns: runtime.Map,
		Run:     runAttempt,
	}
}

func failFunc() runtime.Func {
	return runtime.Func{
		Name:    "fail",
		Help:    "Ends the run with an error in the study's own words, as for a parameter that makes no sense.",
		Example: "study.attempt(func() { study.fail(\"give a trace or a rate, not both\") }).failure",
		Params:  []runtime.Param{{Name: "message", Kind: runtime.Text, Help: "What is wrong, and what to do."}},
		Returns: runtime.Nothing,
		Run:     func(c *runtime.Call) (any, error) { return nil, errors.New(c.Text("message")) },
	}
}

func runAttempt(c *runtime.Call) (any, error) {
	fn := runtime.Arg[*runtime.Function](c, "fn")
	if fn.Params() > 0 {
		return nil, fmt.Errorf("fn has %d parameters; it must have none", fn.Params())
	}
	ctx := c.Context()
	outcome, err := fn.Isolate(c.Workers()).Call(ctx, c.Seed())
	if err != nil && (!c.Bool("catch") || ctx.Err() != nil || errors.Is(err, runtime.ErrLimit)) {
		_ = c.Replay(runtime.Outcome{Output: outcome.Output}) // the function's error matters more than one of the output
		return nil, err
	}
	warnings := []any{}
	for _, w := range outcome.Warnings {
		warnings = append(warnings, w.Message)
	}
	result := runtime.Record{
		{Name: "value", Value: outcome.Value}, {Name: "failure", Value: errorText(err)}, {Name: "warnings", Value: warnings},
	}
	return result, c.Replay(runtime.Outcome{Output: outcome.Output})
}

// errorText is an error's message without its place in the script, or nil for no error.
func errorText(err error) any {
	var placed *runtime.Error
	switch {
	case errors.As(err, &placed):
		return placed.Message
	case err != nil:
		return err.Error()
	}
	return nil
}
