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
	return evaluate(ctx, s, l, overflowMeasure, o)
}

// LossOf returns the share of the work that is dropped when no more than l.Buffer
// may wait. A source or a series loses just what exceeds the buffer, and a capture
// each packet that does not fit whole. The capacity may be below the mean rate.
func LossOf(ctx context.Context, s traffic.Source, l Link, o Options) (float64, error) {
	return evaluate(ctx, s, l, lossMeasure, o)
}

func evaluate(ctx context.Context, s traffic.Source, l Link, m measure, o Options) (float64, error) {
	v, err := prepare(ctx, s, l, m, o)
	if err != nil {
		return 0, err
	}
	p, err := v.at(ctx, l.Usable(), l.Buffer)
	if err != nil {
		return 0, err
	}
	if p > 1 {
		job.Warn(ctx, "method %q gives a probability of %.3g, cut to 1: the buffer is too small or the load too high for it", v.name, p)
	}
	return min(p, 1), v.conclude(ctx, answer{Link: l, zero: p == 0})
}

// prepare validates a link and chooses its solver.
func prepare(ctx context.Context, s traffic.Source, l Link, m measure, o Options) (solver, error) {
	if err := l.Validate(); err != nil {
		return solver{}, err
	}
	v, err := choose(ctx, s, newQuestion(l, m, o))
	if err != nil {
		return solver{}, err
	}
	return v, v.stable(l)
}

// at is the solver's measure at a usable capacity and a buffer. It may exceed 1.
func (v solver) at(ctx context.Context, rate, x float64) (float64, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	compute := v.tail
	if v.measure == lossMeasure {
		compute = v.model.(lossSolver).loss
	}
	p, err := compute(ctx, rate, x)
	if err == nil && math.IsNaN(p) {
		err = fmt.Errorf("capacity %g and buffer %g are beyond the numerical range of method %q", rate, x, v.name)
	}
	return p, err
}
