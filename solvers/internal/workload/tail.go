package workload

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/laplace"
)

// Tail returns P(Q > x) and an estimate of its relative error. decay is the rate
// at which that tail falls in the end, or 0 for heavy-tailed sizes.
func (q *Queue) Tail(ctx context.Context, x, decay float64) (p, doubt float64, err error) {
	if x*q.fastest() < 1e-15*q.load {
		return q.load, 0, nil
	}
	// An atom of the sizes puts a corner in the tail, at which the series would
	// converge slowly. A multiple of E[(W-x)⁺] has the same corners, and is known.
	problem := q.problem(x, decay)
	ramps := make([]complex128, len(q.classes))
	for i, c := range q.classes {
		if excess, known := c.excess(ctx, x); known {
			weight := floats.Dot(q.idle, c.leaving)
			problem.Known += weight * excess
			ramps[i] = complex(weight, 0)
		}
	}
	problem.Transform = func(l laplace.Line) ([]complex128, error) {
		return q.along(ctx, l, x, func(p point) (sum complex128) {
			for _, t := range p.states {
				sum += t
			}
			for i, chi := range p.batchChi {
				sum -= ramps[i] * chi
			}
			return sum
		})
	}
	p, doubt, err = laplace.Invert(ctx, problem)
	if err != nil {
		return 0, 0, err
	}
	if !(p > 30*doubt) {
		return q.unresolved(x, decay, 30*doubt), 1, nil
	}
	return min(p, q.load), doubt/p + q.idleDoubt, nil
}

// problem returns the inversion of a tail at x, but for its transform.
func (q *Queue) problem(x, decay float64) laplace.Problem {
	p := laplace.Problem{X: x, Decay: decay, Affords: q.affords}
	if q.n > 1 {
		p.Noise = 1e-15 * math.Exp(-decay*x)
	}
	return p
}

// unresolved stands in for a tail that rounding hides below the given bound. With
// heavy-tailed sizes it is the asymptote in which one batch fills the buffer.
func (q *Queue) unresolved(x, decay, bound float64) float64 {
	if decay > 0 {
		return min(bound, q.load)
	}
	p := 0.0
	for _, c := range q.classes {
		p += floats.Sum(c.entering) * c.count * dist.Excess(c.size.Dist, x) / (1 - q.load)
	}
	return min(p, q.load)
}

// affords reports whether a series of n terms takes some tens of milliseconds at most.
func (q *Queue) affords(n int) bool {
	each := 50 + q.n*q.n*q.n/3
	for _, c := range q.classes {
		each += len(c.beyond) + c.size.Cost(n)
	}
	return float64(n)*float64(each) < 2e7
}

// point holds the transforms at s: T for each state, and for each class χ of one
// size and of a batch's work.
type point struct {
	s                         complex128
	states, sizeChi, batchChi []complex128
}

// along returns what combine makes of each point of a line, for a tail at x.
func (q *Queue) along(ctx context.Context, l laplace.Line, x float64, combine func(point) complex128) ([]complex128, error) {
	chis := make([][]complex128, len(q.classes))
	for i, c := range q.classes {
		var err error
		if chis[i], err = c.size.Chi(ctx, l, x); err != nil {
			return nil, err
		}
	}
	values := make([]complex128, l.N)
	p := point{sizeChi: make([]complex128, len(chis)), batchChi: make([]complex128, len(chis))}
	for k := range values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.s = l.At(k)
		for i, c := range q.classes {
			p.sizeChi[i] = chis[i][k]
			p.batchChi[i] = c.chi(p.s, chis[i][k])
		}
		p.states = q.transform(p.s, p.batchChi)
		values[k] = combine(p)
	}
	return values, nil
}
