// Package search finds the least value that meets a monotone target: the fewest
// servers, the least capacity.
//
// Unlike a root finder, a search answers on the safe side of a jump, passes on
// the error of a trial, and stops when its context is cancelled.
package search

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Whole returns the least n in [lo, hi] at which the falling function excess is
// not positive, or hi+1 if there is none.
//
// It strides up from lo, doubling the step (Bentley and Yao 1976), and then
// interpolates, since the logarithm of a tail over its target is close to a
// straight line. If only the side is known, return ±Inf, and it bisects.
func Whole(ctx context.Context, lo, hi, step int, excess func(n int) (float64, error)) (int, error) {
	try := func(n int) (trial, error) {
		if err := ctx.Err(); err != nil {
			return trial{}, err
		}
		e, err := excess(n)
		return trial{n, e}, err
	}
	missed := trial{n: lo - 1}
	met, err := try(lo)
	for err == nil && met.excess > 0 {
		if met.n >= hi {
			return hi + 1, nil
		}
		missed = met
		step = min(step, hi-met.n)
		met, err = try(met.n + step)
		step += min(step, math.MaxInt-step)
	}
	nearest := math.Inf(1)
	for turn := 1; err == nil && met.n-missed.n > 1; turn++ {
		share := missed.excess / (missed.excess - met.excess)
		gap := min(missed.excess, -met.excess)
		stalled := gap >= nearest/4 && turn%3 == 0
		nearest = gap
		if stalled || !(share > 0 && share <= 1) {
			share = 0.5
		}
		n := missed.n + int(math.Round(share*float64(met.n-missed.n)))
		var next trial
		next, err = try(min(max(n, missed.n+1), met.n-1))
		if next.excess > 0 {
			missed = next
		} else {
			met = next
		}
	}
	return met.n, err
}

type trial struct {
	n      int
	excess float64
}

// Largest bounds [Least], leaving room to multiply by a rate or a time.
const Largest = 1e290

// Least returns the least u ≥ floor > 0 at which a falling tail is at most
// target, to twelve digits, or +Inf if there is none up to [Largest]. The answer
// is just above a point that was tried, so it lies on the safe side of any jump,
// and of the tail's own rounding.
func Least(ctx context.Context, target, guess, floor float64, tail func(u float64) (float64, error)) (float64, error) {
	least := math.Inf(1)
	var failure error
	excess := func(logU float64) float64 {
		u := math.Exp(logU)
		p, err := tail(u)
		if err = check.First(err, ctx.Err()); err != nil {
			failure = err
			return math.NaN()
		}
		if p <= target {
			least = min(least, u)
		}
		return max(-1e3, min(1e3, math.Log(p/target)))
	}
	// Walk downhill only: where the tail is flat, a two-sided search would not
	// know which way to go.
	lo, hi := math.Log(floor), math.Log(Largest)
	from := max(lo, min(hi, math.Log(guess)))
	missed := excess(from) > 0
	for step := 1.0; failure == nil; step *= 2 {
		to := max(lo, from-step)
		if missed {
			to = min(hi, from+step)
		}
		if to == from {
			break
		}
		if (excess(to) > 0) != missed && failure == nil {
			root, err := numeric.RootWithin(excess, min(from, to), max(from, to), 1e-13)
			return min(least, math.Exp(root+1e-12)) * (1 + 1e-12), check.First(failure, err)
		}
		from = to
	}
	return least, failure
}

// Bisect returns, to fourteen digits, the point of [lo, hi] from which met holds.
// It serves where only the side is known, as when a transform diverges beyond it.
func Bisect(ctx context.Context, lo, hi float64, met func(x float64) (bool, error)) (float64, error) {
	for {
		mid := lo/2 + hi/2
		if lo > 0 && hi > 4*lo {
			mid = math.Sqrt(lo) * math.Sqrt(hi)
		}
		if !(lo < mid && mid < hi) || hi-lo <= 1e-14*math.Abs(mid) {
			return mid, nil
		}
		ok, err := met(mid)
		if err = check.First(err, ctx.Err()); err != nil {
			return 0, err
		}
		if ok {
			hi = mid
		} else {
			lo = mid
		}
	}
}
