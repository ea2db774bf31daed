package machine

import (
	"fmt"
	"unicode/utf8"

	"github.com/d5/tengo/v2"
)

// iterator is both what a for-in loop iterates over and its state.
type iterator struct {
	tengo.ObjectImpl
	next       func() (key, value tengo.Object)
	key, value tengo.Object
}

func (*iterator) TypeName() string           { return "iterator" }
func (*iterator) String() string             { return "<iterator>" }
func (*iterator) CanIterate() bool           { return true }
func (it *iterator) Iterate() tengo.Iterator { return it }
func (it *iterator) Key() tengo.Object       { return it.key }
func (it *iterator) Value() tengo.Object     { return it.value }

func (it *iterator) Next() bool {
	it.key, it.value = it.next()
	return it.key != nil
}

// failure carries an error out of code that returns none, such as an iterator.
type failure struct{ err error }

// iterable returns what the VM should iterate over for a.
func (t *Thread) iterable(a tengo.Object) (tengo.Object, error) {
	switch a := a.(type) {
	case *tengo.Map, *tengo.ImmutableMap, *Record:
		return t.entryIterator(a)
	case *tengo.String:
		rest := a.Value
		return counting(func(int) tengo.Object {
			r, size := utf8.DecodeRuneInString(rest)
			rest = rest[size:]
			if size == 0 {
				return nil
			}
			return &tengo.Char{Value: r}
		}), nil
	case *List:
		l := *a // a splice in the loop does not reach it
		return counting(func(i int) tengo.Object {
			if i == l.len() {
				return nil
			}
			return l.elements()[i]
		}), nil
	case Value:
		if n, ok := a.Len(); ok {
			return counting(func(i int) tengo.Object {
				if i == n {
					return nil
				}
				element, err := a.At(t, i)
				if err != nil {
					panic(failure{err})
				}
				return element
			}), nil
		}
	}
	if !a.CanIterate() {
		return nil, fmt.Errorf("%s cannot be iterated over", Describe(a))
	}
	return a, nil
}

// counting numbers the values that at returns, up to the first nil.
func counting(at func(i int) tengo.Object) *iterator {
	i := -1
	return &iterator{next: func() (key, value tengo.Object) {
		i++
		value = at(i)
		if value == nil {
			return nil, nil
		}
		return &tengo.Int{Value: int64(i)}, value
	}}
}

// entryIterator goes through a map in the order of its keys, and skips those
// that the loop deletes.
func (t *Thread) entryIterator(a tengo.Object) (tengo.Object, error) {
	names, _, _ := Entries(a)
	m, _ := fields(a)
	it := &iterator{next: func() (key, value tengo.Object) {
		for len(names) > 0 {
			name := names[0]
			names = names[1:]
			if m[name] != nil {
				key, err := t.Keep(&tengo.String{Value: name}) // it may outlive the map
				if err != nil {
					panic(failure{err})
				}
				return key, m[name]
			}
		}
		return nil, nil
	}}
	return it, t.charge(it, elementBytes*int64(len(names)))
}

// Watch implements Watched: nested loops each hold a copy of the keys.
func (it *iterator) Watch() func() bool { return Alive(it) }
