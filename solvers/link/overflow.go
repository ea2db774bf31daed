package link

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// Overflow returns the probability that more than l.Buffer waits in an unlimited
// buffer.
func Overflow(ctx context.Context, s traffic.Source, l Link, o Options) (float64, error) {
	v, err := prepare(ctx, s, l, o)
	if err != nil {
		return 0, err
	}
	p, err := v.overflow(ctx, l)
	if err != nil {
		return 0, err
	}
	if p > 1 {
		job.Warn(ctx, "method %q gives a probability of %.3g, cut to 1: the buffer is too small or the load too high for it", v.name, p)
	}
	return min(p, 1), v.conclude(ctx, l)
}

// prepare validates a link and chooses its solver.
func prepare(ctx context.Context, s traffic.Source, l Link, o Options) (solver, error) {
	if err := l.Validate(); err != nil {
		return solver{}, err
	}
	v, err := choose(ctx, s, o)
	if err != nil {
		return solver{}, err
	}
	return v, v.stable(l)
}

// overflow is the model's tail on l, which may exceed 1.
func (v solver) overflow(ctx context.Context, l Link) (float64, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	p, err := v.tail(ctx, l.Usable(), l.Buffer)
	if err == nil && math.IsNaN(p) {
		err = fmt.Errorf("capacity %g and buffer %g are beyond the numerical range of method %q", l.Capacity, l.Buffer, v.name)
	}
	return p, err
}
