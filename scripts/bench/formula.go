package main

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/vm"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/erlang" //nolint:depguard // expr must call the same solver as the formula does
)

// formula is an expression of trunks and load, with the same in Go.
type formula struct {
	text string
	want func(trunks, load float64) float64
}

func (f formula) name() string { return "Formula `" + f.text + "`" }

func formulas() []formula {
	return []formula{
		{"load / trunks", func(n, a float64) float64 { return a / n }},
		{"(2.5*trunks + 40) / (load + 1) - 0.1*load", func(n, a float64) float64 { return (2.5*n+40)/(a+1) - 0.1*a }},
		{"load > 0.8*trunks ? load - trunks : 0.5*load", func(n, a float64) float64 {
			if a > 0.8*n {
				return a - n
			}
			return 0.5 * a
		}},
		{"load + 2*sqrt(max(load, trunks))", func(n, a float64) float64 { return a + 2*math.Sqrt(max(a, n)) }},
		{"100 * erlang.b(trunks, load)", func(n, a float64) float64 {
			b := 1.0
			for k := range int(n) {
				b = a * b / (float64(k+1) + a*b)
			}
			return 100 * b
		}},
		{"1.2 * host.cost(trunks, load)", func(n, a float64) float64 { return 1.2 * cost(n, a) }},
	}
}

// cost stands for a host's own function. It is cheap, so that the call is what is timed.
func cost(trunks, load float64) float64 { return 30*trunks + 2*load }

// evaluator computes a formula.
type evaluator func(trunks, load float64) (float64, error)

func withTscript(ctx context.Context, text string) (evaluator, error) {
	host := runtime.Module{Name: "host", Funcs: []runtime.Func{{
		Name: "cost", Params: []runtime.Param{{Name: "trunks"}, {Name: "load"}},
		Run: func(c *runtime.Call) (any, error) { return cost(c.Float("trunks"), c.Float("load")), nil },
	}}}
	engine, err := runtime.New(runtime.Options{Modules: append(bindings.Core(), host)})
	if err != nil {
		return nil, err
	}
	f, err := engine.Formula(text, "trunks", "load")
	return func(trunks, load float64) (float64, error) { return f.Eval(ctx, trunks, load) }, err
}

// withExpr returns expr's two quick ways, with the variables in a struct and in a
// map. Both have typed variables and functions, which need no reflection to call,
// and reuse one VM, which unlike a Formula serves only one goroutine.
func withExpr(text string) ([]evaluator, error) {
	type variables struct {
		Trunks float64 `expr:"trunks"`
		Load   float64 `expr:"load"`
	}
	binary := new(func(float64, float64) float64)
	compile := func(env any) (*vm.Program, error) {
		return expr.Compile(strings.NewReplacer("erlang.", "erlang_", "host.", "host_").Replace(text), expr.Env(env), expr.AsFloat64(),
			expr.Function("sqrt", func(a ...any) (any, error) { return math.Sqrt(a[0].(float64)), nil }, new(func(float64) float64)),
			expr.Function("erlang_b", func(a ...any) (any, error) { return erlang.B(a[0].(float64), a[1].(float64)) }, binary),
			expr.Function("host_cost", func(a ...any) (any, error) { return cost(a[0].(float64), a[1].(float64)), nil }, binary))
	}
	fields, entries := &variables{}, map[string]any{"trunks": 0.0, "load": 0.0}
	onFields, err := compile(fields)
	if err != nil {
		return nil, err
	}
	onEntries, err := compile(entries)
	var reused vm.VM
	run := func(program *vm.Program, env any) (float64, error) {
		result, err := reused.Run(program, env)
		x, _ := result.(float64)
		return x, err
	}
	return []evaluator{func(trunks, load float64) (float64, error) {
		fields.Trunks, fields.Load = trunks, load
		return run(onFields, fields)
	}, func(trunks, load float64) (float64, error) {
		entries["trunks"], entries["load"] = trunks, load
		return run(onEntries, entries)
	}}, err
}

// formulaLine times the evaluators in turns, and compares with the faster of expr's.
func (b *bench) formulaLine(ctx context.Context, f formula) (string, error) {
	ours, err := withTscript(ctx, f.text)
	if err != nil {
		return "", err
	}
	theirs, err := withExpr(f.text)
	if err != nil {
		return "", err
	}
	var times [3][]float64
	for range b.runs {
		for i, eval := range []evaluator{ours, theirs[0], theirs[1]} {
			seconds, err := f.time(eval, 500_000)
			if err != nil {
				return "", err
			}
			times[i] = append(times[i], seconds)
		}
	}
	r := row{name: f.name(), peer: peer{name: "expr"}, target: 1}
	return compare(r, usage{seconds: median(times[0])}, min(median(times[1]), median(times[2]))), nil
}

// time returns the seconds of one evaluation, over n with changing values, and checks their sum.
func (f formula) time(eval evaluator, n int) (float64, error) {
	load := func(i int) float64 { return 5 + float64(i%64)/10 }
	var got, want float64
	start := time.Now()
	for i := range n {
		x, err := eval(10, load(i))
		if err != nil {
			return 0, err
		}
		got += x
	}
	seconds := time.Since(start).Seconds()
	for i := range n {
		want += f.want(10, load(i))
	}
	if !near(got, want, 1e-10) {
		return 0, fmt.Errorf("the results sum to %v; it should be %v", got, want)
	}
	return seconds / float64(n), nil
}
