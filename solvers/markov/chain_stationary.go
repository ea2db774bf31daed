package markov

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
)

// SplitError reports a chain that has no single stationary law, by two states
// that cannot reach each other.
type SplitError struct{ First, Second int }

func (e SplitError) Error() string {
	return fmt.Sprintf("the chain has no single stationary state: states %d and %d cannot reach each other", e.First, e.Second)
}

// Stationary returns the stationary law, in which small probabilities keep their
// relative accuracy. States that the chain leaves for good get 0. A chain with
// more than one such law gives a [SplitError].
//
// A reversible chain is solved by detailed balance, and a small or narrow one by
// elimination; both are right to rounding. Any other is solved by multilevel
// aggregation, to about eight digits in each probability above 1e-250.
func (c *Chain) Stationary(ctx context.Context) ([]float64, error) {
	root, stray := recurrentState(c.Len(), func(j int, visit func(i int)) {
		sources, _ := c.into.of(j)
		for _, i := range sources {
			visit(int(i))
		}
	})
	if stray >= 0 {
		return nil, SplitError{min(root, stray), max(root, stray)}
	}
	if err := job.Reserve(ctx, c.floats()+4*float64(c.Len())); err != nil {
		return nil, err
	}
	if pi := c.detailedBalance(root); pi != nil {
		return pi, nil
	}
	recurrent := c.into.reversed().spread(root, nil)
	if len(recurrent) == c.Len() {
		return c.solveIrreducible(ctx, root)
	}
	part, err := c.restricted(recurrent).solveIrreducible(ctx, 0)
	if err != nil {
		return nil, err
	}
	pi := make([]float64, c.Len())
	for k, i := range recurrent {
		pi[i] = part[k]
	}
	return pi, nil
}

func (c *Chain) solveIrreducible(ctx context.Context, root int) ([]float64, error) {
	plan := c.planFront(root)
	affordable := job.Reserve(ctx, plan.floats) == nil
	// Aggregation takes about as long as 3,000 operations of elimination for each move.
	if affordable && plan.operations <= max(3e8, 3000*float64(c.Moves())) {
		return plan.solve(ctx)
	}
	pi, err := c.aggregate(ctx)
	if err != nil && ctx.Err() == nil && affordable && plan.operations <= 1e12 {
		return plan.solve(ctx)
	}
	return pi, err
}

// detailedBalance returns the law under which the flows between every two states
// cancel, or nil if the chain is not reversible (Kelly 1979).
func (c *Chain) detailedBalance(root int) []float64 {
	weights := make([]wide, c.Len())
	weights[root] = wide{value: 1}
	for _, j := range c.into.spread(root, nil) {
		sources, rates := c.into.of(int(j))
		for k, i := range sources {
			others, backRates := c.into.of(int(i))
			back := slices.Index(others, j)
			if back < 0 {
				return nil
			}
			balanced := weights[j].times(backRates[back] / rates[k])
			switch {
			case !(balanced.value > 0 && balanced.value <= math.MaxFloat64):
				return nil
			case weights[i].value == 0:
				weights[i] = balanced
			case !(math.Abs(balanced.at(weights[i].exponent)/weights[i].value-1) < 1e-13):
				return nil
			}
		}
	}
	return normalized(weights)
}

// wide is value·2^exponent. The weights along a chain of a million states can
// fall, and rise again, by far more than the range of a float.
type wide struct {
	value    float64
	exponent int
}

func (w wide) times(factor float64) wide {
	fraction, exponent := math.Frexp(w.value * factor)
	return wide{fraction, w.exponent + exponent}
}

func (w wide) plus(v wide) wide {
	switch {
	case v.value == 0:
		return w
	case w.value == 0 || w.exponent < v.exponent:
		return wide{v.value + w.at(v.exponent), v.exponent}
	}
	return wide{w.value + v.at(w.exponent), w.exponent}
}

// at returns w over 2^exponent.
func (w wide) at(exponent int) float64 { return math.Ldexp(w.value, w.exponent-exponent) }

// normalized returns the weights as probabilities.
func normalized(weights []wide) []float64 {
	largest := math.MinInt
	for _, w := range weights {
		if w.value > 0 {
			largest = max(largest, w.exponent)
		}
	}
	pi := make([]float64, len(weights))
	for i, w := range weights {
		pi[i] = w.at(largest)
	}
	floats.Scale(1/floats.Sum(pi), pi)
	return pi
}
