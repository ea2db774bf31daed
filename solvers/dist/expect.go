package dist

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Expect returns E[f(X)], to about 1e-12 of E|f(X)|. Give as breaks the values
// of X at which f has a kink, a jump or a narrow peak.
//
// A continuous law is integrated over its quantiles, with each tail on a
// logarithmic axis, so neither the scale of X nor the weight of its tail matters.
func Expect(d Dist, f func(x float64) float64, breaks ...float64) (float64, error) {
	return expect(contextOf(d), d, f, breaks...)
}

// An averager has a better way to an expectation than through its quantiles.
type averager interface {
	expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error)
}

func expect(ctx context.Context, d Dist, f func(float64) float64, breaks ...float64) (value float64, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if a, ok := d.(averager); ok {
		value, err = a.expect(ctx, f, breaks)
	} else {
		value, err = expectByQuantiles(ctx, d, f, breaks)
	}
	return value, cmp.Or(ctx.Err(), err)
}

func expectByQuantiles(ctx context.Context, d Dist, f func(float64) float64, breaks []float64) (float64, error) {
	half := func(quantile, tail func(float64) float64) (float64, error) {
		at := make([]float64, len(breaks))
		for i, x := range breaks {
			at[i] = tail(x)
		}
		return numeric.IntegrateFromZeroContext(ctx, func(p float64) float64 {
			x := quantile(p)
			y := f(x)
			if math.IsNaN(y) && math.IsInf(x, 0) {
				// The quantile overflowed, and f met something like Inf·0.
				return f(math.Copysign(math.MaxFloat64, x))
			}
			return y
		}, 0.5, at...)
	}
	lower, lowerErr := half(d.Quantile, d.CDF)
	upper, upperErr := half(upperQuantiles(d), d.CCDF)
	// A half that rounding keeps from converging does no harm if it is tiny.
	if lower != 0 && math.Abs(lower) < 1e-10*math.Abs(upper) {
		lowerErr = nil
	}
	if upper != 0 && math.Abs(upper) < 1e-10*math.Abs(lower) {
		upperErr = nil
	}
	return lower + upper, check.First(lowerErr, upperErr)
}

// tolerance is the relative accuracy asked of an integral.
const tolerance = 1e-12

// expectByDensity serves the laws whose quantiles are costly or imprecise.
func expectByDensity(ctx context.Context, d Dist, f func(float64) float64, breaks []float64) (float64, error) {
	lo, _ := d.Support()
	return expectAbove(ctx, d, lo, f, breaks)
}

// expectAbove integrates f times the density from a point upwards. A power
// tail is finished as a Pareto law, since its density underflows while its
// share of a moment is still large.
func expectAbove(ctx context.Context, d Dist, from float64, f func(float64) float64, breaks []float64) (float64, error) {
	_, to := d.Support()
	points := Breaks(d)
	var tail float64
	var tailErr error
	index := TailIndex(d)
	if index > 0.5 && index < 15 {
		to = min(floats.Norm(points, inf)*math.Pow(10, min(40, 200/index)), 1e300)
		tail, tailErr = expect(ctx, Pareto{index, to}, f, breaks...)
		tail *= d.CCDF(to)
	}
	weighted := func(x float64) float64 {
		density := d.PDF(x)
		if density > 0 {
			return density * f(x)
		}
		return 0
	}
	body, err := numeric.IntegrateContext(ctx, weighted, from, to, tolerance, append(points, breaks...)...)
	return body + tail, check.First(err, tailErr)
}

// Breaks returns, in no order, the points at which to split an integral over
// the density or a tail of d: its atoms, its kinks and the edges of its bulk.
func Breaks(d Dist) []float64 {
	if b, ok := d.(interface{ breaks() []float64 }); ok {
		return b.breaks()
	}
	var points []float64
	lo, hi := d.Support()
	bulk := []float64{lo, d.Quantile(1e-12), d.Quantile(0.01), d.Quantile(0.5), d.UpperQuantile(0.01), d.UpperQuantile(1e-12), hi}
	for _, x := range bulk {
		if math.Abs(x) < inf {
			points = append(points, x)
		}
	}
	return points
}

// orNaN drops the error of an integral for a method that cannot return one.
// These integrands are smooth, so a rough one is as good as its rounding allows.
func orNaN(value float64, err error) float64 {
	switch {
	case errors.Is(err, numeric.ErrDiverges):
		return inf
	case err != nil && !errors.Is(err, numeric.ErrRough):
		return nan
	}
	return value
}

// momentByExpect serves the orders that have no closed form.
func momentByExpect(d Dist, k float64) float64 {
	lo, _ := d.Support()
	switch {
	case !(k >= 0) || (lo < 0 && !whole(k)):
		return nan
	case k == 0:
		return 1
	case k >= TailIndex(d):
		return inf
	}
	return orNaN(Expect(d, func(x float64) float64 { return math.Pow(x, k) }, 0))
}

func varianceByExpect(d Dist) float64 {
	if d.Moment(2) == inf {
		return inf
	}
	mean := d.Moment(1)
	return orNaN(Expect(d, func(x float64) float64 { return (x - mean) * (x - mean) }))
}

// checkedSum turns a sum over atoms that is not a number into an error.
func checkedSum(sum float64) (float64, error) {
	if math.IsNaN(sum) {
		return 0, errors.New("the function is not a number at a value of the distribution")
	}
	return sum, nil
}

// splitter is a law with a closed form for E[min(X, x)] and E[max(X - x, 0)],
// which add up to the mean. Its x lies strictly inside the support.
type splitter interface {
	split(x float64) (limited, excess float64)
}

// Excess returns E[max(X - x, 0)], the integral of the CCDF from x upwards.
func Excess(d Dist, x float64) float64 {
	lo, hi := d.Support()
	switch {
	case math.IsNaN(x):
		return nan
	case x >= hi:
		return 0
	case TailIndex(d) <= 1:
		return inf
	case x <= lo:
		return d.Mean() - x
	}
	if s, ok := d.(splitter); ok {
		_, excess := s.split(x)
		return max(excess, 0)
	}
	return orNaN(Expect(d, func(y float64) float64 { return max(y-x, 0) }, x))
}

// Limited returns E[min(X, x)]. For X ≥ 0 it is the integral of the CCDF from
// 0 to x, and keeps the digits that mean - [Excess] loses at small x.
func Limited(d Dist, x float64) float64 {
	lo, hi := d.Support()
	switch {
	case math.IsNaN(x) || x <= lo:
		return x
	case x >= hi:
		return d.Mean()
	}
	if s, ok := d.(splitter); ok {
		limited, _ := s.split(x)
		return limited
	}
	return orNaN(Expect(d, func(y float64) float64 { return min(y, x) }, x))
}

// splitByBias gives the split of d from the tails at x of its size-biased law,
// whose density is proportional to x times that of d.
func splitByBias(d Dist, x, below, above float64) (limited, excess float64) {
	mean, beyond := d.Mean(), x*d.CCDF(x)
	return mean*below + beyond, mean*above - beyond
}
