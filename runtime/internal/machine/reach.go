package machine

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/d5/tengo/v2"
)

// Reach is the set of containers, closures and captured variables that can be
// reached from some values: all that code holding those values could change.
type Reach struct {
	objects  map[tengo.Object]struct{}
	storages map[*storage]struct{}
	changes  map[*change]struct{}
	todo     []tengo.Object // not recursion: a chain may be millions long
}

// Reachable returns what can be reached from the roots.
func Reachable(roots ...tengo.Object) *Reach {
	r := &Reach{objects: map[tengo.Object]struct{}{}, storages: map[*storage]struct{}{}, changes: map[*change]struct{}{}}
	for _, root := range roots {
		r.add(root)
	}
	for len(r.todo) > 0 {
		last := len(r.todo) - 1
		o := r.todo[last]
		r.todo = r.todo[:last]
		r.addInside(o)
	}
	return r
}

func (r *Reach) add(o tengo.Object) {
	if w, ok := o.(Wrapper); ok {
		o = w.Body()
	}
	switch o.(type) {
	case *tengo.Array, *List, *tengo.ImmutableArray, *tengo.Map, *tengo.ImmutableMap, *tengo.Bytes,
		*tengo.Error, *tengo.CompiledFunction, *tengo.ObjectPtr, *Record, *generator:
		if insert(r.objects, o) {
			r.todo = append(r.todo, o)
		}
	}
}

func (r *Reach) addInside(o tengo.Object) {
	switch o := o.(type) {
	case *tengo.CompiledFunction:
		for _, cell := range o.Free {
			r.add(cell)
		}
	case *tengo.ObjectPtr:
		r.add(*o.Value)
	case *List: // as it lies, since rebuilding an old version takes memory
		if insert(r.storages, o.version.storage) {
			for _, element := range o.version.storage.slots {
				r.add(element)
			}
		}
		for c := o.version.since; c != nil && insert(r.changes, c); c = c.next {
			r.add(c.old)
		}
	default:
		inside := children(o)
		if inside != nil {
			for child := range inside {
				r.add(child)
			}
		}
	}
}

// insert adds a member to a set, and reports whether it is new.
func insert[T comparable](set map[T]struct{}, member T) bool {
	before := len(set)
	set[member] = struct{}{}
	return len(set) > before
}

func (r *Reach) has(o tengo.Object) bool {
	if r == nil {
		return false
	}
	_, ok := r.objects[o]
	return ok
}

// Snapshot returns a function that undoes every later change to the set.
func (r *Reach) Snapshot() (restore func()) {
	var undo []func()
	for o := range r.objects {
		switch o := o.(type) {
		case *tengo.Array:
			elements, saved := o.Value, slices.Clone(o.Value)
			undo = append(undo, func() { o.Value = elements; copy(elements, saved) })
		case *List:
			list, content := *o, *o.version
			undo = append(undo, func() { *o, *list.version = list, content })
		case *tengo.Map:
			saved := maps.Clone(o.Value)
			undo = append(undo, func() { clear(o.Value); maps.Copy(o.Value, saved) })
		case *tengo.ObjectPtr:
			saved := *o.Value
			undo = append(undo, func() { *o.Value = saved })
		case *generator:
			saved := o.state
			undo = append(undo, func() { o.state = saved })
		}
	}
	for s := range r.storages {
		undo = append(undo, s.snapshot())
	}
	return func() {
		for _, step := range undo {
			step()
		}
	}
}

func (s *storage) snapshot() (restore func()) {
	saved, slots := *s, slices.Clone(s.slots)
	return func() {
		*s = saved
		copy(s.slots, slots)
		if s.next != nil {
			*s.next = change{}
		}
	}
}

// Isolate returns a maker of threads that can call fn while t waits. They share
// t's values and may not change them, so any number can run at once.
func (t *Thread) Isolate(fn tengo.Object) func() *Thread {
	frozen := Reachable(append(slices.Clone(t.Globals[NumHooks:]), fn)...)
	for o := range frozen.objects {
		Elements(o) // rebuilds an old version of a List now, so that reading it changes nothing
	}
	return func() *Thread {
		child := NewThread(t.constants, t.Globals, len(t.Globals))
		child.frozen, child.Globals[Isolated] = frozen, tengo.TrueValue
		child.nesting = t.nesting + t.depth
		return child
	}
}

const runsInParallel = "this function runs in parallel, so return the value instead"

// mayAssign checks an assignment to a variable of an enclosing scope. The
// witness is a closure over that variable alone; a global is not captured.
func (t *Thread) mayAssign(name, witness tengo.Object) error {
	cells := witness.(*tengo.CompiledFunction).Free
	if len(cells) == 0 || t.frozen.has(cells[0]) {
		return fmt.Errorf("cannot change the outer variable %s: %s", name.(*tengo.String).Value, runsInParallel)
	}
	return nil
}

func (t *Thread) mayChange(o tengo.Object) error {
	if t.frozen.has(o) {
		return errors.New("cannot change " + Describe(o) + " held by an outer variable: " + runsInParallel)
	}
	return nil
}
