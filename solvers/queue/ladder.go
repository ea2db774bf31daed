package queue

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
)

// Weights of states are kept with the largest between resetWeight and
// highestWeight. One below droppedWeight is then a probability below 1e-315,
// and those that count stay clear of subnormal numbers.
const (
	resetWeight   = 1e100
	highestWeight = 1e105
	droppedWeight = 1e-215
)

// balance returns the weight of a state that is left with the given chance and
// entered by the given flow. If that is too large, it first scales down the
// earlier weights.
func balance(flow, chance float64, earlier ...[]float64) float64 {
	if flow <= droppedWeight*chance {
		return 0
	}
	if flow <= highestWeight*chance {
		return flow / chance
	}
	for _, weights := range earlier {
		floats.Scale(resetWeight*chance/flow, weights)
	}
	return resetWeight
}

// ladder returns the weights x of the first n+1 states of a chain that steps
// back by one with chance none, and forward by k-1 or more with chance
// atLeast[k]; state 0 moves as state 1 does. The flows across a cut balance
// (Ramaswami 1988):
//
//	x[j] none = x[0] atLeast[j] + Σ x[i] atLeast[j-i+1] over 0 < i < j.
//
// This is M/G/1 at departures, and G/M/c/K at arrivals, counting free places.
func ladder(ctx context.Context, none float64, atLeast []float64, n int) ([]float64, error) {
	if err := job.Reserve(ctx, 8*float64(n)); err != nil {
		return nil, err
	}
	longest := n
	for longest > 1 && atLeast[longest] == 0 {
		longest--
	}
	backwards := slices.Clone(atLeast[2 : longest+1])
	slices.Reverse(backwards)

	x := make([]float64, n+1)
	x[0] = resetWeight
	distant := newDistantFlows(atLeast[1 : n+1])
	live := 0 // the weights before it are zero
	for j := 1; j <= n; j++ {
		if j%256 == 0 {
			job.Progress(ctx, "embedded chain", float64(j)/float64(n))
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		from, flow := max(live, 1, j-len(backwards)), x[0]*atLeast[j]
		var ahead []float64
		if distant != nil {
			from, flow, ahead = max(from, j-nearSteps+1), flow+distant.into[j], distant.into[j:]
		}
		flow += floats.Dot(x[from:j], backwards[len(backwards)-(j-from):])
		x[j] = balance(flow, none, x[live:j], ahead)
		if x[j] == 0 {
			break
		}
		for ; x[live] < droppedWeight; live++ {
			x[live] = 0
		}
		if live > 0 {
			distant = nil // the weights grow so fast that only the latest count
		} else if distant != nil {
			if err := distant.add(ctx, x[1:j+1]); err != nil {
				return nil, err
			}
		}
	}
	return x, nil
}
