package queue

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
)

// unlimitedWaitTail returns P(W > t). The weight of the arrivals who must wait
// for more than n departures is full·Rⁿ. Its mean over the departures by time t,
// kept for each phase of the service, solves a linear differential equation.
func (q qbd) unlimitedWaitTail(ctx context.Context, full []float64, ratio *mat.Dense, t float64) (float64, error) {
	d, p := len(full), len(q.initial)
	if d*p > 2*maxPhases {
		return 0, q.needsSimulation("this queue has too many phases for wait_ccdf")
	}
	restart := dense.Product(mat.NewDense(p, 1, q.initial), mat.NewDense(1, p, q.finish))
	generator := sum(kronecker(q.moves.T(), identity(d)), kronecker(restart, ratio))
	flow, err := exponential(ctx, generator, float64(q.Servers)*t)
	if err != nil {
		return 0, err
	}
	z := make([]float64, 0, d*p)
	for range p {
		z = append(z, full...)
	}
	z = rowTimes(z, flow)
	var tail float64
	for i, rate := range rowSums(q.up) {
		tail += z[i%p*d+i] * rate
	}
	return tail, nil
}

// limitedWaitTail returns the weight of the arrivals to one phase-type server
// who wait longer than t, from the weights of the levels at which they wait. It
// follows the services ahead of them by uniformisation.
func (q qbd) limitedWaitTail(ctx context.Context, weights [][]float64, t float64) (float64, error) {
	p, arriving := len(q.initial), rowSums(q.up)
	ahead, next := mat.NewDense(len(weights), p, nil), mat.NewDense(len(weights), p, nil)
	for k, w := range weights {
		for i, rate := range arriving {
			ahead.RawRowView(k)[i%p] += w[i] * rate
		}
	}
	clock := fastestRate(q.moves)
	tick := sum(identity(p), scaled(1/clock, q.moves))
	ticks := clock * t
	var waiting []float64 // after each tick
	for last := ticks + 10*math.Sqrt(ticks) + 40; float64(len(waiting)) < last; {
		if len(waiting) == maxStates {
			return 0, q.needsSimulation("the phases of this service differ too much in speed for wait_ccdf")
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		job.Progress(ctx, "waiting time", float64(len(waiting))/last)
		if waiting = append(waiting, mat.Sum(ahead)); waiting[len(waiting)-1] < droppedWeight {
			break
		}
		dense.Mul(next, ahead, tick)
		for k := 1; k < len(weights); k++ {
			if done := floats.Dot(ahead.RawRowView(k), q.finish) / clock; done > droppedWeight {
				floats.AddScaled(next.RawRowView(k-1), done, q.initial)
			}
		}
		ahead, next = next, ahead
	}
	return poissonMean(waiting, ticks), nil
}
