package qos

import (
	"context"

	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
)

// tally is what one class saw in a replay.
type tally struct {
	buffer float64
	// overflow and backlog are means over time.
	overflow, backlog float64
	// episode is the overflow in the class's present busy period, and squares sums those of earlier ones.
	episode, squares float64
	// delays has the delay of each packet, or of work that arrives at the end of each slot.
	delays []float64
}

// observe adds a share of the time, in which the backlog runs straight from one level to another.
func (y *tally) observe(share, from, to float64) {
	y.backlog += share * (from + to) / 2
	high, low := max(from, to), min(from, to)
	switch {
	case high <= y.buffer:
		share = 0
	case low <= y.buffer:
		share *= (high - y.buffer) / (high - low)
	}
	y.overflow += share
	y.episode += share
	if to == 0 {
		y.squares += y.episode * y.episode
		y.episode = 0
	}
}

// episodes returns the number of busy periods with overflow, where unequal ones count as
// fewer (Kish 1965). The relative variance of the overflow is about its reciprocal.
func (y *tally) episodes() float64 {
	if y.overflow == 0 {
		return 0
	}
	return y.overflow * y.overflow / (y.squares + y.episode*y.episode)
}

// delayDoubt returns twice the relative standard error of the mean delay, by batch means.
func (y *tally) delayDoubt() float64 {
	const batches = 16
	size := len(y.delays) / batches
	if size == 0 {
		return 0
	}
	means := make([]float64, batches)
	for k := range means {
		means[k] = sample.Mean(y.delays[k*size:][:size])
	}
	mean, deviation := stat.MeanStdDev(means, nil)
	if mean == 0 {
		return 0
	}
	return 2 * stat.StdErr(deviation, batches) / mean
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
