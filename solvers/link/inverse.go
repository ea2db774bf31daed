package link

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// These invert a model's tail up to rounding. +Inf means that nothing suffices.
type (
	rateSolver interface {
		rateFor(ctx context.Context, x, overflow float64) (float64, error)
	}
	bufferSolver interface {
		bufferFor(ctx context.Context, rate, overflow float64) (float64, error)
	}
)

// Capacity returns the least capacity at which [Overflow] is at most overflow.
func Capacity(ctx context.Context, s traffic.Source, l Link, overflow float64, o Options) (float64, error) {
	l.Capacity = 1
	if err := check.First(l.Validate(), check.Open("overflow", overflow, 0, 1)); err != nil {
		return 0, err
	}
	v, err := choose(ctx, s, o)
	if err != nil {
		return 0, err
	}
	rate, err := v.leastRate(ctx, l.Buffer, overflow)
	if err != nil {
		return 0, err
	}
	l.Capacity = max(0, rate/l.Working())
	if err := v.roundUp(ctx, &l, &l.Capacity, overflow); err != nil {
		return 0, err
	}
	if math.IsInf(l.Capacity, 1) {
		return 0, fmt.Errorf("buffer is %g, where no finite capacity brings the overflow down to %g by method %q; it needs a larger buffer", l.Buffer, overflow, v.name)
	}
	return l.Capacity, v.conclude(ctx, l)
}

// Buffer returns the least buffer at which [Overflow] is at most overflow.
func Buffer(ctx context.Context, s traffic.Source, l Link, overflow float64, o Options) (float64, error) {
	l.Buffer = 0
	if err := check.Open("overflow", overflow, 0, 1); err != nil {
		return 0, err
	}
	v, err := prepare(ctx, s, l, o)
	if err != nil {
		return 0, err
	}
	if l.Buffer, err = v.leastBuffer(ctx, l.Usable(), overflow); err != nil {
		return 0, err
	}
	if err := v.roundUp(ctx, &l, &l.Buffer, overflow); err != nil {
		return 0, err
	}
	if math.IsInf(l.Buffer, 1) {
		return 0, fmt.Errorf("capacity is %g, where no finite buffer brings the overflow down to %g by method %q; it needs more capacity", l.Capacity, overflow, v.name)
	}
	return l.Buffer, v.conclude(ctx, l)
}

func (v solver) leastRate(ctx context.Context, x, overflow float64) (float64, error) {
	if m, ok := v.model.(rateSolver); ok {
		return m.rateFor(ctx, x, overflow)
	}
	if m, ok := v.model.(*fluidModel); ok && x == 0 {
		if rate, found, err := m.jumpAcross(ctx, v.mean, overflow); found || err != nil {
			return rate, err
		}
	}
	scale := math.Abs(v.mean)
	if scale == 0 {
		scale = 1
	}
	spare, err := leastMeeting(overflow, scale/2, scale*1e-12, func(spare float64) (float64, error) {
		return v.overflow(ctx, Link{Capacity: v.mean + spare, Buffer: x})
	})
	return v.mean + spare, err
}

func (v solver) leastBuffer(ctx context.Context, rate, overflow float64) (float64, error) {
	if m, ok := v.model.(bufferSolver); ok {
		return m.bufferFor(ctx, rate, overflow)
	}
	tail := func(x float64) (float64, error) { return v.overflow(ctx, Link{Capacity: rate, Buffer: x}) }
	if p, err := tail(0); err != nil || p <= overflow {
		return 0, err
	}
	return leastMeeting(overflow, rate, 1/hugest, tail)
}

// hugest bounds searches, leaving room to multiply by a rate or a time.
const hugest = 1e290

// leastMeeting returns the least u ≥ floor at which a falling tail is at most
// target, to twelve digits, or +Inf if there is none. The answer is just above a point
// that was tried, so it lies on the safe side of any jump, and of a tail's own rounding.
func leastMeeting(target, guess, floor float64, tail func(u float64) (float64, error)) (float64, error) {
	least := math.Inf(1)
	var failure error
	excess := func(logU float64) float64 {
		u := math.Exp(logU)
		p, err := tail(u)
		if err != nil {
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
	lo, hi := math.Log(floor), math.Log(hugest)
	a := max(lo, min(hi, math.Log(guess)))
	above := excess(a) > 0
	for step := 1.0; failure == nil; step *= 2 {
		b := max(lo, a-step)
		if above {
			b = min(hi, a+step)
		}
		if b == a {
			break
		}
		if (excess(b) > 0) != above && failure == nil {
			root, err := numeric.RootWithin(excess, min(a, b), max(a, b), 1e-13)
			return min(least, math.Exp(root+1e-12)) * (1 + 1e-12), check.First(failure, err)
		}
		a = b
	}
	return least, failure
}

// roundUp raises a field of l by the last few digits, until rounding no longer
// keeps the link from meeting the target.
func (v solver) roundUp(ctx context.Context, l *Link, field *float64, overflow float64) error {
	exact := *field
	for step := max(exact*0x1p-52, math.SmallestNonzeroFloat64); *field <= math.MaxFloat64; step *= 8 {
		if v.stable(*l) == nil {
			if p, err := v.overflow(ctx, *l); err != nil || p <= overflow {
				return err
			}
		}
		*field = exact + step
	}
	*field = math.Inf(1)
	return nil
}
