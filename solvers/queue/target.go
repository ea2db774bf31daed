package queue

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// A Measure is a figure of a queue that a [Target] can limit.
type Measure string

// The measures, by their names in scripts.
const (
	Blocking        Measure = "blocking"
	MeanWait        Measure = "mean_wait"
	WaitProbability Measure = "wait_probability"
)

// Target is an upper limit on a measure.
type Target struct {
	Measure Measure
	Limit   float64
	// LongerThan makes WaitProbability the chance of waiting longer than this.
	LongerThan float64
}

func (t Target) validate() error {
	if t.Measure == WaitProbability {
		return check.First(check.ClosedOpen(string(t.Measure), t.Limit, 1e-300, 1), check.NonNegative("longer_than", t.LongerThan))
	}
	if t.LongerThan != 0 {
		return fmt.Errorf("longer_than goes with wait_probability, not with %s", t.Measure)
	}
	switch t.Measure {
	case Blocking:
		return check.ClosedOpen(string(t.Measure), t.Limit, 1e-300, 1)
	case MeanWait:
		return check.Positive(string(t.Measure), t.Limit)
	}
	return fmt.Errorf("the target is %q; it must be blocking, mean_wait or wait_probability", t.Measure)
}

// excess returns the logarithm of the measure of s over its limit. One that is
// within rounding of the limit meets it.
func (t Target) excess(ctx context.Context, s Spec) (float64, error) {
	ctx = job.Quiet(ctx)
	r, err := Solve(ctx, s)
	if err != nil {
		return 0, err
	}
	value := r.Blocking
	switch t.Measure {
	case MeanWait:
		value = r.MeanWait
	case WaitProbability:
		value, err = r.WaitCCDF(ctx, t.LongerThan)
	}
	return math.Log(value) - math.Log(t.Limit) - 1e-12, err
}

// firstBelow returns the least n in [lo, hi] at which the falling function f is
// not positive, or hi+1. Its values are logarithms of tails, close to straight
// lines, so it mostly interpolates.
func firstBelow(lo, hi, step int, f func(n int) (float64, error)) (int, error) {
	above, below := lo-1, lo
	var fAbove float64
	fBelow, err := f(lo)
	for ; err == nil && fBelow > 0; step *= 2 {
		if below == hi {
			return hi + 1, nil
		}
		above, fAbove, below = below, fBelow, min(below+step, hi)
		fBelow, err = f(below)
	}
	for turn, nearest := 1, math.Inf(1); err == nil && below-above > 1; turn++ {
		share := fAbove / (fAbove - fBelow)
		stalled := min(fAbove, -fBelow) >= nearest/4
		if nearest = min(fAbove, -fBelow); stalled && turn%3 == 0 || !(share > 0 && share <= 1) {
			share = 0.5
		}
		n := min(max(above+int(math.Round(share*float64(below-above))), above+1), below-1)
		var v float64
		if v, err = f(n); v > 0 {
			above, fAbove = n, v
		} else {
			below, fBelow = n, v
		}
	}
	return below, err
}
