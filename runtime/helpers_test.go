package runtime_test

import (
	"cmp"
	"errors"
	"strings"
	"testing"

	"github.com/tscript/tscript/runtime"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var errHost = errors.New("the host says no")

// hostModule has one function for each way in which Go meets a script.
func hostModule() runtime.Module {
	fn := runtime.Param{Name: "fn", Kind: runtime.Callable}
	return runtime.Module{Name: "host", Help: "For tests.", Funcs: []runtime.Func{{
		Name: "scale", Help: "Multiplies. Nothing more.", Example: "host.scale(2, {by: 3})",
		Params: []runtime.Param{{Name: "x", Range: "[0, inf)", Help: "A number."}, {Name: "options", Keys: []runtime.Param{
			{Name: "by", Default: 2, Range: "(0, 10]"},
			{Name: "times", Kind: runtime.Integer, Default: 1},
			{Name: "method", Choices: []string{"exact", "rough"}, Default: "exact"},
		}}},
		Run: func(c *runtime.Call) (any, error) {
			if c.Text("method") == "rough" {
				c.Warn("this is rough")
			}
			return c.Float("x") * c.Float("by") * float64(c.Int("times")), nil
		},
	}, {
		Name: "half", Params: []runtime.Param{{Name: "x", Range: "[0, inf)"}},
		Numeric: func(x []float64) (float64, error) { return x[0] / 2, nil },
	}, {
		Name: "echo", Params: []runtime.Param{{Name: "v", Kind: runtime.Any}},
		Run: func(c *runtime.Call) (any, error) { return c.Value("v"), nil },
	}, {
		Name: "record",
		Run: func(*runtime.Call) (any, error) {
			return runtime.Record{{Name: "z", Value: 1.0 / 3}, {Name: "a", Value: []int{1, 2}}}, nil
		},
	}, {
		Name: "input", Input: true,
		Params: []runtime.Param{{Name: "name", Kind: runtime.Text}, {Name: "more", Kind: runtime.Any, Variadic: true}},
		Run: func(c *runtime.Call) (any, error) {
			v, _ := c.Input(c.Text("name"))
			return v, nil
		},
	}, {
		Name: "apply", Params: []runtime.Param{fn, {Name: "args", Kind: runtime.Any, Variadic: true}},
		Run: func(c *runtime.Call) (any, error) {
			return runtime.Arg[*runtime.Function](c, "fn").Call(c.List("args")...)
		},
	},
		{Name: "parallel", Params: []runtime.Param{fn}, Run: parallel},
		{Name: "seed", Run: func(c *runtime.Call) (any, error) { return c.Seed() >> 1, nil }},
		{Name: "fail", Run: func(*runtime.Call) (any, error) { return nil, errHost }},
		{Name: "panic", Run: func(*runtime.Call) (any, error) { panic("boom") }},
	}}
}

// parallel calls fn(0), ..., fn(7) at once.
func parallel(c *runtime.Call) (any, error) {
	isolated := runtime.Arg[*runtime.Function](c, "fn").Isolate(1)
	outcomes, errs, done := make([]runtime.Outcome, 8), make([]error, 8), make(chan bool)
	for i := range outcomes {
		go func() {
			outcomes[i], errs[i] = isolated.Call(c.Context(), uint64(i), i)
			done <- true
		}()
	}
	for range outcomes {
		<-done
	}
	var values []any
	for i, o := range outcomes {
		if err := errors.Join(c.Replay(o), errs[i]); err != nil {
			return nil, err
		}
		values = append(values, o.Value)
	}
	return values, nil
}

func newEngine(options runtime.Options) *runtime.Engine {
	options.Limits.Time = cmp.Or(options.Limits.Time, -1) // a busy machine fails no test
	options.Modules = append(options.Modules, hostModule())
	return must(runtime.New(options))
}

// eval returns what a prompt would print for the code.
func eval(t *testing.T, e *runtime.Engine, code string) (string, []runtime.Warning, error) {
	t.Helper()
	var out strings.Builder
	reply, err := e.NewSession(runtime.Output(&out)).Eval(t.Context(), "test", code)
	return out.String() + reply.Text, reply.Warnings, err
}

func run(t *testing.T, e *runtime.Engine, code string) (runtime.Result, error) {
	t.Helper()
	program, err := e.Compile("test.tengo", []byte(code))
	if err != nil {
		return runtime.Result{}, err
	}
	return program.Run(t.Context(), nil)
}

// failure returns err as an *Error whose message holds want.
func failure(t *testing.T, err error, want string) *runtime.Error {
	t.Helper()
	var e *runtime.Error
	if !errors.As(err, &e) || !strings.Contains(e.Message, want) {
		t.Fatalf("got the error %.300v, want one with %q", err, want)
	}
	return e
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	_ = failure(t, err, want) // it has made the check
}
