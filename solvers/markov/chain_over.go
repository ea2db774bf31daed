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
		return nil, nil, fmt.Errorf("the fastest of %d states moves %.3g times in a time of %g; that is too many to follow", c.Len(), rate*t, t)
	}
	first, weights := poissonWeights(rate * t)
	// Each tick's law lasts for a mean time in proportion to the chance of a further tick.
	further := make([]float64, len(weights))
	for k := len(weights) - 2; k >= 0; k-- {
		further[k] = further[k+1] + weights[k+1]
	}
	tick := c.ticker(rate)
	now, next := slices.Clone(from), make([]float64, len(from))
	end, mean = make([]float64, len(from)), make([]float64, len(from))
	for k, lasts := 0, 1.0; lasts > 1e-18 && ctx.Err() == nil; k++ {
		if k >= first {
			floats.AddScaled(end, weights[k-first], now)
			lasts = further[k-first]
		}
		floats.AddScaled(mean, lasts/(rate*t), now)
		clear(next)
		tick(next, now)
		now, next = next, now
	}
	return end, mean, ctx.Err()
}
