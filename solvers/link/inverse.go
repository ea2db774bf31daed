package link

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// These invert a model's tail up to rounding, where +Inf means that nothing
// suffices. They may leave a goal to the general search by returning errSearch.
type (
	rateSolver interface {
		rateFor(ctx context.Context, g goal) (float64, error)
	}
	bufferSolver interface {
		bufferFor(ctx context.Context, rate, overflow float64) (float64, error)
	}
)

var errSearch = errors.New("the model has no inverse of its own for this goal")

// A narrower gets quicker when told that a search needs no lower rate or buffer.
type narrower interface {
	narrow(ctx context.Context, rate, x float64) error
}

// Capacity returns the least capacity at which [Overflow] is at most overflow.
func Capacity(ctx context.Context, s traffic.Source, l Link, overflow float64, o Options) (float64, error) {
	return CapacityFor(ctx, s, l, Target{Overflow: overflow}, o)
}

// CapacityFor returns the least capacity that meets the target.
func CapacityFor(ctx context.Context, s traffic.Source, l Link, t Target, o Options) (float64, error) {
	l.Capacity = 1
	if err := check.First(l.Validate(), t.Validate()); err != nil {
		return 0, err
	}
	g := t.goalOn(l)
	v, err := choose(ctx, s, newQuestion(l, g.measure, o))
	if err != nil {
		return 0, err
	}
	rate, err := v.leastRate(ctx, g)
	if err != nil {
		return 0, err
	}
	l.Capacity, err = roundUp(max(0, rate/l.Working()), func(capacity float64) (bool, error) {
		l.Capacity = capacity
		l.Buffer = g.buffer(l.Usable())
		return v.meets(ctx, l, g.share)
	})
	if err != nil {
		return 0, err
	}
	if math.IsInf(l.Capacity, 1) {
		return 0, fmt.Errorf("buffer is %g, where no finite capacity brings the %s down to %g by method %q; it needs a larger buffer",
			g.work, g.measure, g.share, v.name)
	}
	return l.Capacity, v.conclude(ctx, answer{Link: l, target: g.share})
}

// Buffer returns the least buffer at which [Overflow] is at most overflow.
func Buffer(ctx context.Context, s traffic.Source, l Link, overflow float64, o Options) (float64, error) {
	return BufferFor(ctx, s, l, Target{Overflow: overflow}, o)
}

// BufferFor returns the least buffer that meets a target of overflow or loss.
//
// For a target of delay it returns the buffer that the link clears in that time,
// and warns if the backlog stays within it less often than the target asks.
func BufferFor(ctx context.Context, s traffic.Source, l Link, t Target, o Options) (float64, error) {
	l.Buffer = 0
	if err := t.Validate(); err != nil {
		return 0, err
	}
	g := t.goalOn(l)
	v, err := prepare(ctx, s, l, g.measure, o)
	if err != nil {
		return 0, err
	}
	if t.Probability != 0 {
		return v.bufferOfDelay(ctx, l, g)
	}
	least, err := v.leastBuffer(ctx, l.Usable(), g.share)
	if err != nil {
		return 0, err
	}
	l.Buffer, err = roundUp(least, func(buffer float64) (bool, error) {
		l.Buffer = buffer
		return v.meets(ctx, l, g.share)
	})
	if err != nil {
		return 0, err
	}
	if math.IsInf(l.Buffer, 1) {
		return 0, fmt.Errorf("capacity is %g, where no finite buffer brings the %s down to %g by method %q; it needs more capacity",
			l.Capacity, g.measure, g.share, v.name)
	}
	return l.Buffer, v.conclude(ctx, answer{Link: l, target: g.share, zero: l.Buffer == 0})
}

func (v solver) bufferOfDelay(ctx context.Context, l Link, g goal) (float64, error) {
	l.Buffer = g.buffer(l.Usable())
	p, err := v.at(ctx, l.Usable(), l.Buffer)
	if err != nil {
		return 0, err
	}
	if p > g.share {
		job.Warn(ctx, "the delay exceeds %.6g with probability %.3g, where the target allows %.3g; "+
			"this buffer keeps the delay down only by dropping traffic, so the link needs more capacity", g.time, min(p, 1), g.share)
	}
	return l.Buffer, v.conclude(ctx, answer{Link: l, zero: p == 0})
}

// meets tells whether l is stable and keeps the solver's measure within share.
func (v solver) meets(ctx context.Context, l Link, share float64) (bool, error) {
	if v.unstable(l) {
		return false, nil
	}
	p, err := v.at(ctx, l.Usable(), l.Buffer)
	return p <= share, err
}

// probe is [solver.at] for a search, which after a miss looks only further up.
func (v solver) probe(ctx context.Context, rate, x, share float64) (float64, error) {
	p, err := v.at(ctx, rate, x)
	m, narrows := v.model.(narrower)
	if narrows && err == nil && p > share && p < 0.2 {
		err = m.narrow(ctx, rate, x)
	}
	return p, err
}

func (v solver) leastRate(ctx context.Context, g goal) (float64, error) {
	m, inverts := v.model.(rateSolver)
	if inverts && g.measure == overflowMeasure {
		rate, err := m.rateFor(ctx, g)
		if !errors.Is(err, errSearch) {
			return rate, err
		}
	}
	scale := math.Abs(v.mean)
	if scale == 0 {
		scale = 1
	}
	base, guess := v.mean, scale/2
	if v.bounded() {
		base, guess = 0, 1.5*scale
	}
	floor := scale * 1e-12
	spare, err := search.Least(ctx, g.share, guess, floor, func(spare float64) (float64, error) {
		return v.probe(ctx, base+spare, g.buffer(base+spare), g.share)
	})
	if v.bounded() && spare < 2*floor {
		return 0, err
	}
	return base + spare, err
}

func (v solver) leastBuffer(ctx context.Context, rate, share float64) (float64, error) {
	m, inverts := v.model.(bufferSolver)
	if inverts && v.measure != lossMeasure {
		x, err := m.bufferFor(ctx, rate, share)
		if !errors.Is(err, errSearch) {
			return x, err
		}
	}
	at := func(x float64) (float64, error) { return v.probe(ctx, rate, x, share) }
	p, err := at(0)
	if err != nil || p <= share {
		return 0, err
	}
	return search.Least(ctx, share, rate, 1/searchLimit, at)
}

// searchLimit bounds searches, leaving room to multiply by a rate or a time.
const searchLimit = search.Largest

// roundUp raises a solution by its last few digits, until rounding no longer
// keeps it from meeting the target.
func roundUp(exact float64, meets func(float64) (bool, error)) (float64, error) {
	step := max(exact*0x1p-52, math.SmallestNonzeroFloat64)
	for u := exact; u <= math.MaxFloat64; step *= 8 {
		ok, err := meets(u)
		if ok || err != nil {
			return u, err
		}
		u = exact + step
	}
	return math.Inf(1), nil
}
