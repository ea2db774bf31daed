package access

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/lattice"
	"github.com/tscript/tscript/solvers/job"
)

// The most cells of the renewal function's grid: for an answer, for closing in on
// a maximum, and for a first look.
const (
	finestGrid   = 1 << 14
	searchGrid   = 1 << 9
	coarsestGrid = 1 << 6
)

// channel is a CSMA channel, with its times in the unit of its gaps.
type channel struct {
	gaps                dist.Dist
	packet, propagation float64
}

// success returns the share of attempts that get through, with propagation
// a. The channel starts afresh at each attempt that finds it idle, and that
// attempt gets through if the next gap exceeds a. So the share is P(gap > a)
// over the mean number of attempts in a cycle, as in Kleinrock and Tobagi (1975).
func (c channel) success(ctx context.Context, cells int) (float64, error) {
	alone := c.gaps.CCDF(c.propagation)
	shortest, longest := c.gaps.Support()
	switch {
	case alone == 0:
		return 0, nil
	case shortest == longest:
		return 1 / math.Ceil((c.packet+c.propagation)/shortest*(1-1e-15)), nil
	case cells == coarsestGrid:
		attempts, err := c.attemptsPerCycle(ctx, cells)
		return alone / attempts, err
	}
	attempts, doubt, err := lattice.Limit(coarsestGrid, cells, func(n int) (float64, error) { return c.attemptsPerCycle(ctx, n) })
	if doubt > 1e-4 {
		job.Warn(ctx, "the renewal function of this spacing comes from a grid, and the relative error may be %.1g", doubt)
	}
	return alone / attempts, err
}

// attemptsPerCycle works on n cells. Let U(t) be the mean number of attempts in
// [0, t] packet lengths, with one at 0.
//
// The last attempt in [0, a] falls at some y, the next one a gap g later, and
// U(1+a-g) attempts from that one on find the channel busy. Summed over y and g,
// the cycle holds
//
//	U(a) U(1+a) - E[φ(gap); gap ≤ a] attempts, where φ(g) = U(a-g) U(1+a-g).
//
// Integration by parts turns this into a sum of positive terms.
func (c channel) attemptsPerCycle(ctx context.Context, n int) (float64, error) {
	gaps, a := c.gaps, c.propagation
	long, _, err := renewalFunction(ctx, gaps, c.packet+a, n)
	if err != nil || a == 0 {
		return long[n], err
	}
	short, means, err := renewalFunction(ctx, gaps, a, n)
	if err != nil {
		return 0, err
	}
	phi := func(k int) float64 {
		x := float64(n) - float64(k)*a/(c.packet+a)
		i := min(int(x), n-1)
		return short[n-k] * (long[i] + (x-float64(i))*(long[i+1]-long[i]))
	}
	attempts := phi(n) * gaps.CCDF(a)
	for k, mean := range means {
		attempts += (phi(k) - phi(k+1)) * mean
	}
	return attempts, nil
}

// renewalFunction returns U at the n+1 ends of n cells that cover [0, t], and the
// cells' means of P(gap > x). Exactly one attempt is the last before any time x,
// so ∫ P(gap > x-y) dU(y) = 1, which is solved for a U linear on each cell.
func renewalFunction(ctx context.Context, gaps dist.Dist, t float64, n int) (u, means []float64, err error) {
	u = make([]float64, n+1)
	h := t / float64(n)
	if means, err = lattice.Of(gaps).CellMeans(ctx, h, n); err != nil {
		return u, nil, err
	}
	u[0] = 1 / gaps.CCDF(0)
	rises := make([]float64, n) // of U over each cell, the latest first
	for i := 1; i <= n && err == nil; i++ {
		rises[n-i] = (1 - u[0]*gaps.CCDF(float64(i)*h) - floats.Dot(means[1:i], rises[n-i+1:])) / means[0]
		u[i] = u[i-1] + rises[n-i]
		err = ctx.Err()
	}
	return u, means, err
}
