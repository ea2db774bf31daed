package qos

import "context"

// replaySlots divides each slot's service among what waits and what arrives in it, by the recursion of Lindley (1952).
func (t *Traffic) replaySlots(ctx context.Context, l Link, tallies []tally) error {
	n, classes := t.slotCount(), len(t.slots)
	backlogs, demands := make([]float64, classes), make([]float64, classes)
	clocks := make([]serviceClock, classes)
	for slot := range n {
		if slot%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for i, work := range t.slots {
			demands[i] = backlogs[i] + work[slot]
		}
		for i := range tallies {
			offered := l.offer(i, demands, l.Capacity*t.dt)
			backlogs[i] = max(0, demands[i]-offered)
			tallies[i].observe(1/float64(n), backlogs[i], backlogs[i])
			clocks[i].serve(tallies[i].delays[:slot], offered, t.dt)
			tallies[i].delays[slot] = clocks[i].offered + backlogs[i]
		}
	}
	for i, clock := range clocks {
		delays := tallies[i].delays
		for slot := clock.waiting; slot < n; slot++ {
			delays[slot] = float64(n-1-slot)*t.dt + l.clearing(i, max(0, delays[slot]-clock.offered), backlogs)
		}
	}
	return nil
}

// serviceClock finds when work that arrives at the end of a slot is served. Until then, the
// slot's entry among the delays holds the reading of offered at which that will be.
type serviceClock struct {
	// offered is all the service that the class could have had.
	offered float64
	// waiting is the first slot whose delay is not yet known.
	waiting int
}

// serve spreads an offer over the slot that follows those of delays.
func (c *serviceClock) serve(delays []float64, offer, dt float64) {
	for c.waiting < len(delays) && offer > 0 && delays[c.waiting]-c.offered <= offer {
		share := max(0, delays[c.waiting]-c.offered) / offer
		delays[c.waiting] = (float64(len(delays)-1-c.waiting) + share) * dt
		c.waiting++
	}
	if c.waiting == len(delays) {
		c.offered = 0 // so that rounding does not build up
	} else {
		c.offered += offer
	}
}

// replaySlotsInOrder serves the slots in turn, and the classes of one slot in proportion.
func (t *Traffic) replaySlotsInOrder(ctx context.Context, l Link, tallies []tally) error {
	n := t.slotCount()
	// whole holds each class's work from the slot oldest on, and total that of all.
	whole := make([]float64, len(t.slots))
	var backlog, total float64
	oldest := 0
	for slot := range n {
		if slot%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for i, work := range t.slots {
			whole[i] += work[slot]
		}
		total += t.workIn(slot)
		backlog = max(0, backlog+t.workIn(slot)-l.Capacity*t.dt)
		if backlog == 0 {
			clear(whole)
			total, oldest = 0, slot+1
		}
		for oldest < slot && total-t.workIn(oldest) >= backlog {
			total -= t.workIn(oldest)
			for i, work := range t.slots {
				whole[i] -= work[oldest]
			}
			oldest++
		}
		for i, work := range t.slots {
			own := whole[i]
			if backlog > 0 && work[oldest] > 0 {
				own -= work[oldest] * (total - backlog) / t.workIn(oldest)
			}
			if own < 1e-9*backlog { // what rounding leaves of work that has gone
				own = 0
			}
			tallies[i].observe(1/float64(n), own, own)
			tallies[i].delays[slot] = backlog / l.Capacity
		}
	}
	return nil
}

func (t *Traffic) workIn(slot int) (sum float64) {
	for _, work := range t.slots {
		sum += work[slot]
	}
	return sum
}
