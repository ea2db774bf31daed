package runtime

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// function is a declared function as scripts see it.
type function struct {
	tengo.ObjectImpl
	engine *Engine
	decl   Func
	name   string       // with its module or type
	params []*param     // positional
	flat   []*param     // positional and keys, by slot
	self   *value       // a method's value, which stays booked while the method is held
	host   bool         // it may keep memory of the host's own; see Module.Pure
	body   tengo.Object // the script function, in a module written in Tengo
}

func (e *Engine) newFunction(owner string, decl Func) (*function, error) {
	if !isIdentifier(decl.Name) {
		return nil, errors.New("the name must be an identifier")
	}
	f := &function{engine: e, decl: decl, name: strings.TrimPrefix(owner+"."+decl.Name, ".")}
	var err error
	if f.params, err = f.addParams(decl.Params); err != nil {
		return nil, err
	}
	for i, p := range f.params {
		if p.Variadic && i < len(f.params)-1 {
			return nil, fmt.Errorf("parameter %q is variadic but not the last", p.Name)
		}
		trailingOptions := decl.Run != nil && i == len(f.params)-1 && p.Keys != nil && !p.required()
		if decl.Numeric != nil && !trailingOptions && (!p.takesOneNumber() || p.Optional) {
			return nil, fmt.Errorf("parameter %q must be a number that is required or has a default, as Numeric is set", p.Name)
		}
	}
	return f, nil
}

func (f *function) addParams(decls []Param) ([]*param, error) {
	params := make([]*param, len(decls))
	for i, decl := range decls {
		if f.slot(decl.Name) >= 0 {
			return nil, fmt.Errorf("parameter %q is declared twice", decl.Name)
		}
		p, err := newParam(decl, len(f.flat))
		if err != nil {
			return nil, fmt.Errorf("parameter %q: %w", decl.Name, err)
		}
		params[i], f.flat = p, append(f.flat, p)
		if p.keys, err = f.addParams(decl.Keys); err != nil {
			return nil, err
		}
	}
	return params, nil
}

func (f *function) slot(name string) int {
	return slices.IndexFunc(f.flat, func(p *param) bool { return p.Name == name })
}

func findFunction(funcs []*function, name string) *function {
	for _, f := range funcs {
		if f.decl.Name == name {
			return f
		}
	}
	return nil
}

func functionNames(funcs []*function) []string {
	names := make([]string, len(funcs))
	for i, f := range funcs {
		names[i] = f.decl.Name
	}
	return names
}

func isIdentifier(name string) bool {
	for i, r := range name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return false
		}
	}
	return name != "" && token.Lookup(name) == token.Ident
}

func (f *function) Name() string     { return f.name }
func (f *function) TypeName() string { return "builtin-function:" + f.name }
func (f *function) String() string   { return "<function " + f.name + ">" }
func (*function) CanCall() bool      { return true }

// Invoke checks the arguments and runs the function.
func (f *function) Invoke(t *machine.Thread, site parser.Pos, args []tengo.Object) (tengo.Object, error) {
	c := &Call{bridge: bridge{engine: f.engine, thread: t, site: site}, fn: f, args: make([]argument, len(f.flat))}
	if err := c.bind(args); err != nil {
		return nil, err
	}
	if f.body != nil {
		return c.runBody(args)
	}
	if f.decl.Run == nil { // a function of numbers keeps nothing
		return c.compute()
	}
	excuse := func() {}
	if f.host {
		excuse = t.Memory.Excuse()
	}
	result, err := c.compute()
	switch {
	case err != nil:
		return nil, err
	case !f.host || !isPlain(result):
		return result, t.Audit()
	case !c.calledBack:
		excuse()
	}
	return result, nil
}

// isPlain reports whether a result is of a kind that cannot hold a Go value.
func isPlain(o tengo.Object) bool {
	switch o.(type) {
	case *tengo.Undefined, *tengo.Bool, *tengo.Int, *tengo.Float, *tengo.String, *tengo.Bytes, *tengo.Time:
		return true
	}
	return false
}

// compute returns the result of a call whose arguments are bound.
func (c *Call) compute() (tengo.Object, error) {
	compute := c.once
	if len(c.lists) > 0 {
		compute = c.forEach
	}
	back := c.thread.Away()
	result, err := compute()
	back()
	if err == nil {
		return c.toScript(result, 0)
	}
	stopped := c.thread.Stopped()
	if stopped != nil && errors.Is(err, c.thread.Ctx.Err()) && !c.calledBack {
		return nil, stopped // says which limit, where the context says only "deadline"
	}
	return nil, err
}

func (c *Call) once() (any, error) {
	if c.fn.decl.Run != nil {
		return c.runOnce()
	}
	var numbers []float64
	for _, p := range c.fn.params {
		if !p.Variadic {
			numbers = append(numbers, c.Float(p.Name))
			continue
		}
		for _, v := range c.List(p.Name) {
			numbers = append(numbers, asFloat(v))
		}
	}
	return c.fn.decl.Numeric(numbers)
}
