package runtime

import (
	"context"
	"fmt"
	"slices"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

// rehearsal binds the literal arguments of a call, which is never made.
type rehearsal struct {
	call     *Call
	mistakes []*source.Error
}

// checkValues finds the arguments and keys that a call lacks, and the literals that
// its parameters refuse.
func (e *Engine) checkValues(use compile.Use) []*source.Error {
	m := e.modules[use.Module]
	if m == nil || use.Call == nil || use.Call.Ellipsis.IsValid() {
		return nil
	}
	f := findFunction(m.funcs, use.Member)
	if f == nil {
		return nil
	}
	thread := &machine.Thread{Setting: machine.Setting{Ctx: context.Background(), Memory: machine.NewMeter(e.options.Limits.Memory)}}
	r := rehearsal{call: &Call{bridge: bridge{engine: e, thread: thread}, fn: f, args: make([]argument, len(f.flat))}}
	for i, p := range f.params {
		switch {
		case p.Variadic:
		case i < len(use.Call.Args):
			r.argument(p, use.Call.Args[i])
		default:
			r.bind(p, tengo.UndefinedValue, use.Pos)
		}
	}
	return r.mistakes
}

func (r *rehearsal) bind(p *param, o tengo.Object, pos parser.Pos) {
	if err := r.call.bindOne(p, o); err != nil {
		r.mistakes = append(r.mistakes, &source.Error{Pos: pos, Err: fmt.Errorf("%s: %w", r.call.fn.name, err)})
	}
}

func (r *rehearsal) argument(p *param, x parser.Expr) {
	options, isMap := x.(*parser.MapLit)
	if isMap && p.Keys != nil {
		r.keys(p, options)
	}
	o := constant(x)
	if o != nil {
		r.bind(p, o, x.Pos())
	}
}

func (r *rehearsal) keys(p *param, options *parser.MapLit) {
	missing := slices.Clone(p.keys)
	for _, element := range options.Elements {
		key, err := p.key(element.Key)
		if err != nil {
			missing = nil // it may be one of them, misspelt
			continue
		}
		missing = slices.DeleteFunc(missing, func(other *param) bool { return other == key })
		r.argument(key, element.Value)
	}
	for _, key := range missing {
		r.bind(key, tengo.UndefinedValue, options.LBrace)
	}
}

// constant returns the value of a literal number, text or truth value, or nil.
func constant(x parser.Expr) tengo.Object {
	switch x := x.(type) {
	case *parser.IntLit:
		return &tengo.Int{Value: x.Value}
	case *parser.FloatLit:
		return &tengo.Float{Value: x.Value}
	case *parser.StringLit:
		return &tengo.String{Value: x.Value}
	case *parser.BoolLit:
		return machine.Bool(x.Value)
	case *parser.UnaryExpr:
		operand := constant(x.Expr)
		if operand != nil && x.Token == token.Sub {
			negated, _ := (&tengo.Int{}).BinaryOp(token.Sub, operand) // nil unless it is a number
			return negated
		}
	}
	return nil
}
