package sim

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/series"
)

// AccessResult is what a random-access channel carries.
type AccessResult struct {
	// Throughput is the share of time spent on packets that get through, and
	// Success the share of attempts that do.
	Throughput, Success series.Estimate
	Effort
}

// Access simulates a random-access channel. Lengths count attempts, and the main
// figure is the throughput.
//
// The throughput is the known load times the share of successes. Dividing by the
// simulated time instead would give it an infinite variance under heavy-tailed gaps.
func Access(ctx context.Context, spec access.Spec, run Run) (AccessResult, error) {
	if err := check.First(spec.Validate(), run.validate()); err != nil {
		return AccessResult{}, err
	}
	if spec.Load == 0 {
		return AccessResult{Success: series.Estimate{Value: 1, Lo: 1, Hi: 1}}, nil
	}
	gaps, err := spec.Gaps()
	if err != nil {
		return AccessResult{}, err
	}
	// Successes hardly cluster, and a channel forgets its start within a few packets.
	sys := system{cost: 1, grain: 1, episode: 4, measures: []measure{amount("throughput", spec.Load), probability("success")}}
	sys.measures[0].main, sys.measures[0].most = true, min(1, spec.Load)
	if spec.Protocol == access.CSMA {
		sys.settling = 64 * spec.Load * (1 + spec.Propagation)
	}
	sys.prepare = func(_ context.Context, s span) (trial, error) {
		return func(ctx context.Context, r *replica) error { return contend(ctx, spec, gaps, s, r) }, nil
	}
	s, err := simulate(ctx, sys, run, run.stepBudget())
	if s == nil {
		return AccessResult{}, err
	}
	return AccessResult{s.estimate(0), s.estimate(1), s.effort(err)}, err
}

func contend(ctx context.Context, spec access.Spec, law dist.Dist, s span, r *replica) error {
	c := contention{propagation: spec.Propagation}
	successes := c.csma
	switch spec.Protocol {
	case access.Aloha:
		successes = c.aloha
	case access.SlottedAloha:
		successes, c.now = c.slotted, r.stream.Float64()
	}
	buffer := make([]float64, block)
	for phase, left := range [...]float64{s.warmup, s.length} {
		for ; left > 0 && ctx.Err() == nil; left -= block {
			gaps := buffer[:int(min(left, block))]
			law.Fill(r.stream, gaps)
			if won, n := float64(successes(gaps)), float64(len(gaps)); phase == 1 {
				r.tallies[0].add(tally{sum: won * spec.Load, weight: n})
				r.tallies[1].add(tally{sum: won, weight: n})
			}
			r.spend(float64(len(gaps)))
		}
	}
	return ctx.Err()
}

// contention is the state of a channel. Each protocol takes the gaps that follow
// some attempts, and counts those that got through.
type contention struct {
	propagation float64
	// clear is 1 if nothing came too soon before the latest attempt.
	clear int
	// now is the time within the slot, or since the channel was seized, and last
	// that of the latest transmission.
	now, last float64
}

// whole keeps gaps that add up to one packet length from overlapping by rounding.
const whole = 1 - 1e-12

// one is 1 for true. It compiles to no branch, which random data would mispredict.
func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (c *contention) aloha(gaps []float64) (won int) {
	before := c.clear
	for _, gap := range gaps {
		after := one(gap >= whole)
		won, before = won+before&after, after
	}
	c.clear = before
	return won
}

func (c *contention) slotted(gaps []float64) (won int) {
	before, now := c.clear, c.now
	for _, gap := range gaps {
		slots := math.Floor(gap)
		now += gap - slots
		carry := one(now >= 1)
		after := carry | one(slots > 0)
		won, before, now = won+before&after, after, now-float64(carry)
	}
	c.clear, c.now = before, now
	return won
}

func (c *contention) csma(gaps []float64) (won int) {
	for _, gap := range gaps {
		c.now += gap
		if c.now <= c.propagation {
			c.clear, c.last = 0, c.now
			continue
		}
		won, c.clear = won+c.clear, 0
		if c.now >= (c.last+1+c.propagation)*whole {
			c.clear, c.now, c.last = 1, 0, 0
		}
	}
	return won
}
