package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An emStep is one step of the EM algorithm (Dempster, Laird and Rubin 1977). It
// returns better parameters, and the mean log-likelihood of those that it was given.
// Any real numbers must be valid parameters.
type emStep func(x []float64) (next []float64, log float64)

// climb repeats the step from x, for at most so many rounds, until one gains less
// than tolerance. Plain EM crawls where the parts of a model overlap, so each round
// extrapolates from a pair of steps, by the squared method of Varadhan and Roland (2008).
func (step emStep) climb(ctx context.Context, x []float64, rounds int, tolerance float64) (best []float64, log float64, err error) {
	log = math.Inf(-1)
	for range rounds {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		once, _ := step(x)
		twice, reached := step(once)
		if reached-log < tolerance {
			return twice, reached, ctx.Err()
		}
		log = reached
		x = step.leap(x, once, twice, reached)
	}
	return x, log, ctx.Err()
}

// leap returns a point beyond the path x, once, twice whose likelihood exceeds reached, or else twice.
func (step emStep) leap(x, once, twice []float64, reached float64) []float64 {
	first, bend := make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		first[i] = once[i] - x[i]
		bend[i] = twice[i] - 2*once[i] + x[i]
	}
	for stride := min(floats.Norm(first, 2)/floats.Norm(bend, 2), 1e4); stride > 1.5; stride /= 4 {
		trial := slices.Clone(x)
		floats.AddScaled(trial, 2*stride, first)
		floats.AddScaled(trial, stride*stride, bend)
		settled, log := step(trial)
		if log > reached {
			return settled
		}
	}
	return twice
}
