package link

import (
	"fmt"

	"github.com/tscript/tscript/solvers/internal/check"
)

// Link describes a link to the solvers and to the simulator alike. A function
// that solves for one field ignores the value given for it.
type Link struct {
	// Capacity is the work served per unit of time while the channel works.
	Capacity float64
	// Buffer is the backlog above which the link counts as overflowing.
	Buffer float64
	// Availability is the share of time in which the channel works. Zero stands
	// for 1, a steady link.
	Availability float64
}

// Validate reports a field outside its range.
func (l Link) Validate() error {
	return check.First(
		check.Positive("capacity", l.Capacity),
		check.NonNegative("buffer", l.Buffer),
		check.OpenClosed("availability", l.Working(), 0, 1),
	)
}

// Working returns the share of time in which the channel works.
func (l Link) Working() float64 {
	if l.Availability == 0 {
		return 1
	}
	return l.Availability
}

// Usable returns the mean rate at which the link can serve.
func (l Link) Usable() float64 { return l.Capacity * l.Working() }

// Stable reports a link that cannot keep up with traffic of the given mean rate.
func (l Link) Stable(mean float64) error {
	if mean < l.Usable() {
		return nil
	}
	return fmt.Errorf("the link is unstable: the load is %.6g, and must be below 1; capacity is %.6g, and must exceed %.6g",
		mean/l.Usable(), l.Capacity, mean/l.Working())
}
