package qos

import (
	"context"

	"github.com/tscript/tscript/solvers/job"
)

// tally is what one class saw in a replay.
type tally struct {
	buffer float64
	// overflow and backlog are means over time.
	overflow, backlog float64
	// episodes counts the busy periods of the class in which it overflowed.
	episodes    int
	overflowing bool
	// delays has the delay of each packet, or of work that arrives at the end of each slot.
	delays []float64
}

// observe adds a share of the time, in which the backlog runs straight from one level to another.
func (y *tally) observe(share, from, to float64) {
	y.backlog += share * (from + to) / 2
	high, low := max(from, to), min(from, to)
	switch {
	case high <= y.buffer:
	case low > y.buffer:
		y.overflow += share
	default:
		y.overflow += share * (high - y.buffer) / (high - low)
	}
	if high > y.buffer && !y.overflowing {
		y.episodes++
		y.overflowing = true
	}
	if to == 0 {
		y.overflowing = false
	}
}

// lookEvery is the number of steps between two looks at the context.
const lookEvery = 1 << 12

// newTallies returns empty tallies, with room for the delays.
func (t *Traffic) newTallies(ctx context.Context) ([]tally, error) {
	counts, total := make([]int, len(t.rates)), 0
	for i := range counts {
		counts[i] = t.slotCount()
		if t.dt == 0 {
			counts[i] = len(t.packets[i].times)
		}
		total += counts[i]
	}
	if err := job.Reserve(ctx, float64(total)); err != nil {
		return nil, err
	}
	tallies := make([]tally, len(counts))
	for i, n := range counts {
		tallies[i].delays = make([]float64, n)
	}
	return tallies, nil
}

// replay fills the tallies for a valid link.
func (t *Traffic) replay(ctx context.Context, l Link, buffers []float64, tallies []tally) error {
	for i := range tallies {
		tallies[i] = tally{buffer: buffers[i], delays: tallies[i].delays}
	}
	switch {
	case t.dt == 0:
		return t.replayPackets(ctx, l, tallies)
	case l.Discipline == FIFO:
		return t.replaySlotsInOrder(ctx, l, tallies)
	}
	return t.replaySlots(ctx, l, tallies)
}
