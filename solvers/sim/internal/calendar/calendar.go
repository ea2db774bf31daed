// Package calendar keeps the pending events of a simulation in order of time.
//
// It is a tournament tree (Knuth 1973, section 5.4.1) and not a heap, because a
// simulation moves and cancels its events, and needs ties to fall the same way every
// time. An event keeps its leaf, so each change is one pass up the tree, with no
// branch that depends on the times.
package calendar

import "math"

// A Ticket names an event while it is in the calendar. Until one is removed, tickets
// count up from 0.
type Ticket int

// A Calendar holds events at times that are not negative. An event at +Inf is held
// but never due. The zero value is empty.
type Calendar[E any] struct {
	// tree[1] is the root, and tree[len(events)+t] the leaf of ticket t.
	tree   []entry
	events []E
	unused []Ticket
}

// An entry holds the bits of a time, which for times ≥ 0 are in the same order.
type entry struct {
	time   uint64
	ticket Ticket
}

const never = 0x7FF << 52 // +Inf

// Len returns the number of events.
func (c *Calendar[E]) Len() int { return len(c.events) - len(c.unused) }

// Add enters an event.
func (c *Calendar[E]) Add(time float64, event E) Ticket {
	if len(c.unused) == 0 {
		c.grow()
	}
	last := len(c.unused) - 1
	t := c.unused[last]
	c.unused = c.unused[:last]
	c.events[t] = event
	c.Move(t, time)
	return t
}

// Move gives an event another time.
func (c *Calendar[E]) Move(t Ticket, time float64) {
	const sign = 1 << 63 // of a negative zero
	tree := c.tree
	first := math.Float64bits(time) &^ sign
	i := len(c.events) + int(t)
	for ; i > 1; i >>= 1 {
		tree[i] = entry{first, t}
		rival := tree[i^1]
		// A rival on the left wins a tie.
		if rival.time < first+uint64(i&1) {
			first, t = rival.time, rival.ticket
		}
	}
	tree[1] = entry{first, t}
}

// Remove takes an event out, and returns it.
func (c *Calendar[E]) Remove(t Ticket) E {
	c.Move(t, math.Inf(1))
	c.unused = append(c.unused, t)
	return c.events[t]
}

// Next returns the earliest time, or +Inf, and of the events at that time the one
// with the lowest ticket.
func (c *Calendar[E]) Next() (float64, Ticket) {
	if len(c.tree) == 0 {
		return math.Inf(1), 0
	}
	return math.Float64frombits(c.tree[1].time), c.tree[1].ticket
}

// Event returns the event of a ticket.
func (c *Calendar[E]) Event(t Ticket) E { return c.events[t] }

// Time returns the time of a ticket.
func (c *Calendar[E]) Time(t Ticket) float64 {
	return math.Float64frombits(c.tree[len(c.events)+int(t)].time)
}

// Shift moves the origin of time forward. Earlier events come to lie at 0.
func (c *Calendar[E]) Shift(by float64) {
	leaves := c.tree[len(c.events):]
	for i, leaf := range leaves {
		leaves[i].time = math.Float64bits(max(math.Float64frombits(leaf.time)-by, 0))
	}
	c.replay()
}

// grow doubles the leaves.
func (c *Calendar[E]) grow() {
	old := len(c.events)
	size := max(2*old, 1)
	tree := make([]entry, 2*size)
	copy(tree[size:], c.tree[old:])
	for t := Ticket(size - 1); t >= Ticket(old); t-- {
		tree[size+int(t)] = entry{never, t}
		c.unused = append(c.unused, t)
	}
	c.tree = tree
	c.events = append(c.events, make([]E, size-old)...)
	c.replay()
}

// replay finds all winners from the leaves.
func (c *Calendar[E]) replay() {
	for i := len(c.events) - 1; i >= 1; i-- {
		c.tree[i] = c.tree[2*i]
		if c.tree[2*i+1].time < c.tree[i].time {
			c.tree[i] = c.tree[2*i+1]
		}
	}
}
