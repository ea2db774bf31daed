package runtime

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// bridge converts values between Go and one thread of a script.
type bridge struct {
	engine *Engine
	thread *machine.Thread
	site   parser.Pos
}

func (b bridge) run() *run { return b.thread.Ctx.Value(runKey{}).(*run) }

var errNaN = errors.New("the result is not a number")

// toScript returns the script value for a Go value, at some depth of nesting.
func (b bridge) toScript(v any, depth int) (tengo.Object, error) {
	if depth > machine.MaxDepth {
		return nil, machine.ErrDeep
	}
	switch v := v.(type) {
	case nil:
		return tengo.UndefinedValue, nil
	case float64:
		if math.IsNaN(v) {
			return nil, errNaN
		}
		return &tengo.Float{Value: v}, nil
	case int:
		return &tengo.Int{Value: int64(v)}, nil
	case bool:
		return machine.Bool(v), nil
	case string:
		return b.thread.Keep(&tengo.String{Value: v})
	case []byte:
		return b.thread.Keep(&tengo.Bytes{Value: slices.Clone(v)})
	case time.Time:
		return &tengo.Time{Value: v}, nil
	case Record:
		return b.record(v, depth)
	case Func:
		return b.engine.newFunction("", v)
	case func() any:
		return b.toScript(v(), depth+1)
	case *Function:
		if v.run().files != b.run().files {
			return nil, errors.New("a function cannot move from one program to another")
		}
		return v.object, nil
	case []float64:
		i := slices.IndexFunc(v, math.IsNaN)
		if i >= 0 {
			return nil, fmt.Errorf("element %d of the result is not a number", i)
		}
	}
	t := b.engine.typeOf(v)
	if t != nil {
		return b.thread.Keep(&value{kind: t, v: v})
	}
	if err, ok := v.(error); ok {
		return &tengo.Error{Value: &tengo.String{Value: err.Error()}}, nil
	}
	return b.reflected(reflect.ValueOf(v), depth)
}

func (b bridge) record(fields Record, depth int) (tengo.Object, error) {
	r := &machine.Record{Names: make([]string, len(fields)), Values: make([]tengo.Object, len(fields))}
	for i, f := range fields {
		var err error
		r.Names[i] = f.Name
		if r.Values[i], err = b.toScript(f.Value, depth+1); err != nil {
			return nil, inField(f.Name, depth, err)
		}
	}
	return b.thread.Keep(r)
}

// inField names the outermost field only, as a cycle would name a thousand.
func inField(name string, depth int, err error) error {
	if depth > 0 {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// reflected converts the numbers, slices and maps that have no case of their own.
func (b bridge) reflected(v reflect.Value, depth int) (tengo.Object, error) {
	var err error
	switch {
	case v.CanInt():
		return &tengo.Int{Value: v.Int()}, nil
	case v.CanUint() && v.Uint() <= math.MaxInt64:
		return &tengo.Int{Value: int64(v.Uint())}, nil
	case v.CanUint():
		return &tengo.Float{Value: float64(v.Uint())}, nil
	case v.CanFloat():
		return b.toScript(v.Float(), depth)
	case v.Kind() == reflect.String:
		return b.toScript(v.String(), depth)
	case v.Kind() == reflect.Bool:
		return machine.Bool(v.Bool()), nil
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		if err := b.thread.Memory.Reserve(32 * float64(v.Len())); err != nil {
			return nil, err
		}
		elements := make([]tengo.Object, v.Len())
		for i := range elements {
			if i%4096 == 4095 && b.thread.Stopped() != nil {
				return nil, b.thread.Stopped()
			}
			if elements[i], err = b.toScript(v.Index(i).Interface(), depth+1); err != nil {
				return nil, err
			}
		}
		return b.thread.Keep(&tengo.Array{Value: elements})
	case v.Kind() == reflect.Map && v.Type().Key().Kind() == reflect.String:
		entries := make(map[string]tengo.Object, v.Len())
		for key, element := range v.Seq2() {
			if entries[key.String()], err = b.toScript(element.Interface(), depth+1); err != nil {
				return nil, inField(key.String(), depth, err)
			}
		}
		return b.thread.Keep(&tengo.Map{Value: entries})
	}
	return nil, fmt.Errorf("a script cannot hold a Go %s", v.Type())
}

// toGo returns the Go value for a script value.
func (b bridge) toGo(o tengo.Object) (any, error) {
	if err := b.thread.Fit(o); err != nil {
		return nil, err
	}
	return b.measured(o), nil
}

func (b bridge) measured(o tengo.Object) any {
	switch o := o.(type) {
	case *tengo.Int:
		return int(o.Value)
	case *tengo.Char:
		return string(o.Value)
	case *tengo.Bytes:
		return slices.Clone(o.Value)
	case *value:
		return o.v
	case *tengo.Error:
		text, _ := b.thread.Text(o.Value) // it has been measured
		return errors.New(text)
	case *tengo.Float, *tengo.String, *tengo.Bool, *tengo.Time, *tengo.Undefined:
		return tengo.ToInterface(o)
	case *machine.Record:
		r := make(Record, len(o.Names))
		for i, name := range o.Names {
			r[i] = Field{name, b.measured(o.Values[i])}
		}
		return r
	}
	if elements, ok := machine.Elements(o); ok {
		list := make([]any, len(elements))
		for i, e := range elements {
			list[i] = b.measured(e)
		}
		return list
	}
	if names, values, ok := machine.Entries(o); ok {
		m := make(map[string]any, len(names))
		for i, name := range names {
			m[name] = b.measured(values[i])
		}
		return m
	}
	if o.CanCall() {
		return &Function{bridge: b, object: o}
	}
	return o.String()
}

// bytesOf estimates the memory that a function's result holds, with that of the
// script value which it becomes.
func (e *Engine) bytesOf(v any) int64 {
	const field, method = 128, 512
	switch v := v.(type) {
	case float64, int, bool:
		return 0
	case string:
		return int64(len(v))
	case Func:
		return method
	case Record:
		var bytes int64
		for _, f := range v {
			_, nested := f.Value.(Record)
			if nested {
				bytes += method // not followed, since a host's record may hold itself
			} else {
				bytes += field + e.bytesOf(f.Value)
			}
		}
		return bytes
	}
	for _, t := range e.types {
		if t.Holds(v) && t.Bytes != nil {
			return field + t.Bytes(v)
		}
	}
	return field
}
