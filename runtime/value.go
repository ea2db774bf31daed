package runtime

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/suggest"
)

// valueType is a declared type made ready for scripts.
type valueType struct {
	Type
	engine  *Engine
	methods []*function
}

func (e *Engine) addTypes(modules []Module) error {
	var all []Type
	for _, m := range modules {
		all = append(all, m.Types...)
	}
	for _, decl := range all {
		if decl.Holds == nil {
			continue
		}
		if e.typeNamed(decl.Name) != nil || (decl.Len == nil) != (decl.At == nil) {
			return fmt.Errorf("type %q is declared twice, or has only one of Len and At", decl.Name)
		}
		e.types = append(e.types, &valueType{Type: decl, engine: e})
	}
	for _, decl := range all {
		t := e.typeNamed(decl.Name)
		if t == nil {
			return fmt.Errorf("type %q has no Holds", decl.Name)
		}
		var err error
		if t.methods, err = e.addFuncs(t.methods, t.Name, decl.Methods, true); err != nil {
			return fmt.Errorf("type %q: %w", decl.Name, err)
		}
	}
	return nil
}

func (e *Engine) typeNamed(name string) *valueType {
	for _, t := range e.types {
		if t.Name == name {
			return t
		}
	}
	return nil
}

// value is a Go value of a declared type, as scripts see it.
type value struct {
	tengo.ObjectImpl
	kind *valueType
	v    any
}

func (v *value) bridge(t *machine.Thread) bridge { return bridge{engine: v.kind.engine, thread: t} }

func (v *value) TypeName() string   { return v.kind.Name }
func (v *value) Watch() func() bool { return machine.Alive(v) }

func (v *value) String() string {
	if v.kind.Text != nil {
		return v.kind.Text(v.v)
	}
	return fmt.Sprint(v.v)
}

func (v *value) Show(*machine.Thread) string {
	if v.kind.Show == nil {
		return v.String()
	}
	var terminal Terminal
	describe := v.kind.engine.options.Terminal
	if describe != nil {
		terminal = describe()
	}
	return v.kind.Show(v.v, terminal)
}

// IsFalsy holds for an empty sequence, as for an empty array.
func (v *value) IsFalsy() bool {
	n, ok := v.Len()
	return ok && n == 0
}

func (v *value) Equals(o tengo.Object) bool {
	w, ok := o.(*value)
	switch {
	case !ok || v.kind != w.kind:
		return false
	case v == w:
		return true
	case v.kind.Equal != nil:
		return v.kind.Equal(v.v, w.v)
	case v.kind.Numbers != nil && v.kind.Fields == nil:
		return slices.Equal(v.kind.Numbers(v.v), v.kind.Numbers(w.v))
	}
	return reflect.DeepEqual(v.v, w.v)
}

func (v *value) fields() Record {
	if v.kind.Fields == nil {
		return nil
	}
	return v.kind.Fields(v.v)
}

func (v *value) memberNames() []string {
	names := functionNames(v.kind.methods)
	for _, f := range v.fields() {
		names = append(names, f.Name)
	}
	return names
}

func (v *value) Member(t *machine.Thread, name string, called bool) (tengo.Object, error) {
	method := findFunction(v.kind.methods, name)
	if method == nil || !called {
		field, err := v.field(t, name)
		if field != nil || err != nil {
			return field, err
		}
	}
	if method != nil {
		bound := *method
		bound.self = v
		if called {
			return &bound, nil
		}
		return &bound, t.Audit() // it may be kept
	}
	return nil, fmt.Errorf("%s has no field or method %q%s", machine.Describe(v), name, suggest.Hint(name, v.memberNames()))
}

// field returns the named field, or nil. Computing it may fill a cache.
func (v *value) field(t *machine.Thread, name string) (tengo.Object, error) {
	for _, f := range v.fields() {
		if f.Name != name {
			continue
		}
		field, err := v.bridge(t).toScript(f.Value, 0)
		if err != nil {
			return nil, err
		}
		return field, t.Audit()
	}
	return nil, nil
}

func (v *value) Len() (int, bool) {
	if v.kind.Len == nil {
		return 0, false
	}
	return v.kind.Len(v.v), true
}

func (v *value) At(t *machine.Thread, i int) (tengo.Object, error) {
	return v.bridge(t).toScript(v.kind.At(v.v, i), 0)
}

func (v *value) Slice(t *machine.Thread, low, high int) (tengo.Object, error) {
	if v.kind.Slice == nil {
		return nil, fmt.Errorf("%s cannot be sliced", machine.Describe(v))
	}
	return v.bridge(t).toScript(v.kind.Slice(v.v, low, high), 0)
}

func (v *value) Scalar() (float64, bool) {
	if v.kind.Scalar == nil {
		return 0, false
	}
	return v.kind.Scalar(v.v), true
}

func (v *value) Operate(t *machine.Thread, op token.Token, a, b tengo.Object) (tengo.Object, error) {
	if v.kind.Operate == nil {
		return nil, nil
	}
	if err := t.Memory.Reserve(float64(v.Bytes())); err != nil {
		return nil, err
	}
	bridge := v.bridge(t)
	operands, err := bridge.toGo(&tengo.Array{Value: []tengo.Object{a, b}})
	if err != nil {
		return nil, err
	}
	result, err := v.kind.Operate(op.String(), operands.([]any)[0], operands.([]any)[1])
	if result == nil || err != nil {
		return nil, err
	}
	o, err := bridge.toScript(result, 0)
	if err != nil {
		return nil, err
	}
	return o, t.Audit()
}

func (v *value) Bytes() int64 {
	if v.kind.Bytes == nil {
		return 256
	}
	return v.kind.Bytes(v.v)
}

func (v *value) Plain(t *machine.Thread) (tengo.Object, error) {
	b := v.bridge(t)
	switch {
	case v.kind.Plain != nil:
		return b.toScript(v.kind.Plain(v.v), 0)
	case v.kind.Numbers != nil:
		return b.reflected(reflect.ValueOf(v.kind.Numbers(v.v)), 0)
	case v.kind.Fields != nil:
		return b.toScript(v.fields(), 0)
	}
	return &tengo.String{Value: v.String()}, nil
}
