package calendar

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

// Whole times make many ties, which must fall to the lowest ticket.
func TestAgreesWithASearch(t *testing.T) {
	var c Calendar[int]
	times, events := map[Ticket]float64{}, map[Ticket]int{}
	r := rng.New(1)
	for step := range 5000 {
		time, ticket := float64(r.IntN(30)), Ticket(r.IntN(40))
		_, held := times[ticket]
		switch {
		case step%100 == 99:
			c.Shift(3)
			for k := range times {
				times[k] = max(times[k]-3, 0)
			}
		case !held:
			ticket = c.Add(time, step)
			times[ticket], events[ticket] = time, step
		case step%3 == 0:
			c.Move(ticket, time)
			times[ticket] = time
		default:
			if got := c.Remove(ticket); got != events[ticket] {
				t.Fatalf("step %d removed event %d, want %d", step, got, events[ticket])
			}
			delete(times, ticket)
		}
		first, winner := math.Inf(1), Ticket(0)
		for k, at := range times {
			if at < first || at == first && k < winner {
				first, winner = at, k
			}
		}
		if at, k := c.Next(); at != first || k != winner || c.Len() != len(times) {
			t.Fatalf("step %d: next is %d at %g, of %d; want %d at %g, of %d", step, k, at, c.Len(), winner, first, len(times))
		}
	}
}
