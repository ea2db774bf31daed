package fit

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
)

// scanMinimum minimises f over [lo, hi], ends included, where it may have several
// dips: it refines the best of steps+1 even points.
func scanMinimum(ctx context.Context, f func(float64) float64, lo, hi float64, steps int) (x, fx float64, err error) {
	guarded := func(x float64) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		return f(x)
	}
	step := (hi - lo) / float64(steps)
	x, fx = lo, guarded(lo)
	for i := 1; i <= steps && step > 0; i++ {
		at := min(lo+float64(i)*step, hi)
		v := guarded(at)
		if v < fx {
			x, fx = at, v
		}
	}
	if step > 0 {
		var at, v float64
		at, v, err = numeric.MinimizeWithin(guarded, max(x-step, lo), min(x+step, hi), 1e-5*step)
		if err == nil && v < fx {
			x, fx = at, v
		}
	}
	if ctx.Err() != nil {
		return 0, 0, ctx.Err()
	}
	return x, fx, err
}

// bestOptimum runs a simplex search from each start, and keeps the lowest end.
func bestOptimum(ctx context.Context, f func([]float64) float64, starts [][]float64, s numeric.Search) (numeric.Optimum, error) {
	var best numeric.Optimum
	for i, start := range starts {
		found, err := numeric.Optimize(ctx, f, start, s)
		if err != nil {
			return best, err
		}
		if i == 0 || found.Value < best.Value {
			best = found
		}
	}
	return best, nil
}

// logBetween maps the whole line onto (lo, hi), evenly in the logarithm near 0.
func logBetween(x, lo, hi float64) float64 { return lo * math.Pow(hi/lo, logs.Logistic(x)) }
