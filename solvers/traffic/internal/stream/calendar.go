package stream

import "github.com/tscript/tscript/solvers/internal/heap"

// calendar holds the next event of each of many streams, and the present time.
type calendar struct {
	due   heap.Min[int]
	now   float64
	steps int // since the origin of time last moved
}

// advance moves to the earliest event, and returns its tag and the time that took.
// The caller must then reschedule it. Every so often the origin of time moves to
// the present, so that a long run does not round short periods away.
func (c *calendar) advance() (tag int, elapsed float64) {
	next := c.due[0]
	elapsed = next.Key - c.now
	c.now = next.Key
	c.steps++
	if c.steps >= 8*len(c.due) {
		c.due.Shift(-c.now)
		c.now, c.steps = 0, 0
	}
	return next.Value, elapsed
}

// reschedule replaces the present event by one that comes after the given time.
func (c *calendar) reschedule(tag int, after float64) { c.due.Replace(c.now+after, tag) }
