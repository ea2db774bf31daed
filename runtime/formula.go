package runtime

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/numeric"
	"github.com/tscript/tscript/runtime/internal/source"
)

// Formula is a compiled expression of named numbers. It may be evaluated from
// many goroutines at once.
//
// In a formula every number is a float, so 7/10 is 0.7; a whole float serves as
// an index or a count. Every module is there without an import, and functions
// such as pow, sqrt, exp, log, min and max need no prefix. The operator ^ is
// refused. Statements may come before the final expression.
type Formula struct {
	engine  *Engine
	files   *source.Set
	code    *compile.Code
	params  []string
	fast    *numeric.Formula // nil unless the formula is purely numeric
	threads sync.Pool
	directs sync.Pool
	pace    atomic.Int32 // of the functions that fast calls by their Run
}

// formulaThread is a thread that has run the formula's definition.
type formulaThread struct {
	*machine.Thread
	function tengo.Object
}

// Formula compiles an expression of the named variables. A mistake that shows
// without running, such as an unknown function or key, is an [*Error] here.
func (e *Engine) Formula(expression string, variables ...string) (*Formula, error) {
	f := &Formula{engine: e, files: &source.Set{}, params: slices.Clone(variables)}
	for i, name := range variables {
		if !isIdentifier(name) || slices.Contains(variables[:i], name) {
			message := fmt.Sprintf("%q cannot name a variable: it is no identifier, or is given twice", name)
			return nil, &Error{Position: Position{File: formulaFile}, Message: message}
		}
	}
	names := e.formulaNames()
	config := e.config(f.files, names.predeclared)
	config.Formula, config.Params = true, f.params
	var err error
	if f.code, err = compile.Compile(config, compile.State{}, formulaFile, []byte(expression)); err != nil {
		return nil, placed(f.files, err)
	}
	for _, use := range f.code.Uses {
		problems := e.checkUse(use)
		if problems != nil {
			return nil, placed(f.files, problems[0])
		}
	}
	body := source.Statements(f.code.Tree)
	if len(body) == 1 {
		f.fast = numeric.Compile(body[0].(*parser.ExprStmt).Expr, f.params, names)
	}
	return f, nil
}

const (
	formulaFile = "formula"
	formulaSeed = 1
)

// Eval computes the formula for one value of each variable. True and false count
// as 1 and 0. Division by zero and a result that is not a number are errors.
// Warnings go to the engine's Warn, and every evaluation starts from the seed 1.
func (f *Formula) Eval(ctx context.Context, values ...float64) (float64, error) {
	if f.fast != nil && len(values) == len(f.params) && ctx.Err() == nil && !slices.ContainsFunc(values, math.IsNaN) {
		if f.fast.Pure {
			if x, ok := f.fast.Eval(values); ok {
				return x, nil
			}
		} else if f.pace.Load() == quick {
			return f.evalDirect(ctx, values)
		}
	}
	return f.interpret(ctx, values, machine.NewRandom(formulaSeed), nil)
}

func (f *Formula) newRun() *run {
	r := f.engine.newRun(f.files, &f.engine.output)
	r.floats = true
	return r
}

func (f *Formula) arguments(values []float64) ([]tengo.Object, error) {
	if len(values) != len(f.params) {
		return nil, fmt.Errorf("the formula has %d variables, but got %d values", len(f.params), len(values))
	}
	args := make([]tengo.Object, len(values))
	for i, x := range values {
		if math.IsNaN(x) {
			return nil, fmt.Errorf("the value of %s is not a number", f.params[i])
		}
		args[i] = &tengo.Float{Value: x}
	}
	return args, nil
}

// interpret evaluates the formula on the VM, after the calls that were made directly.
func (f *Formula) interpret(ctx context.Context, values []float64, random machine.Random, made []outcome) (float64, error) {
	args, err := f.arguments(values)
	if err != nil {
		return 0, placed(f.files, source.Mark(err, ErrInput))
	}
	t, _ := f.threads.Get().(*formulaThread)
	if t == nil {
		t = &formulaThread{Thread: machine.NewThread(f.code.Constants, nil, f.code.Slots())}
	}
	r, start := f.newRun(), time.Now()
	r.made = made
	var x float64
	done, err := r.execute(ctx, t.Thread, random, func() (err error) {
		if t.function == nil {
			if t.function, err = t.Main(f.code.Main); err != nil {
				return err
			}
		}
		result, err := t.Call(parser.NoPos, t.function, args)
		if err == nil {
			x, err = f.number(result)
		}
		return err
	})
	if done {
		f.threads.Put(t)
	}
	if !done || r.watched.Load() {
		f.pace.Store(slow)
	} else if err == nil && time.Since(start) < quickTime {
		f.pace.CompareAndSwap(untried, quick)
	}
	if err != nil {
		return 0, err
	}
	return x, nil
}

func (f *Formula) number(result tengo.Object) (float64, error) {
	x, ok := machine.Number(result)
	switch {
	case result == tengo.TrueValue:
		return 1, nil
	case result == tengo.FalseValue:
		return 0, nil
	case ok && !math.IsNaN(x):
		return x, nil
	}
	body := source.Statements(f.code.Tree)
	return 0, source.Errorf(body[len(body)-1].Pos(), "the formula gives %s, not a number", machine.Describe(result))
}
