package markov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
)

// uniformize returns the masses after a Poisson number of ticks, of the given
// mean (Jensen 1953). tick adds to next, which is zero, the masses one tick after now.
//
// The sum ends only when the rest is negligible beside its smallest entry, so
// that states which take a rare long path to reach keep their digits.
func uniformize(ctx context.Context, from []float64, mean float64, tick func(next, now []float64)) ([]float64, error) {
	first, weights := poissonWeights(mean)
	now, next := slices.Clone(from), make([]float64, len(from))
	sum := make([]float64, len(from))
	mass, reached := floats.Sum(from), 0
	for k := range first + len(weights) {
		if k >= first {
			floats.AddScaled(sum, weights[k-first], now)
		}
		if float64(k) > mean && weights[k-first] < 1e-17 {
			least, count := leastPositive(sum)
			if count == reached && weights[k-first]*mass <= 1e-17*least {
				break
			}
			reached = count
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if k%1024 == 1023 {
			job.Progress(ctx, "following the chain", min(float64(k)/mean, 1))
		}
		clear(next)
		tick(next, now)
		now, next = next, now
	}
	return sum, nil
}

// leastPositive returns the smallest of the positive values, and their number.
func leastPositive(values []float64) (least float64, count int) {
	least = math.Inf(1)
	for _, v := range values {
		if v > 0 {
			least = min(least, v)
			count++
		}
	}
	return least, count
}

// poissonWeights returns the Poisson probabilities from first on, as far as they
// are normal floats. They are built outwards from the mode (Fox and Glynn 1988).
func poissonWeights(mean float64) (first int, weights []float64) {
	const smallest = 0x1p-1022
	mode := int(mean)
	first = mode
	weights = append(make([]float64, 0, 256), 1)
	for w := 1.0; first > 0 && w > smallest; first-- {
		w *= float64(first) / mean
		weights = append(weights, w)
	}
	slices.Reverse(weights)
	for k, w := mode+1, 1.0; w > smallest; k++ {
		w *= mean / float64(k)
		weights = append(weights, w)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return first, weights
}
