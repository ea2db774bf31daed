package workload

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/internal/laplace"
	"github.com/tscript/tscript/solvers/markov"
)

// Customers is the queue as the arrivals of one class see it, when it serves them
// in order at a capacity of 1. Each waits for the work that its batch finds, and
// for the members ahead of it (Lucantoni 1991).
type Customers struct {
	// Rate counts each member of a batch.
	Rate                      float64
	WaitProbability, MeanWait float64
	// Doubt estimates the relative error of those.
	Doubt float64

	queue *Queue
	class int
}

// Customers returns the view of a class.
func (q *Queue) Customers(class int) Customers {
	c := q.classes[class]
	batches := floats.Sum(c.entering)
	found := func(idle []float64) float64 {
		moments := q.stateMoments(idle, 1)
		if len(moments) == 0 {
			return math.Inf(1)
		}
		return floats.Dot(moments[0], c.leaving) / batches
	}
	v := Customers{Rate: batches * c.count, MeanWait: found(q.idle), Doubt: q.idleDoubt, queue: q, class: class}
	if !math.IsInf(v.MeanWait, 1) {
		v.Doubt += math.Abs(found(q.nudgedIdle())/v.MeanWait - 1)
	}
	v.WaitProbability = q.load
	if q.n > 1 {
		v.WaitProbability = max(1-floats.Dot(q.idle, c.leaving)/batches, 0)
	}
	if c.batch != nil {
		busy := c.size.CCDF(0)
		behind := real(c.pairs(complex(busy, 0))) * busy / c.count
		v.WaitProbability += (1 - v.WaitProbability) * behind
		v.MeanWait += c.size.Mean() * (c.batch.Moment(2)/c.count - 1) / 2
	}
	return v
}

// Tail returns the chance that the wait exceeds t > 0, or with service the wait and
// the customer's own service together, and an estimate of its absolute error.
func (v Customers) Tail(ctx context.Context, t float64, service bool) (p, doubt float64, err error) {
	q, c := v.queue, v.queue.classes[v.class]
	decay, logBound := laplace.Tilt(t, func(theta float64) float64 {
		if q.decaysFaster(ctx, theta) {
			return -theta * t
		}
		return math.Inf(1)
	})
	if logBound <= -800 {
		return 0, 0, ctx.Err()
	}
	problem := q.problem(t, decay)
	for _, class := range q.classes {
		problem.Rough = problem.Rough || class.size.Values != nil
	}
	if service {
		// The sojourn of those who do not wait has the jumps of the service, and is known.
		problem.Known = (1 - v.WaitProbability) * c.size.CCDF(t)
	}
	batches := floats.Sum(c.entering)
	problem.Transform = func(l laplace.Line) ([]complex128, error) {
		return q.along(ctx, l, t, func(p point) (wait complex128) {
			for i, rate := range c.leaving {
				wait += p.states[i] * complex(rate/batches, 0)
			}
			psi := complex(c.size.Mean(), 0) - p.s*p.sizeChi[v.class]
			ahead := c.pairs(p.s*psi) * psi / complex(c.count, 0)
			wait = wait*(1-p.s*ahead) + ahead
			if service {
				return wait*(1-p.s*psi) + complex(v.WaitProbability, 0)*psi
			}
			return wait
		})
	}
	p, doubt, err = laplace.Invert(ctx, problem)
	return p, doubt + math.Abs(p)*q.idleDoubt, err
}

// decaysFaster reports whether the tail of the work falls faster than exp(-θx),
// which it does while θ exceeds the Perron root of D + Σ D_k (E[exp(θW_k)] - 1).
func (q *Queue) decaysFaster(ctx context.Context, theta float64) bool {
	tilted, slack := q.generator, make([]float64, q.n)
	floats.AddConst(theta, slack)
	for _, c := range q.classes {
		logMGF, err := dist.LogMGFContext(ctx, c.size.Dist, theta)
		if err == nil && c.batch != nil && logMGF < 700 {
			logMGF, err = dist.LogMGFContext(ctx, c.batch, logMGF)
		}
		if err != nil || !(logMGF < 700) {
			return false
		}
		tilted = dense.Sum(tilted, dense.Scaled(math.Expm1(logMGF), c.rates))
		floats.AddScaled(slack, -math.Expm1(logMGF), c.leaving)
	}
	faster, _ := markov.Dominates(ctx, theta, tilted, slack) // a cancellation shows in the inversion
	return faster
}
