package sample

import (
	"context"
	"slices"

	"github.com/tscript/tscript/solvers/job"
)

// Sort sorts x in place. Unlike a plain sort, it can be cancelled.
func Sort(ctx context.Context, x []float64) error { return sortInParts(ctx, x, 40) }

// Sorted returns a rising copy of x.
func Sorted(ctx context.Context, x []float64) ([]float64, error) {
	if err := job.Reserve(ctx, float64(len(x))); err != nil {
		return nil, err
	}
	x = slices.Clone(x)
	return x, Sort(ctx, x)
}

// sortInParts splits a long slice about a pivot until the parts are short
// enough to sort between two looks at ctx, or depth runs out.
func sortInParts(ctx context.Context, x []float64, depth int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if len(x) <= 1<<18 || depth == 0 {
		slices.Sort(x)
		return nil
	}
	a, b := x[len(x)/4], x[len(x)/2]
	pivot := max(min(a, b), min(max(a, b), x[len(x)/4*3])) // the median of three
	lo, hi := 0, len(x)
	for i := 0; i < hi; {
		v := x[i]
		switch {
		case v < pivot:
			x[i], x[lo] = x[lo], v
			lo, i = lo+1, i+1
		case v > pivot:
			hi--
			x[i], x[hi] = x[hi], v
		default:
			i++
		}
	}
	if err := sortInParts(ctx, x[:lo], depth-1); err != nil {
		return err
	}
	return sortInParts(ctx, x[hi:], depth-1)
}
