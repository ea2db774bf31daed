package markov

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// Over returns where the masses in from are after time t > 0, and their mean over that
// time. It uniformizes the chain (Jensen 1953), and unlike [Chain.At] is accurate only to
// about 1e-15 of the whole mass.
func (c *Chain) Over(ctx context.Context, from []float64, t float64) (end, mean []float64, err error) {
	if err := check.First(c.checkMasses(from), check.Positive("t", t), job.Reserve(ctx, 4*float64(c.Len()))); err != nil {
		return nil, nil, err
	}
	rate := max(floats.Max(c.leave), 1e-3/t)
	if !(rate*t*float64(c.Moves()+4*c.Len()) <= mostSteps/10) {
		return nil, nil, fmt.Errorf("the fastest of %d states moves %.3g times in a time of %g; that is too many to follow",
			c.Len(), rate*t, t)
	}
	first, weights := poissonWeights(rate * t)
	// Each tick's law lasts for a mean time in proportion to the chance of a further tick.
	further := make([]float64, len(weights))
	for k := len(weights) - 2; k >= 0; k-- {
		further[k] = further[k+1] + weights[k+1]
	}
	tick := c.windowTicker(rate)
	now, next := slices.Clone(from), make([]float64, len(from))
	end, mean = make([]float64, len(from)), make([]float64, len(from))
	lo, hi, negligible := 0, len(from), 1e-22*floats.Sum(from)
	for k, lasts := 0, 1.0; lasts > 1e-18 && (k%64 != 0 || ctx.Err() == nil); k++ {
		for ; lo+1 < hi && now[lo] <= negligible; lo++ {
			now[lo] = 0
		}
		for ; lo+1 < hi && now[hi-1] <= negligible; hi-- {
			now[hi-1] = 0
		}
		if k >= first {
			floats.AddScaled(end[lo:hi], weights[k-first], now[lo:hi])
			lasts = further[k-first]
		}
		floats.AddScaled(mean[lo:hi], lasts/(rate*t), now[lo:hi])
		nextLo, nextHi := tick(next, now, lo, hi)
		clear(now[lo:hi])
		now, next, lo, hi = next, now, nextLo, nextHi
	}
	return end, mean, ctx.Err()
}

// windowTicker returns a step from the masses in now[lo:hi] to an empty next, which gives the
// window that they reach. In a birth-death chain it visits only that window.
func (c *Chain) windowTicker(rate float64) func(next, now []float64, lo, hi int) (int, int) {
	n := c.Len()
	up, stay, down, isLine := c.asLine(rate)
	if !isLine {
		tick := c.ticker(rate)
		return func(next, now []float64, _, _ int) (int, int) {
			tick(next, now)
			return 0, n
		}
	}
	return func(next, now []float64, lo, hi int) (int, int) {
		lo, hi = max(lo-1, 0), min(hi+1, n)
		masses := now[lo:hi]
		into, ups, stays, downs := next[lo:hi], up[lo:hi], stay[lo:hi], down[lo:hi]
		// below is what state i - 1 has so far, and risen what it sends up.
		below, risen := masses[0]*stays[0], masses[0]*ups[0]
		for i := 1; i < len(masses); i++ {
			into[i-1] = below + masses[i]*downs[i]
			below, risen = risen+masses[i]*stays[i], masses[i]*ups[i]
		}
		into[len(into)-1] = below
		return lo, hi
	}
}

// asLine returns each state's chances at a tick, if the chain moves only between neighbours.
func (c *Chain) asLine(rate float64) (up, stay, down []float64, isLine bool) {
	up, stay, down = make([]float64, c.Len()), make([]float64, c.Len()), make([]float64, c.Len())
	for to := range stay {
		stay[to] += 1 - c.leave[to]/rate
		sources, rates := c.into.of(to)
		for k, from := range sources {
			switch to - int(from) {
			case 1:
				up[from] += rates[k] / rate
			case -1:
				down[from] += rates[k] / rate
			default:
				return nil, nil, nil, false
			}
		}
	}
	return up, stay, down, true
}
