package qos

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/heap"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
)

// Result is what one class sees.
//
// A packet's delay runs from its arrival until its last bit has left. In slots, the delay is
// the wait of work that arrives at the end of a slot, and the backlog counts at those ends too.
type Result struct {
	// Rate is the class's mean rate.
	Rate float64
	// Overflow is the share of the time with more than the class's buffer waiting.
	Overflow    float64
	MeanBacklog float64
	// Delay is not exceeded with the probability that was asked for.
	MeanDelay, Delay, MaxDelay float64
}

// fewEpisodes is the number of separate overflows below which a simulated share is doubtful.
const fewEpisodes = 10

// Share replays the classes on a link. buffers has one for each class, or is nil for no overflow.
func (t *Traffic) Share(ctx context.Context, l Link, buffers []float64, probability float64) ([]Result, error) {
	l, err := l.forClasses(len(t.rates))
	if err != nil {
		return nil, err
	}
	if buffers != nil && len(buffers) != len(t.rates) {
		return nil, fmt.Errorf("there are %d buffers for %d classes", len(buffers), len(t.rates))
	}
	if err := check.First(check.Each("buffers", buffers, check.NonNegative), check.Open("probability", probability, 0, 1)); err != nil {
		return nil, err
	}
	if buffers == nil {
		buffers = slices.Repeat([]float64{math.Inf(1)}, len(t.rates))
	}
	tallies, err := t.newTallies(ctx)
	if err == nil {
		err = t.replay(ctx, l, buffers, tallies)
	}
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(tallies))
	for i, y := range tallies {
		results[i] = Result{Rate: t.rates[i], Overflow: min(y.overflow, 1), MeanBacklog: y.backlog}
		if len(y.delays) > 0 {
			results[i].MeanDelay, results[i].MaxDelay = sample.Mean(y.delays), floats.Max(y.delays)
			results[i].Delay = delayAt(y.delays, probability)
		}
		t.reviewClass(ctx, l, i, y, probability)
	}
	t.warnOfOverload(ctx, l)
	return results, ctx.Err()
}

// allowed returns how many of n delays may exceed one that holds with a probability.
func allowed(n int, probability float64) int {
	return min(n-1, int((1-probability)*float64(n)*(1+1e-9)))
}

// delayAt keeps only the few delays above the answer, which is far quicker than a sort.
func delayAt(delays []float64, probability float64) float64 {
	top := make(heap.Keys, allowed(len(delays), probability)+1)
	for _, d := range delays {
		if d > top[0].Key {
			top.Replace(d, struct{}{})
		}
	}
	return top[0].Key
}

func (t *Traffic) reviewClass(ctx context.Context, l Link, i int, y tally, probability float64) {
	hasBuffer := !math.IsInf(y.buffer, 1)
	slotWork := l.Capacity * t.dt
	switch {
	case t.summed[i] && sample.Mean(y.delays) < t.dt:
		job.Warn(ctx, "the packets of class %d were summed into slots of %.6g, which outlast its delays, %s", i, t.dt, unseenBursts)
	case t.rough && y.buffer < slotWork:
		job.Warn(ctx, "the link clears the buffer of class %d within a slot of %.6g, so its overflow is too low; choose a shorter dt", i, t.dt)
	case !t.drawn && y.buffer > 0 && y.buffer < 0.01*slotWork:
		job.Warn(ctx, "the link clears the buffer of class %d in under a hundredth of a slot of %.6g, %s", i, t.dt, unseenBursts)
	}
	switch {
	case !t.drawn:
	case hasBuffer && y.episodes() < fewEpisodes:
		job.Warn(ctx, "the simulation has too few separate overflows of class %d to measure their share of the time", i)
	case allowed(len(y.delays), probability) < 10*fewEpisodes:
		job.Warn(ctx, "the simulation has only %d delays of class %d, too few to measure one with a probability of %g",
			len(y.delays), i, probability)
	case hasBuffer && y.episodes() < 10*fewEpisodes:
		job.Warn(ctx, "the simulated overflow of class %d may be off by %.0f%%; compare several seeds", i, 200/math.Sqrt(y.episodes()))
	case y.delayDoubt() > 0.1:
		job.Warn(ctx, "the simulated mean delay of class %d may be off by %.0f%%, and its tail by more; compare several seeds",
			i, 100*y.delayDoubt())
	}
}

const unseenBursts = "so the bursts that matter go unseen and the answer is optimistic; measure in finer slots, or replay a capture"

func (t *Traffic) warnOfOverload(ctx context.Context, l Link) {
	total := floats.Sum(t.rates)
	if total >= l.Capacity {
		job.Warn(ctx, "a capacity of %.6g does not exceed the classes' mean rate, %.6g: some backlog is bounded only because the traffic ends",
			l.Capacity, total)
	}
}
