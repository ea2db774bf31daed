package sim

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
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
	sys := engine.System{Cost: 1, Grain: 1, Episode: 4}
	sys.Measures = []engine.Measure{engine.Amount("throughput", spec.Load), engine.Probability("success")}
	sys.Measures[0].Main, sys.Measures[0].Most = true, min(1, spec.Load)
	if spec.Protocol == access.CSMA {
		sys.Settling = 64 * spec.Load * (1 + spec.Propagation)
	}
	sys.Prepare = func(_ context.Context, s engine.Span) (engine.Trial, error) {
		return func(ctx context.Context, r *engine.Replica) error { return contend(ctx, spec, gaps, s, r) }, nil
	}
	s, err := engine.Simulate(ctx, sys, run.plan())
	if s == nil {
		return AccessResult{}, err
	}
	return AccessResult{s.Estimate(0), s.Estimate(1), effortOf(s, err)}, err
}

func contend(ctx context.Context, spec access.Spec, law dist.Dist, s engine.Span, r *engine.Replica) error {
	c := contention{propagation: spec.Propagation}
	successes := c.csma
	switch spec.Protocol {
	case access.Aloha:
		successes = c.aloha
	case access.SlottedAloha:
		successes, c.now = c.slotted, r.Stream.Float64()
	}
	law = dist.WithContext(ctx, law)
	buffer := make([]float64, block)
	for phase, left := range [...]float64{s.Warmup, s.Length} {
		for ; left > 0 && ctx.Err() == nil; left -= block {
			gaps := buffer[:int(min(left, block))]
			law.Fill(r.Stream, gaps)
			won, n := float64(successes(gaps)), float64(len(gaps))
			if phase == 1 {
				r.Tallies[0].Add(engine.Tally{Sum: won * spec.Load, Weight: n})
				r.Tallies[1].Add(engine.Tally{Sum: won, Weight: n})
			}
			r.Spend(float64(len(gaps)))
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
		won += before & after
		before = after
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
		won += before & after
		before = after
		now -= float64(carry)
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
		won += c.clear
		c.clear = 0
		if c.now >= (c.last+1+c.propagation)*whole {
			c.clear = 1
			c.now = 0
			c.last = 0
		}
	}
	return won
}
