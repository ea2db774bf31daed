// Package numeric compiles a purely numeric formula to Go closures, which run
// several times faster than the VM.
//
// It handles only the cases that succeed. Whenever a formula would fail, Eval
// says so without saying why, and the caller asks the VM, so that errors have
// one source.
package numeric

import (
	"math"
	"slices"
	"sync"

	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"
)

// Func is a function, called with the evaluation of the frame. It
// returns false where the VM would give an error, or anything but a number.
type Func func(evaluation any, args []float64) (float64, bool)

// Names resolves what a formula does not define. Module is "" for a bare name.
type Names interface {
	Constant(module, name string) (float64, bool)
	Function(module, name string, arguments int, site parser.Pos) (fn Func, pure bool)
}

// Frame holds the variables, then the arguments of each call.
type Frame struct {
	slots      []float64
	failed     bool
	evaluation any
}

type (
	number    func(*Frame) float64
	condition func(*Frame) bool
)

// Formula is a compiled formula, safe for concurrent use.
type Formula struct {
	// Pure tells that no function has effects, or needs an evaluation.
	Pure   bool
	root   number
	slots  int
	frames sync.Pool
}

// Compile returns nil if the expression is not purely numeric.
func Compile(x parser.Expr, params []string, names Names) *Formula {
	c := &compiler{params: params, names: names, slots: len(params)}
	root := c.truthOrNumber(x)
	if c.unsupported {
		return nil
	}
	f := &Formula{Pure: !c.impure, root: root, slots: c.slots}
	f.frames.New = func() any { return f.NewFrame(nil) }
	return f
}

// NewFrame returns room for one evaluation at a time.
func (f *Formula) NewFrame(evaluation any) *Frame {
	return &Frame{slots: make([]float64, f.slots), evaluation: evaluation}
}

// Eval computes a pure formula, or returns false.
func (f *Formula) Eval(args []float64) (x float64, ok bool) {
	frame := f.frames.Get().(*Frame)
	x, ok = f.EvalIn(frame, args)
	f.frames.Put(frame)
	return x, ok
}

// EvalIn computes any formula, or returns false.
func (f *Formula) EvalIn(frame *Frame, args []float64) (x float64, ok bool) {
	defer func() {
		if !ok {
			_ = recover() // a function's panic is a failure too
		}
	}()
	copy(frame.slots, args)
	frame.failed = false
	x = f.root(frame)
	return x, !frame.failed && !math.IsNaN(x)
}

type compiler struct {
	params      []string
	names       Names
	slots       int
	unsupported bool
	impure      bool
}

// truthOrNumber compiles the whole formula, whose true is 1 and false 0.
func (c *compiler) truthOrNumber(x parser.Expr) number {
	if !isBoolean(x) {
		return c.number(x)
	}
	test := c.condition(x)
	return func(f *Frame) float64 {
		if test(f) {
			return 1
		}
		return 0
	}
}

// qualified splits name or module.name, unless a parameter hides the module.
func (c *compiler) qualified(x parser.Expr) (module, name string, ok bool) {
	switch x := x.(type) {
	case *parser.Ident:
		return "", x.Name, !slices.Contains(c.params, x.Name)
	case *parser.SelectorExpr:
		if id, ok := x.Expr.(*parser.Ident); ok {
			return id.Name, x.Sel.(*parser.StringLit).Value, !slices.Contains(c.params, id.Name)
		}
	}
	return "", "", false
}

func constant(x float64) number { return func(*Frame) float64 { return x } }

func (c *compiler) number(x parser.Expr) number {
	switch x := x.(type) {
	case *parser.IntLit:
		return constant(float64(x.Value))
	case *parser.FloatLit:
		return constant(x.Value)
	case *parser.ParenExpr:
		return c.number(x.Expr)
	case *parser.Ident:
		i := slices.Index(c.params, x.Name)
		if i >= 0 {
			return func(f *Frame) float64 { return f.slots[i] }
		}
	case *parser.UnaryExpr:
		if x.Token == token.Add {
			return c.number(x.Expr)
		}
		a := c.number(x.Expr)
		if x.Token == token.Sub {
			return func(f *Frame) float64 { return -a(f) }
		}
	case *parser.BinaryExpr:
		n := arithmetic(x.Token, c.number(x.LHS), c.number(x.RHS))
		if n != nil {
			return n
		}
	case *parser.CondExpr:
		test, yes, no := c.condition(x.Cond), c.number(x.True), c.number(x.False)
		return func(f *Frame) float64 {
			if test(f) {
				return yes(f)
			}
			return no(f)
		}
	case *parser.CallExpr:
		return c.call(x)
	}
	if module, name, ok := c.qualified(x); ok {
		if value, ok := c.names.Constant(module, name); ok {
			return constant(value)
		}
	}
	c.unsupported = true
	return nil
}

func arithmetic(op token.Token, a, b number) number {
	divisor := func(f *Frame) float64 {
		y := b(f)
		f.failed = f.failed || y == 0
		return y
	}
	switch op {
	case token.Add:
		return func(f *Frame) float64 { return a(f) + b(f) }
	case token.Sub:
		return func(f *Frame) float64 { return a(f) - b(f) }
	case token.Mul:
		return func(f *Frame) float64 { return a(f) * b(f) }
	case token.Quo:
		return func(f *Frame) float64 { return a(f) / divisor(f) }
	case token.Rem:
		return func(f *Frame) float64 { return math.Mod(a(f), divisor(f)) }
	}
	return nil
}

func (c *compiler) call(x *parser.CallExpr) number {
	var fn Func
	if module, name, ok := c.qualified(x.Func); ok && !x.Ellipsis.IsValid() {
		var pure bool
		fn, pure = c.names.Function(module, name, len(x.Args), x.Func.Pos())
		c.impure = c.impure || !pure
	}
	c.unsupported = c.unsupported || fn == nil
	start, end := c.slots, c.slots+len(x.Args)
	c.slots = end
	args := make([]number, len(x.Args))
	for i, arg := range x.Args {
		args[i] = c.number(arg)
	}
	return func(f *Frame) float64 {
		for i, arg := range args {
			f.slots[start+i] = arg(f)
		}
		if f.failed {
			return 0
		}
		y, ok := fn(f.evaluation, f.slots[start:end:end])
		f.failed = !ok
		return y
	}
}
