package machine

import (
	"slices"

	"github.com/d5/tengo/v2"
)

// List is an array that append or + has made. Scripts cannot tell it from a
// tengo.Array.
//
// Append gives a new array and leaves every other as it was, yet must not copy. So
// the new array takes over the storage of the old one, which is seldom used again,
// and records what it overwrites there. If the old one is used after all, it is
// rebuilt from that record. This is the trailer technique of Baker, "Shallow
// binding makes functional arrays fast" (1991), with a copy in place of rerooting.
// An old array whose elements are all still in place needs no copy, and may take the
// storage back.
type List struct {
	tengo.ObjectImpl
	version   *version
	low, high int // within the version
}

// version is the content of one array, which its slices share.
type version struct {
	storage    *storage
	start, end int
	// since is nil while the version owns its storage. After that it is the first
	// change by a later version that may concern it.
	since *change
}

// storage holds the elements of a line of versions, of which the last owns it.
type storage struct {
	slots   []tengo.Object
	memory  *Meter
	owner   *version // nil if it has moved out
	seen    int      // the earlier versions end here, so a change beyond needs no record
	next    *change  // empty, for the next change
	changes int      // what the record holds, in slots' worth
	pinned  bool     // an immutable array shares the slots, so no other version may have them
}

// change is one overwritten element. The chain runs from old to new, so that the
// garbage collector frees what no remaining version needs.
type change struct {
	slot int
	old  tengo.Object
	next *change
}

// shortArray is the length up to which a copy is cheaper than a version.
const shortArray = 12

// TypeName implements tengo.Object.
func (*List) TypeName() string { return "array" }

func (l *List) String() string { return plainArray(l).String() }

// IsFalsy implements tengo.Object.
func (l *List) IsFalsy() bool { return l.len() == 0 }

func (l *List) len() int { return l.high - l.low }

// plainArray returns a List as an array for Tengo's own code to read, and any other
// value as it is.
func plainArray(o tengo.Object) tengo.Object {
	if l, ok := o.(*List); ok {
		return &tengo.Array{Value: l.elements()}
	}
	return o
}

// elements returns the elements for reading, until script code next runs.
func (l *List) elements() []tengo.Object {
	v := l.version
	if !v.intact() {
		v.detach()
	}
	return slices.Clip(v.storage.slots[v.start+l.low : v.start+l.high])
}

func (l *List) slice(low, high int) *List {
	return &List{version: l.version, low: l.low + low, high: l.low + high}
}

func (l *List) set(i int, value tengo.Object) {
	v := l.version
	if v.since != nil || v.storage.worn() {
		v.detach()
	}
	slot := v.start + l.low + i
	v.storage.record(slot, slot+1)
	v.storage.slots[slot] = value
}

// intact reports whether the version's elements still lie in the storage. It forgets the
// changes that lie outside them, so that it looks at each only once.
func (v *version) intact() bool {
	for v.since != nil && v.since.next != nil {
		if v.covers(v.since.slot) {
			return false
		}
		v.since = v.since.next
	}
	return true
}

func (v *version) covers(slot int) bool { return v.start <= slot && slot < v.end }

// detach moves a version to storage of its own. Its callers return no error, so the
// memory limit leaves by a panic.
func (v *version) detach() {
	memory := v.storage.memory
	bytes := objectBytes + elementBytes*int64(v.end-v.start)
	if err := memory.Reserve(float64(bytes)); err != nil {
		panic(failure{err})
	}
	slots := slices.Clone(v.storage.slots[v.start:v.end])
	var undo []*change
	for c := v.since; c != nil && c.next != nil; c = c.next {
		if v.covers(c.slot) {
			undo = append(undo, c)
		}
	}
	for _, c := range slices.Backward(undo) {
		slots[c.slot-v.start] = c.old
	}
	if v.storage.owner == v {
		v.storage.owner = nil
	}
	*v = version{storage: &storage{slots: slots, memory: memory, owner: v}, end: len(slots)}
	if err := memory.book(sample{watch(&tengo.Array{Value: slots}), bytes}); err != nil {
		panic(failure{err})
	}
}

// worn reports whether the record of changes has outgrown the storage. A copy then
// costs no more than those changes did, and starts without a record.
func (s *storage) worn() bool { return s.changes > len(s.slots) }

// record saves the slots that are about to be overwritten, for the earlier versions.
func (s *storage) record(from, to int) {
	for slot := from; slot < min(to, s.seen); slot++ {
		old, next := s.slots[slot], &change{}
		*s.next = change{slot: slot, old: old, next: next}
		s.next = next
		s.changes++
		switch old.(type) {
		case *tengo.String, *tengo.Bytes, Value: // which the record keeps from being freed
			s.changes += int(shallowSize(old) >> 10)
		}
	}
}

// appended returns a new array of the elements of head and then those of tail.
func (t *Thread) appended(head tengo.Object, tail []tengo.Object) (tengo.Object, error) {
	l, isList := head.(*List)
	if isList && !t.frozen.has(l) && l.hasRoom(len(tail)) {
		return l.handOver(tail), nil
	}
	elements, _ := Elements(head)
	n := len(elements) + len(tail)
	switch {
	case n <= shortArray:
		return t.concat(elements, tail)
	case isList: // it is growing
		return t.newList(elements, tail, n/2)
	}
	return t.newList(elements, tail, min(n/2, shortArray))
}

// hasRoom reports whether a longer array can take over the storage. A short slice
// of a long array may not, as rebuilding that one would cost more than a copy.
func (l *List) hasRoom(more int) bool {
	v, s := l.version, l.version.storage
	if s.owner == nil || s.pinned || s.worn() || v.start+l.high+more > len(s.slots) {
		return false
	}
	return 2*l.len() >= max(v.end-v.start, s.owner.end-s.owner.start) && v.intact()
}

func (l *List) handOver(tail []tengo.Object) *List {
	v, s := l.version, l.version.storage
	if s.next == nil {
		s.next = &change{}
	}
	s.owner.since = s.next
	s.seen = max(s.seen, s.owner.end)
	start, end := v.start+l.low, v.start+l.high
	s.record(end, end+len(tail))
	end += copy(s.slots[end:], tail)
	s.owner = &version{storage: s, start: start, end: end}
	return &List{version: s.owner, high: end - start}
}

// newList returns an array in new storage, with room for spare more elements.
func (t *Thread) newList(head, tail []tengo.Object, spare int) (*List, error) {
	n := len(head) + len(tail)
	if err := t.Memory.Reserve(float64(n+spare) * elementBytes); err != nil {
		return nil, err
	}
	slots := make([]tengo.Object, n+spare)
	copy(slots, head)
	copy(slots[len(head):], tail)
	if _, err := t.Keep(&tengo.Array{Value: slots}); err != nil {
		return nil, err
	}
	s := &storage{slots: slots, memory: t.Memory}
	s.owner = &version{storage: s, end: n}
	return &List{version: s.owner, high: n}, nil
}

// replaceFrom makes l a new array, with tail in place of the elements from start on.
func (t *Thread) replaceFrom(l *List, start int, tail []tengo.Object) error {
	head := l.slice(0, start)
	if head.hasRoom(len(tail)) {
		*l = *head.handOver(tail)
		return nil
	}
	replaced, err := t.newList(head.elements(), tail, start/2)
	if err == nil {
		*l = *replaced
	}
	return err
}

// pin prepares a value for Tengo's immutable, whose result goes on sharing the
// elements of its operand.
func (t *Thread) pin(o tengo.Object) (tengo.Object, error) {
	l, isList := o.(*List)
	if isList && !t.frozen.has(l) && !l.version.storage.pinned {
		l.version.detach()
		l.version.storage.pinned = true
	}
	return plainArray(o), nil
}
