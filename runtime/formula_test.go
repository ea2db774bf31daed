package runtime_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/runtime"
)

func TestFormulas(t *testing.T) {
	e := newEngine(runtime.Options{})
	for expression, want := range map[string]float64{
		"7/10":                                  0.7,
		"x % 2 + time":                          1.5 + 4,
		"pow(x, 2) + sqrt(time) + max(1, x, 2)": 12.25 + 2 + 3.5,
		"[10, 20, 30][time/2]":                  30,
		"len([1]) / len([1, 2])":                0.5,
		"enum.at([4, 5], time - 3)":             5,
		"len(range(0, time))":                   4,
		"x > 3 && time < 5":                     1,
		"time - 4 ? 1 : 2":                      2,
		"time - 4 || 9":                         9,
		"2 * (0 || 9)":                          18,
		"math.floor(x) * math.pi":               3 * math.Pi,
		"host.scale(x, {times: time})":          28,
		"f := func(n) { return n/2 }; f(1)":     0.5,
	} {
		f, err := e.Formula(expression, "x", "time")
		if err != nil {
			t.Errorf("%s: %v", expression, err)
		} else if got, err := f.Eval(t.Context(), 3.5, 4); err != nil || got != want {
			t.Errorf("%s = %v, %v; want %v", expression, got, err, want)
		}
	}
}

func TestFormulaErrors(t *testing.T) {
	e := newEngine(runtime.Options{})
	for expression, want := range map[string]string{
		"x^2": "pow(x, y)", "y": `unknown name "y"`, "host.hlaf(x)": `did you mean "half"?`, "": "must end in an expression",
		"x +": "syntax error", "host.scale(x, {bi: 1})": "unknown key", "010": "octal", "ln(x)": "logarithm is log",
		"x // caf\xe9": "as UTF-8",
	} {
		_, err := e.Formula(expression, "x")
		wantError(t, err, want)
	}
	for expression, want := range map[string]string{
		"1/x": "division by zero", "sqrt(x - 1)": "sqrt: the result is not a number", "host.half(x - 1)": "x is -1",
		`"text"`: "not a number", "[1][x + 0.5]": "whole number", "exp(1000) * x": "not a number",
	} {
		_, err := must(e.Formula(expression, "x")).Eval(t.Context(), 0)
		if failure(t, err, want).Line != 1 {
			t.Errorf("%s: %v has no position", expression, err)
		}
	}
	f := must(e.Formula("x", "x"))
	_, err := f.Eval(t.Context())
	wantError(t, err, "1 variables, but got 0")
	_, err = f.Eval(t.Context(), math.NaN())
	wantError(t, err, "x is not a number")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := f.Eval(ctx, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if x, err := f.Eval(t.Context(), 2); x != 2 {
		t.Errorf("after the errors: %v, %v", x, err)
	}
}

func randomExpression(r *rand.Rand, depth int) string {
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	if depth == 0 {
		return pick("a", "b", "0", "1", "2.5", "7", "pi", "1e308")
	}
	sub := func() string { return randomExpression(r, r.IntN(depth)) }
	switch r.IntN(8) {
	case 0:
		return pick("-", "!", "sqrt", "log", "math.sqrt", "floor", "host.half") + "(" + sub() + ")"
	case 1:
		return pick("pow", "min", "max", "math.min", "math.max") + "(" + sub() + ", " + sub() + ")"
	case 2:
		return "(" + sub() + " ? " + sub() + " : " + sub() + ")"
	case 3:
		return "(" + sub() + pick(" < ", " >= ", " == ", " != ", " && ", " || ") + sub() + ")"
	}
	return "(" + sub() + pick(" + ", " - ", " * ", " / ", " % ") + sub() + ")"
}

// A leading statement keeps a formula on the VM.
func TestFastFormulasAgreeWithTheVM(t *testing.T) {
	e, r := newEngine(runtime.Options{}), rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		expression := randomExpression(r, 4)
		a, b := float64(r.IntN(5)-2), r.NormFloat64()
		var got [2]string
		for i, prefix := range []string{"", "unused := 0; "} {
			x, err := must(e.Formula(prefix+expression, "a", "b")).Eval(t.Context(), a, b)
			got[i] = fmt.Sprint(x+0, err != nil)
		}
		if got[0] != got[1] {
			t.Errorf("%s at %v, %v: closures give %s, the VM %s", expression, a, b, got[0], got[1])
		}
	}
}

func BenchmarkFormula(b *testing.B) {
	for name, expression := range map[string]string{"numeric": "a*b + sqrt(c)", "vm": "[a*b][0] + sqrt(c)"} {
		b.Run(name, func(b *testing.B) {
			f := must(newEngine(runtime.Options{}).Formula(expression, "a", "b", "c"))
			for b.Loop() {
				must(f.Eval(b.Context(), 1, 2, 3))
			}
		})
	}
}

// FuzzFormula looks for a fault in either compiler, or a formula on which they differ.
func FuzzFormula(f *testing.F) {
	for _, seed := range []string{
		"a*b + sqrt(a)", "a < b && !a ? -a % 2 : max(a, b, 1e3)", "math.pow(a, 2) / host.half(b)", "[a, b][1] == +pi || 0x10",
	} {
		f.Add(seed, 2.0, -0.5)
	}
	e := newEngine(runtime.Options{Limits: runtime.Limits{Memory: 4 << 20, Time: 50 * time.Millisecond, Source: 4096}})
	f.Fuzz(func(t *testing.T, expression string, a, b float64) {
		var got [2]string
		for i, prefix := range []string{"", "0; "} {
			var x float64
			formula, err := e.Formula(prefix+expression, "a", "b")
			compiled := err == nil
			if compiled {
				x, err = formula.Eval(t.Context(), a, b)
			}
			var typed *runtime.Error
			if math.IsNaN(x) || err != nil &&
				(!errors.As(err, &typed) || strings.Contains(typed.Message, "internal error") && !strings.Contains(expression, "panic")) {
				t.Fatalf("got %v, %v", x, err)
			}
			if !compiled || errors.Is(err, runtime.ErrLimit) {
				return
			}
			got[i] = fmt.Sprint(x+0, err != nil)
		}
		if got[0] != got[1] {
			t.Errorf("closures give %s, the VM %s", got[0], got[1])
		}
	})
}
