package machine

import (
	"fmt"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"
)

// Hook is the global slot of an object through which compiled code reaches its
// thread.
//
// Most hooks are reached by indexing, not by a call, because the VM allocates
// for every call of a Go function. The operation a + b compiles to
// Operate[a] + b: the index saves a on the thread, and the operator that
// follows takes it back.
type Hook int

// The hooks, with the code that uses each.
const (
	Operate  Hook = iota // Operate[a] op b
	Divide               // Divide[site][a] / b
	Equal                // Equal[a] + b, or Equal[a] - b for !=
	Index                // Index[a] + i, or Index[a] - name before a call
	Callee               // (Callee[f] + site)(args)
	Negate               // Negate[a]
	Truth                // Truth[a], in a formula's conditions
	Iterable             // Iterable[a]
	Made                 // Made[a], after the VM allocates a
	Spread               // f(Spread[a]...)
	Pin                  // immutable(Pin[a])
	Export               // Export[a]
	Slice                // Slice(a, low, high)
	Store                // Store(value, i, a)
	Isolated             // true where outer variables may not change
	Assign               // Assign(name, func() { variable }), if Isolated

	slotFunction
	slotValue
	// NumHooks is the first global slot that is free for variables.
	NumHooks
)

// hook is an object that does what one function says, and nothing else.
type hook struct {
	tengo.ObjectImpl
	index   func(tengo.Object) (tengo.Object, error)
	operate func(token.Token, tengo.Object) (tengo.Object, error)
}

func (*hook) TypeName() string { return "hook" }
func (*hook) String() string   { return "<hook>" }

func (h *hook) IndexGet(a tengo.Object) (tengo.Object, error) { return h.index(a) }

func (h *hook) BinaryOp(op token.Token, b tengo.Object) (tengo.Object, error) {
	return h.operate(op, b)
}

func (t *Thread) pop() tengo.Object {
	last := len(t.operands) - 1
	a := t.operands[last]
	t.operands[last], t.operands = nil, t.operands[:last]
	return a
}

// saving returns a hook whose index saves its operand and gives next.
func (t *Thread) saving(next *hook) *hook {
	return &hook{index: func(a tengo.Object) (tengo.Object, error) {
		t.operands = append(t.operands, a)
		return next, nil
	}}
}

func (t *Thread) installHooks() {
	binary := func(operate func(op token.Token, b tengo.Object) (tengo.Object, error)) *hook {
		return t.saving(&hook{operate: operate})
	}
	g := t.Globals
	g[Operate] = binary(func(op token.Token, b tengo.Object) (tengo.Object, error) { return t.operate(op, t.pop(), b) })
	g[Divide] = t.saving(binary(func(_ token.Token, b tengo.Object) (tengo.Object, error) {
		a := t.pop()
		return t.divide(site(t.pop()), a, b)
	}))
	g[Equal] = binary(func(op token.Token, b tengo.Object) (tengo.Object, error) {
		same, err := t.Equal(t.pop(), b)
		return Bool(same == (op == token.Add)), err
	})
	g[Index] = binary(func(op token.Token, i tengo.Object) (tengo.Object, error) {
		if op == token.Sub {
			return t.Method(t.pop(), i.(*tengo.String))
		}
		return t.Index(t.pop(), i)
	})
	g[Callee] = binary(func(_ token.Token, at tengo.Object) (tengo.Object, error) { return t.callee(site(at), t.pop()) })
	g[Negate] = &hook{index: t.negate}
	g[Truth] = &hook{index: func(a tengo.Object) (tengo.Object, error) {
		if !t.truth(a) {
			return tengo.FalseValue, nil
		}
		return a, nil // so that a || b keeps its value
	}}
	g[Iterable] = &hook{index: t.iterable}
	g[Made] = &hook{index: t.Keep}
	g[Spread] = &hook{index: func(a tengo.Object) (tengo.Object, error) { return plainArray(a), nil }}
	g[Pin] = &hook{index: t.pin}
	g[Export] = &hook{index: func(a tengo.Object) (tengo.Object, error) {
		t.exported = a
		if _, err := t.Measure(a); err != nil {
			return nil, err
		}
		return nil, errExported
	}}
	g[Slice] = &tengo.UserFunction{Value: func(a ...tengo.Object) (tengo.Object, error) { return t.slice(a[0], a[1], a[2]) }}
	g[Store] = &tengo.UserFunction{Value: func(a ...tengo.Object) (tengo.Object, error) { return nil, t.store(a[2], a[1], a[0]) }}
	g[Isolated] = tengo.FalseValue
	g[Assign] = &tengo.UserFunction{Value: func(a ...tengo.Object) (tengo.Object, error) { return nil, t.mayAssign(a[0], a[1]) }}
}

func site(o tengo.Object) parser.Pos {
	return parser.Pos(o.(*tengo.Int).Value)
}

// callee returns what the VM should call for fn. A script function is left to
// the VM, which keeps tail calls; a native one learns its thread and site.
func (t *Thread) callee(at parser.Pos, fn tengo.Object) (tengo.Object, error) {
	t.lastCall.Store(int64(at))
	if _, ok := fn.(*tengo.CompiledFunction); ok {
		return fn, nil
	}
	return &tengo.UserFunction{Value: func(args ...tengo.Object) (tengo.Object, error) { return t.invoke(at, fn, args) }}, nil
}

func (t *Thread) invoke(at parser.Pos, fn tengo.Object, args []tengo.Object) (result tengo.Object, err error) {
	native, ok := fn.(Native)
	if !ok {
		return nil, fmt.Errorf("%s is not a function, so it cannot be called", Describe(fn))
	}
	t.lastCall.Store(int64(at))
	defer func() {
		if r := recover(); r != nil {
			err = t.recovered(r)
		}
		if err != nil {
			err = fmt.Errorf("%s: %w", native.Name(), err)
		}
	}()
	result, err = native.Invoke(t, at, args)
	if result == nil {
		result = tengo.UndefinedValue
	}
	return result, err
}
