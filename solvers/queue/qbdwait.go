package queue

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
)

// An arrival who finds n waiting waits for n+1 departures from a crew that is all busy.

// ticking returns the moves and the departures of that crew at one tick of a clock,
// and the clock's rate.
func (q qbd) ticking() (moves, departures *mat.Dense, clock float64) {
	leave := dense.RowSums(dense.Sum(q.moving, q.departing))
	clock = floats.Max(leave)
	moves = dense.Scaled(1/clock, q.moving)
	for i, rate := range leave {
		moves.Set(i, i, (clock-rate)/clock)
	}
	return moves, dense.Scaled(1/clock, q.departing), clock
}

// mostTailWork bounds the multiplications for one tail, to about a minute.
const mostTailWork = 1e11

// unlimitedWaitTail returns P(W > t). The weight of the arrivals who await more than
// n departures is full·Rⁿ. With P_n the chances of n departures by time t, from each
// state of the crew to each, Z = Σ Rⁿ Z(0) P_n solves Z' = Z A0 + R Z A1.
func (q qbd) unlimitedWaitTail(ctx context.Context, full []float64, ratio *mat.Dense, rates []float64, t float64) (float64, error) {
	moves, departures, clock := q.ticking()
	crews, _ := moves.Dims()
	z := dense.Kronecker(mat.NewVecDense(len(rates), rates), dense.Identity(crews))
	tail := func() float64 { return floats.Dot(full, dense.RowSums(z)) }

	ticks, size := min(clock*t, 1e300), float64(len(full)*crews)
	perTick := size * float64(len(full)+2*crews+50)
	squaring := size * size * size * (8 + math.Log2(1+ticks))
	if squaring < (ticks+40)*perTick && squaring < mostTailWork {
		// The same equation for the entries of Z in one column.
		system := dense.Sum(dense.Kronecker(dense.Identity(len(full)), moves.T()), dense.Kronecker(ratio, departures.T()))
		system.Sub(system, dense.Identity(len(full)*crews))
		flow, err := markov.Exp(ctx, system, ticks)
		if err != nil {
			return 0, err
		}
		z = mat.NewDense(len(full), crews, dense.TimesColumn(flow, z.RawMatrix().Data))
		return tail(), nil
	}
	return overTicks(ctx, ticks, perTick, func() float64 {
		waiting := tail()
		z = dense.Sum(dense.Times(ctx, z, moves), dense.Times(ctx, ratio, dense.Times(ctx, z, departures)))
		return waiting
	})
}

// limitedWaitTail returns the weight of the arrivals who wait longer than t, from
// the levels at which they wait.
func (q qbd) limitedWaitTail(ctx context.Context, levels [][]float64, rates []float64, t float64) (float64, error) {
	moves, departures, clock := q.ticking()
	crews, _ := moves.Dims()
	// Row n holds those who have n waiting ahead, and a last row stays empty.
	rows := len(levels)
	ahead, next, left := mat.NewDense(rows+1, crews, nil), mat.NewDense(rows+1, crews, nil), mat.NewDense(rows, crews, nil)
	for n, level := range levels {
		ahead.SetRow(n, weighted(level, rates))
	}
	return overTicks(ctx, clock*t, float64(2*rows*crews*crews), func() float64 {
		waiting := mat.Sum(ahead)
		dense.TimesInto(ctx, next, ahead, moves)
		dense.TimesInto(ctx, left, dense.Part(ahead, 1, rows+1, 0, crews), departures)
		masses := next.RawMatrix().Data
		for i, mass := range left.RawMatrix().Data {
			masses[i] += mass
			if masses[i] < 1e-305 { // subnormal numbers are slow
				masses[i] = 0
			}
		}
		ahead, next = next, ahead
		return waiting
	})
}

// overTicks returns the mean weight still waiting after a Poisson number of ticks
// (Jensen 1953). step returns that weight, and then takes one tick.
func overTicks(ctx context.Context, ticks, perTick float64, step func() float64) (float64, error) {
	var waiting []float64
	for last := ticks + 10*math.Sqrt(ticks) + 40; float64(len(waiting)) < last; {
		if len(waiting) == maxStates || float64(len(waiting))*perTick > mostTailWork {
			return 0, noMethod("the phases of this service are too many, or differ too much in speed, to follow so long a wait")
		}
		job.Progress(ctx, "waiting time", float64(len(waiting))/last)
		weight := step()
		if ctx.Err() != nil || weight < 1e-300 {
			break
		}
		waiting = append(waiting, weight)
	}
	return poissonMean(waiting, ticks), ctx.Err()
}
