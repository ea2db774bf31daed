package paths

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/traffic"
)

// Stretches returns into how many stretches to cut a path of s over a span. A source
// that remembers its start needs many, since each start is an independent draw.
func Stretches(ctx context.Context, s traffic.Source, span float64) int {
	const usual, longMemory = 16, 128
	if traffic.LongMemory(s) {
		return longMemory
	}
	for _, part := range traffic.Parts(s) {
		// A failure counts as no growth.
		once, _ := traffic.VarianceContext(ctx, part.Source, span/64)
		later, _ := traffic.VarianceContext(ctx, part.Source, span/4)
		if later > 32*once {
			return SlowStretches
		}
	}
	return usual
}

// stretches is [Stretches] for the whole source. Periodic sources keep their phases
// for ever, so a sum of them needs a fresh start every few dozen periods.
func (d drawing) stretches(ctx context.Context, span float64) (int, error) {
	const periods, cyclic, most, leastEvents = 32, 512, 4096, 64
	count := float64(Stretches(ctx, d.source, span))
	for _, unit := range d.units {
		rate, err := traffic.EventRate(ctx, unit.Source, 0)
		if err != nil {
			return 0, err
		}
		if d.sources == 1 || rate == 0 || !HasEvents(unit.Source) {
			continue
		}
		// Failures leave both at 0.
		early, _ := traffic.VarianceContext(ctx, unit.Source, 0.7/rate)
		late, _ := traffic.VarianceContext(ctx, unit.Source, 300.7/rate)
		if late < 4*early {
			count = max(count, min(span*rate/periods, most))
		}
		if swings(ctx, unit.Source, 10/rate, span/64) {
			count = max(count, cyclic)
		}
	}
	return int(max(1, min(count, d.steps/(leastEvents*d.sources)))), nil
}

// swings tells whether the variance of s per unit of time, somewhere between two times,
// is over twice what it is at the end. That is the mark of a cycle.
func swings(ctx context.Context, s traffic.Source, from, to float64) bool {
	most, last := 0.0, 0.0
	for t := from; t < to && ctx.Err() == nil; t *= math.Pi { // in step with no cycle
		v, _ := traffic.VarianceContext(ctx, s, t) // a failure counts as 0
		last = v / t
		most = max(most, last)
	}
	return most > 2*last
}

// Affordable returns the share of the usual number of events to draw from s. It is below 1
// where a chain changes its state very many times for each arrival.
func Affordable(s traffic.Source) float64 {
	const usualChanges = 16
	share := 1.0
	for _, part := range traffic.Parts(s) {
		base, _ := traffic.Unmarked(part.Source)
		_, renewal := traffic.AsRenewal(base)
		chain, markovian := traffic.AsMAP(base)
		if renewal || !markovian {
			continue
		}
		silent, changes := chain.D0(), 0.0
		for i, chance := range chain.Stationary() {
			changes -= chance * silent[i][i]
		}
		share = min(share, usualChanges*chain.Rate()/changes)
	}
	return share
}
