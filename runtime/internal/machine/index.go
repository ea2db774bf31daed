package machine

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/d5/tengo/v2"
)

// integer reads an index or a count, which in a formula is a whole float.
func (t *Thread) integer(o tengo.Object) (int, error) {
	_, isInt := o.(*tengo.Int)
	if i, ok := Whole(o); ok && (isInt || t.Floats) {
		return int(i), nil
	}
	if _, ok := o.(*tengo.Float); ok && !t.Floats {
		return 0, fmt.Errorf("an index must be an int, not the float %s; use int(...)", Describe(o))
	}
	return 0, fmt.Errorf("an index must be a whole number, not %s", Describe(o))
}

// key reads a map key, which as in Tengo is the value's text. Functions and our
// values are refused, since different ones print alike.
func (t *Thread) key(o tengo.Object) (string, error) {
	switch o := o.(type) {
	case *tengo.String:
		return o.Value, nil
	case *tengo.Int, *tengo.Float, *tengo.Char, *tengo.Bool, *tengo.Bytes, *tengo.Time:
		return o.String(), nil
	}
	if children(o) != nil {
		return t.Text(o)
	}
	return "", fmt.Errorf("a key must be text or a number, not %s", Describe(o))
}

// Index returns a[i] or a.i.
func (t *Thread) Index(a, i tengo.Object) (tengo.Object, error) {
	switch a := a.(type) {
	case *tengo.Undefined:
		return a, nil
	case *tengo.Map, *tengo.ImmutableMap, *Record, *tengo.Error:
		name, err := t.key(i)
		if err != nil {
			return nil, err
		}
		return member(a, name)
	case Value:
		if name, ok := i.(*tengo.String); ok {
			return a.Member(t, name.Value, false)
		}
	}
	n, ok := sequenceLen(a)
	if name, isName := i.(*tengo.String); isName {
		return nil, fmt.Errorf("%s has no field or method %q", Describe(a), name.Value)
	} else if !ok {
		return nil, fmt.Errorf("%s cannot be indexed", Describe(a))
	}
	at, err := t.integer(i)
	if err != nil {
		return nil, err
	}
	switch a := a.(type) {
	case *tengo.String:
		return t.character(a.Value, at)
	case Value:
		if at < 0 || at >= n {
			return nil, fmt.Errorf("index %d is outside %s of length %d", at, Describe(a), n)
		}
		return a.At(t, at)
	case *List:
		if at < 0 || at >= n {
			return tengo.UndefinedValue, nil
		}
		return a.elements()[at], nil
	}
	_, isInt := i.(*tengo.Int)
	if !isInt {
		i = &tengo.Int{Value: int64(at)}
	}
	return a.IndexGet(i)
}

// Method returns a.name, which is about to be called.
func (t *Thread) Method(a tengo.Object, name *tengo.String) (tengo.Object, error) {
	if v, ok := a.(Value); ok {
		return v.Member(t, name.Value, true)
	}
	return t.Index(a, name)
}

func member(a tengo.Object, name string) (tengo.Object, error) {
	switch a := a.(type) {
	case *Record:
		return a.Field(name)
	case *tengo.Error:
		return a.IndexGet(&tengo.String{Value: name})
	}
	m, _ := mapOf(a)
	if m[name] != nil {
		return m[name], nil
	}
	return tengo.UndefinedValue, nil
}

func sequenceLen(o tengo.Object) (int, bool) {
	switch o := o.(type) {
	case *tengo.String:
		return len(o.Value), true
	case *tengo.Bytes:
		return len(o.Value), true
	case *List:
		return o.len(), true
	case Value:
		return o.Len()
	}
	elements, ok := Elements(o)
	return len(elements), ok
}

// runeCache remembers where the last index into a string ended. Tengo's own
// cache costs four bytes a character for every string, and races.
type runeCache struct {
	text          string
	index, offset int
}

func (t *Thread) character(text string, index int) (tengo.Object, error) {
	c := &t.runes
	if c.text != text || index < c.index/2 {
		*c = runeCache{text: text}
	}
	for ; c.index > index && c.offset > 0; c.index-- {
		_, size := utf8.DecodeLastRuneInString(text[:c.offset])
		c.offset -= size
	}
	for ; c.index < index && c.offset < len(text); c.index++ {
		_, size := utf8.DecodeRuneInString(text[c.offset:])
		c.offset += size
	}
	if index < 0 || c.offset == len(text) {
		return tengo.UndefinedValue, nil
	}
	r, _ := utf8.DecodeRuneInString(text[c.offset:])
	return &tengo.Char{Value: r}, nil
}

// slice returns a[low:high], with Tengo's clamping of the bounds.
func (t *Thread) slice(a, low, high tengo.Object) (tengo.Object, error) {
	n, ok := sequenceLen(a)
	if !ok {
		return nil, fmt.Errorf("%s cannot be sliced", Describe(a))
	}
	bounds := [2]int{0, n}
	for side, o := range [...]tengo.Object{low, high} {
		if o != tengo.UndefinedValue {
			var err error
			if bounds[side], err = t.integer(o); err != nil {
				return nil, err
			}
		}
	}
	if bounds[0] > bounds[1] {
		return nil, fmt.Errorf("invalid slice index: %d > %d", bounds[0], bounds[1])
	}
	i, j := min(max(bounds[0], 0), n), min(max(bounds[1], 0), n)
	switch a := a.(type) {
	case *tengo.String:
		part := a.Value[i:j]
		if len(part) < n/2 {
			part = strings.Clone(part) // or a short slice would keep a long string, unbooked
		}
		return t.Keep(&tengo.String{Value: part})
	case *tengo.Bytes:
		return &tengo.Bytes{Value: a.Value[i:j:j]}, nil
	case Value:
		return a.Slice(t, i, j)
	case *tengo.Array:
		if !t.frozen.has(a) {
			return &tengo.Array{Value: a.Value[i:j:j]}, nil
		}
	case *List:
		if !t.frozen.has(a) {
			return a.slice(i, j), nil
		}
	}
	// A slice is mutable, so it must not share what may not change.
	elements, _ := Elements(a)
	return t.concat(elements[i:j], nil)
}

// store does a[i] = value.
func (t *Thread) store(a, i, value tengo.Object) error {
	if err := t.mayChange(a); err != nil {
		return err
	}
	switch a := a.(type) {
	case *tengo.Map:
		name, err := t.key(i)
		if err != nil {
			return err
		}
		before := len(a.Value)
		a.Value[name] = value
		if len(a.Value) == before {
			return nil
		}
		return t.addEntry(a, name)
	case *tengo.Array:
		at, err := t.place(i, len(a.Value))
		if err == nil {
			a.Value[at] = value
		}
		return err
	case *List:
		at, err := t.place(i, a.len())
		if err == nil {
			a.set(at, value)
		}
		return err
	}
	return fmt.Errorf("%s cannot be changed", Describe(a))
}

// place reads the index of an element to be set, which may be a whole float.
func (t *Thread) place(i tengo.Object, length int) (int, error) {
	at, ok := Whole(i)
	if !ok {
		return t.integer(i) // for its error
	}
	if at < 0 || at >= int64(length) {
		return 0, fmt.Errorf("index %d is outside an array of length %d", at, length)
	}
	return int(at), nil
}

func (t *Thread) deleteKey(args []tengo.Object) (tengo.Object, error) {
	m, ok := args[0].(*tengo.Map)
	if !ok {
		return nil, fmt.Errorf("the first argument must be a map, not %s", Describe(args[0]))
	}
	name, err := t.key(args[1])
	if err = errors.Join(err, t.mayChange(m)); err == nil && m.Value[name] != nil {
		delete(m.Value, name)
		t.dropEntry(m, name)
	}
	return nil, err
}

// splice is Tengo's, but other arrays that shared the storage do not see the change.
func (t *Thread) splice(args []tengo.Object) (tengo.Object, error) {
	a, isPlain := plainArray(args[0]).(*tengo.Array)
	if !isPlain {
		return nil, fmt.Errorf("the first argument must be an array, not %s", Describe(args[0]))
	}
	if err := t.mayChange(args[0]); err != nil {
		return nil, err
	}
	old, n := a.Value, len(a.Value)
	span := [2]int{0, n} // start and count
	for i, o := range args[1:min(len(args), 3)] {
		var err error
		if span[i], err = t.integer(o); err != nil {
			return nil, err
		}
	}
	if span[0] < 0 || span[0] > n || span[1] < 0 {
		return nil, tengo.ErrIndexOutOfBounds
	}
	start, end := span[0], span[0]+min(span[1], n-span[0])
	removed, err := t.concat(old[start:end], nil)
	if err != nil {
		return nil, err
	}
	inserted := args[min(len(args), 3):]
	if l, ok := args[0].(*List); ok {
		return removed, t.replaceFrom(l, start, slices.Concat(inserted, old[end:]))
	}
	if err := t.Memory.Reserve(float64(n+len(inserted)) * elementBytes); err != nil {
		return nil, err
	}
	a.Value = slices.Concat(old[:start], inserted, old[end:])
	_, err = t.Keep(a)
	return removed, err
}
