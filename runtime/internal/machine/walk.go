package machine

import (
	"iter"
	"maps"
	"slices"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/source"
)

const (
	// MaxDepth bounds the nesting of a value that is compared, copied or printed.
	MaxDepth = 1000
	// maxVisits ends a walk of a = [a, a], repeated, which is small but has
	// exponentially many parts.
	maxVisits = 1 << 25
)

// ErrDeep is the error for a value beyond MaxDepth.
var ErrDeep = source.Limitf("the value contains itself, or is nested more than %d deep", MaxDepth)

// children returns the values directly inside a container, or nil.
func children(o tengo.Object) iter.Seq[tengo.Object] {
	switch o := o.(type) {
	case *tengo.Array:
		return slices.Values(o.Value)
	case *List:
		return slices.Values(o.elements())
	case *tengo.ImmutableArray:
		return slices.Values(o.Value)
	case *tengo.Map:
		return maps.Values(o.Value)
	case *tengo.ImmutableMap:
		return maps.Values(o.Value)
	case *Record:
		return slices.Values(o.Values)
	case *tengo.Error:
		return slices.Values([]tengo.Object{o.Value})
	}
	return nil
}

// Measure returns about how many bytes a full copy of the values would take.
// Code that recurses into a value calls it first, since a stack overflow in Go
// cannot be recovered.
func (t *Thread) Measure(values ...tengo.Object) (float64, error) {
	w := walker{t: t}
	for _, o := range values {
		if err := w.visit(o, 0); err != nil {
			return 0, err
		}
	}
	return w.bytes, nil
}

// Fit is Measure for values that are about to be copied.
func (t *Thread) Fit(values ...tengo.Object) error {
	bytes, err := t.Measure(values...)
	if err != nil {
		return err
	}
	return t.Memory.Reserve(bytes)
}

type walker struct {
	t      *Thread
	visits int
	bytes  float64
}

func (w *walker) visit(o tengo.Object, depth int) error {
	w.visits++
	if w.visits%4096 == 0 {
		if w.visits > maxVisits {
			return source.Limitf("the value has more than %d parts", maxVisits)
		}
		if err := w.t.Stopped(); err != nil {
			return err
		}
	}
	switch o := plainArray(o).(type) {
	case *tengo.Int, *tengo.Float:
		return nil // counted with the slot that holds them
	case Value:
		w.bytes += objectBytes // shared, never copied
		return nil
	case *tengo.Array: // the common container, without an iterator's cost
		w.bytes += objectBytes + elementBytes*float64(len(o.Value))
		if depth >= MaxDepth {
			return ErrDeep
		}
		for _, child := range o.Value {
			if err := w.visit(child, depth+1); err != nil {
				return err
			}
		}
		return nil
	}
	return w.visitOther(o, depth)
}

func (w *walker) visitOther(o tengo.Object, depth int) error {
	w.bytes += float64(shallowSize(o))
	inside := children(o)
	if inside == nil {
		return nil
	}
	if depth >= MaxDepth {
		return ErrDeep
	}
	for child := range inside {
		if err := w.visit(child, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// Equal compares two values deeply. An int equals the float of the same value.
func (t *Thread) Equal(a, b tengo.Object) (bool, error) {
	x, isArray := Elements(a)
	y, otherIsArray := Elements(b)
	if isArray && otherIsArray && len(x) != len(y) {
		return false, nil // at once, for a loop that runs while queue != []
	}
	if children(a) != nil && children(b) != nil {
		if _, err := t.Measure(a); err != nil {
			return false, err
		}
	}
	return equal(a, b), nil
}

func equal(a, b tengo.Object) bool {
	switch x := a.(type) {
	case *tengo.Int:
		y, ok := Whole(b)
		return ok && x.Value == y
	case *tengo.Float:
		if y, ok := b.(*tengo.Int); ok {
			return equal(y, x)
		}
	case Native:
		return a == b
	}
	if x, ok := Elements(a); ok {
		y, ok := Elements(b)
		return ok && slices.EqualFunc(x, y, equal)
	}
	if x, ok := fields(a); ok {
		y, ok := fields(b)
		return ok && maps.EqualFunc(x, y, equal)
	}
	return a.Equals(b)
}

func fields(o tengo.Object) (map[string]tengo.Object, bool) {
	r, ok := o.(*Record)
	if !ok {
		return mapOf(o)
	}
	m := make(map[string]tengo.Object, len(r.Names))
	for i, name := range r.Names {
		m[name] = r.Values[i]
	}
	return m, true
}

// deepCopy copies a measured value. As in Tengo, the copy is mutable.
func (t *Thread) deepCopy(o tengo.Object) (tengo.Object, error) {
	var err error
	if elements, ok := Elements(o); ok {
		copied := make([]tengo.Object, len(elements))
		for i, e := range elements {
			if copied[i], err = t.deepCopy(e); err != nil {
				return nil, err
			}
		}
		return t.Keep(&tengo.Array{Value: copied})
	}
	if m, ok := fields(o); ok {
		copied := make(map[string]tengo.Object, len(m))
		for key, e := range m {
			if copied[key], err = t.deepCopy(e); err != nil {
				return nil, err
			}
		}
		return t.Keep(&tengo.Map{Value: copied})
	}
	switch o := o.(type) {
	case *tengo.Bytes:
		return t.Keep(o.Copy())
	case *tengo.Error:
		inner, err := t.deepCopy(o.Value)
		return &tengo.Error{Value: inner}, err
	}
	return o, nil
}
