package queue

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// Below c customers, departures slow down as servers fall idle. The textbook
// transition probabilities are then alternating sums, useless beyond some 30
// servers. Here a clock ticks at the full rate cμ instead, and with k customers
// a tick is a departure with chance k/c, so that every term is positive.

// horizon returns the ticks after which a full group has emptied, but for a
// chance of e^-digits.
func (m model) horizon(digits float64) int {
	c := float64(m.Servers)
	return int(c * (math.Log(c) + digits))
}

// descend fills in the weights of the states below c-1 that arrivals see, given
// the others. A gap holds at least k ticks with chance atLeast[k], and
// entering[n] is the weight of the gaps that last for more than n ticks after
// they have begun with, or come down to, c customers.
func (m model) descend(ctx context.Context, seen, atLeast, entering []float64) error {
	c := m.Servers
	if c == 1 {
		return nil
	}
	row, flow, err := emptying(ctx, c, atLeast[1:], entering)
	if err != nil {
		return err
	}
	// row[i] is the chance that a gap takes j+1 customers to i or fewer, and
	// flow[i] the flow from the states above j to i or fewer.
	transforms := m.gapTransforms()
	// The row is zero below lowest.
	lowest := max(slices.IndexFunc(row, func(p float64) bool { return p > 0 }), 0)
	for j := c - 2; j >= 0; j-- {
		// Following one customer fewer is dropping one of them at random.
		lowest = max(lowest-1, 0)
		for i, each := lowest, 1/float64(j+2); i <= j; i++ {
			row[i] += (row[i+1] - row[i]) * float64(i+1) * each
		}
		stay, _, err := transforms.at(ctx, float64(j+1))
		if err = check.First(err, ctx.Err()); err != nil {
			return err
		}
		seen[j] = balance(flow[j], stay, seen[j+1:], flow[:j])
		if seen[j] == 0 || m.brief && seen[j] < 1e-20*seen[c-1] {
			break
		}
		lowest = min(lowest, j)
		floats.AddScaled(flow[lowest:j], seen[j], row[lowest:j])
	}
	return nil
}

// emptying follows c customers tick by tick. For each j it returns the chance
// that tick n+1 takes them from j+1 to j, summed over n with each of two falling
// sets of weights.
func emptying(ctx context.Context, c int, first, second []float64) (byFirst, bySecond []float64, err error) {
	if err := job.Reserve(ctx, 3*float64(c)); err != nil {
		return nil, nil, err
	}
	byFirst, bySecond = make([]float64, c), make([]float64, c)
	p := make([]float64, c+1)
	p[c] = 1
	lo, hi, each := c, c, 1/float64(c) // p is negligible outside lo..hi
	for n := 0; n < len(second) && first[n] > 0 && lo <= hi; n++ {
		if n%256 == 255 {
			job.Progress(ctx, "states with idle servers", float64(n)/float64(len(second)))
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
		}
		u, v := first[n], second[n]
		for k := lo; k <= hi; k++ {
			leaving := p[k] * float64(k) * each
			p[k] *= float64(c-k) * each
			p[k-1] += leaving
			byFirst[k-1] += u * leaving
			bySecond[k-1] += v * leaving
		}
		if lo > 1 && p[lo-1] > 1e-300 {
			lo--
		}
		for hi >= lo && p[hi] < 1e-300 {
			hi--
		}
	}
	return byFirst, bySecond, nil
}
