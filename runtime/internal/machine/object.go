package machine

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime/internal/suggest"
)

// Native is a function written in Go.
type Native interface {
	tengo.Object
	Name() string
	Invoke(t *Thread, site parser.Pos, args []tengo.Object) (tengo.Object, error)
}

// Wrapper is a Native that may stand in front of a script function.
type Wrapper interface {
	// Body returns that function, or nil.
	Body() tengo.Object
}

// Value is an immutable value of a type that a module declares.
type Value interface {
	tengo.Object
	// Member returns a field or a method. If the name is both, it returns the
	// method only for a call.
	Member(t *Thread, name string, called bool) (tengo.Object, error)
	// Len reports the number of elements, if the value is a sequence.
	Len() (int, bool)
	At(t *Thread, i int) (tengo.Object, error)
	Slice(t *Thread, low, high int) (tengo.Object, error)
	// Scalar reports the number for which the value can stand.
	Scalar() (float64, bool)
	// Operate computes a op b, where the value is a or b. It returns nil for an
	// operation that it does not have.
	Operate(t *Thread, op token.Token, a, b tengo.Object) (tengo.Object, error)
	// Plain returns the value as numbers, text, arrays and records.
	Plain(t *Thread) (tengo.Object, error)
	// Show returns the text of a value that is printed by itself.
	Show(t *Thread) string
	Bytes() int64
}

// Builtin is a Native made of a name and a Go function.
type Builtin struct {
	tengo.ObjectImpl
	name string
	run  func(t *Thread, args []tengo.Object) (tengo.Object, error)
}

// NewBuiltin returns a function that takes from least to most arguments, or any
// number from least if most is negative.
func NewBuiltin(name string, least, most int, run func(t *Thread, args []tengo.Object) (tengo.Object, error)) *Builtin {
	return &Builtin{name: name, run: func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		if len(args) < least || most >= 0 && len(args) > most {
			return nil, fmt.Errorf("wrong number of arguments: %d", len(args))
		}
		return run(t, args)
	}}
}

// Name implements Native.
func (b *Builtin) Name() string { return b.name }

// Invoke implements Native.
func (b *Builtin) Invoke(t *Thread, _ parser.Pos, args []tengo.Object) (tengo.Object, error) {
	return b.run(t, args)
}

// TypeName implements tengo.Object.
func (b *Builtin) TypeName() string { return "builtin-function:" + b.name }

func (b *Builtin) String() string { return "<function " + b.name + ">" }

// CanCall implements tengo.Object.
func (*Builtin) CanCall() bool { return true }

// Record is an immutable map whose fields keep their order, and in which an
// unknown name is an error. A module is a record of functions.
type Record struct {
	tengo.ObjectImpl
	Module string // the module's name, if the record is one
	Names  []string
	Values []tengo.Object
}

// TypeName implements tengo.Object.
func (r *Record) TypeName() string {
	if r.Module != "" {
		return "module"
	}
	return "record"
}

func (r *Record) String() string { return "<" + r.TypeName() + " " + r.Module + ">" }

// Field returns the field of the given name.
func (r *Record) Field(name string) (tengo.Object, error) {
	i := slices.Index(r.Names, name)
	if i >= 0 {
		return r.Values[i], nil
	}
	if r.Module != "" {
		return nil, fmt.Errorf("module %s has no function %q%s", r.Module, name, suggest.Hint(name, r.Names))
	}
	return nil, fmt.Errorf("the record has no field %q%s", name, suggest.Hint(name, r.Names))
}

// Elements returns the elements of an array.
func Elements(o tengo.Object) ([]tengo.Object, bool) {
	switch o := o.(type) {
	case *tengo.Array:
		return o.Value, true
	case *List:
		return o.elements(), true
	case *tengo.ImmutableArray:
		return o.Value, true
	}
	return nil, false
}

func isArray(o tengo.Object) bool {
	switch o.(type) {
	case *tengo.Array, *List, *tengo.ImmutableArray:
		return true
	}
	return false
}

func mapOf(o tengo.Object) (map[string]tengo.Object, bool) {
	switch o := o.(type) {
	case *tengo.Map:
		return o.Value, true
	case *tengo.ImmutableMap:
		return o.Value, true
	}
	return nil, false
}

// Entries returns the fields of a record in their order, or those of a map in
// the order of the keys.
func Entries(o tengo.Object) (names []string, values []tengo.Object, ok bool) {
	if r, ok := o.(*Record); ok {
		return r.Names, r.Values, true
	}
	m, ok := mapOf(o)
	if !ok {
		return nil, nil, false
	}
	names = slices.Sorted(maps.Keys(m))
	values = make([]tengo.Object, len(names))
	for i, name := range names {
		values[i] = m[name]
	}
	return names, values, true
}

// Number returns the value of an int, a float or a value that stands for one.
func Number(o tengo.Object) (float64, bool) {
	switch o := o.(type) {
	case *tengo.Float:
		return o.Value, true
	case *tengo.Int:
		return float64(o.Value), true
	case Value:
		return o.Scalar()
	}
	return 0, false
}

// Whole returns the value of an int, or of a float that is one.
func Whole(o tengo.Object) (int64, bool) {
	switch o := o.(type) {
	case *tengo.Int:
		return o.Value, true
	case *tengo.Float:
		return int64(o.Value), o.Value == math.Trunc(o.Value) && math.Abs(o.Value) < 1<<63
	}
	return 0, false
}

// Bool returns Tengo's true or false.
func Bool(b bool) tengo.Object {
	if b {
		return tengo.TrueValue
	}
	return tengo.FalseValue
}

// Describe names a value in an error: a short one by its text, others by type.
func Describe(o tengo.Object) string {
	switch o := o.(type) {
	case *tengo.Int, *tengo.Bool:
		return o.String()
	case *tengo.Float:
		return FormatFloat(o.Value, -1)
	case *tengo.String:
		if len(o.Value) <= 60 {
			return strconv.Quote(o.Value)
		}
	case *tengo.Undefined:
		return "undefined"
	case *tengo.CompiledFunction, Native:
		return "a function"
	}
	return Article(o.TypeName())
}

// Article puts "a" or "an" before a noun.
func Article(noun string) string {
	if noun != "" && slices.Contains([]byte("aeiou"), noun[0]) {
		return "an " + noun
	}
	return "a " + noun
}
