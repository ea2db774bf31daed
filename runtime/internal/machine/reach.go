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
	objects map[tengo.Object]struct{}
}

// Reachable returns what can be reached from the roots.
func Reachable(roots ...tengo.Object) *Reach {
	r := &Reach{objects: map[tengo.Object]struct{}{}}
	var todo []tengo.Object // not recursion: a chain may be millions long
	add := func(o tengo.Object) {
		if w, ok := o.(Wrapper); ok {
			o = w.Body()
		}
		switch o.(type) {
		case *tengo.Array, *tengo.ImmutableArray, *tengo.Map, *tengo.ImmutableMap, *tengo.Bytes,
			*tengo.Error, *tengo.CompiledFunction, *tengo.ObjectPtr, *Record, *generator:
			if !r.has(o) {
				r.objects[o] = struct{}{}
				todo = append(todo, o)
			}
		}
	}
	for _, root := range roots {
		add(root)
	}
	for len(todo) > 0 {
		o := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch o := o.(type) {
		case *tengo.CompiledFunction:
			for _, cell := range o.Free {
				add(cell)
			}
		case *tengo.ObjectPtr:
			add(*o.Value)
		default:
			if inside := children(o); inside != nil {
				for child := range inside {
					add(child)
				}
			}
		}
	}
	return r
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
			storage, saved := o.Value, slices.Clone(o.Value)
			undo = append(undo, func() { o.Value = storage; copy(storage, saved) })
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
	return func() {
		for _, step := range undo {
			step()
		}
	}
}

// Isolate returns a maker of threads that can call fn while t waits. They share
// t's values and may not change them, so any number can run at once.
func (t *Thread) Isolate(fn tengo.Object) func() *Thread {
	frozen := Reachable(append(slices.Clone(t.Globals[NumHooks:]), fn)...)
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
