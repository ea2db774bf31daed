package queue

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/numeric"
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
func (q qbd) unlimitedWaitTail(full []float64, ratio *mat.Dense, rates []float64) tailFunc {
	moves, departures, clock := q.ticking()
	crews, _ := moves.Dims()
	size := len(full) * crews
	start := func() *mat.Dense { return dense.Kronecker(mat.NewVecDense(len(rates), rates), dense.Identity(crews)) }
	weigh := func(z *mat.Dense) float64 { return floats.Dot(full, dense.RowSums(z)) }
	byTicks := &countdown{start: start, weigh: weigh, perTick: float64(size) * float64(len(full)+2*crews+50)}
	byTicks.tick = func(ctx context.Context, z *mat.Dense) *mat.Dense {
		return dense.Sum(dense.Times(ctx, z, moves), dense.Times(ctx, ratio, dense.Times(ctx, z, departures)))
	}
	return func(ctx context.Context, t float64) (float64, error) {
		ticks := min(clock*t, 1e300)
		// Ticks are kept for later calls, so squaring must be much the cheaper.
		squaring := math.Pow(float64(size), 3) * (8 + math.Log2(1+ticks))
		if 10*squaring > min(ticks*byTicks.perTick, mostTailWork) {
			return byTicks.after(ctx, ticks)
		}
		// The same equation for the entries of Z in one column.
		system := dense.Sum(dense.Kronecker(dense.Identity(len(full)), moves.T()), dense.Kronecker(ratio, departures.T()))
		system.Sub(system, dense.Identity(size))
		flow, err := markov.Exp(ctx, system, ticks)
		if err != nil {
			return 0, err
		}
		return weigh(mat.NewDense(len(full), crews, dense.TimesColumn(flow, start().RawMatrix().Data))), nil
	}
}

// limitedWaitTail returns P(W > t), from the levels at which arrivals wait and the
// flow of all who are admitted.
func (q qbd) limitedWaitTail(levels [][]float64, rates []float64, admitted float64) tailFunc {
	moves, departures, clock := q.ticking()
	crews, _ := moves.Dims()
	rows := len(levels)
	byTicks := &countdown{perTick: float64(2 * rows * crews * crews)}
	// Row n holds those who have n waiting ahead, and a last row stays empty.
	byTicks.start = func() *mat.Dense {
		ahead := mat.NewDense(rows+1, crews, nil)
		for n, level := range levels {
			ahead.SetRow(n, weighted(level, rates))
		}
		return ahead
	}
	byTicks.weigh = func(ahead *mat.Dense) float64 { return mat.Sum(ahead) / admitted }
	byTicks.tick = func(ctx context.Context, ahead *mat.Dense) *mat.Dense {
		next := dense.Times(ctx, ahead, moves)
		advanced := dense.Part(next, 0, rows, 0, crews)
		advanced.Add(advanced, dense.Times(ctx, dense.Part(ahead, 1, rows+1, 0, crews), departures))
		return next
	}
	return func(ctx context.Context, t float64) (float64, error) { return byTicks.after(ctx, min(clock*t, 1e300)) }
}

// countdown follows the arrivals who still wait, tick by tick (Jensen 1953). It keeps
// what it has found, since a sojourn or a list of times asks for it again and again.
type countdown struct {
	start   func() *mat.Dense
	tick    func(context.Context, *mat.Dense) *mat.Dense
	weigh   func(*mat.Dense) float64
	perTick float64 // multiplications

	mu      sync.Mutex
	masses  *mat.Dense
	waiting []float64 // after each tick
	// Once settled, each further tick multiplies the weight by ratio.
	settled bool
	ratio   float64
}

// after returns the mean weight still waiting after a Poisson number of ticks.
func (c *countdown) after(ctx context.Context, ticks float64) (float64, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.masses == nil {
		c.masses = c.start()
		c.waiting = []float64{c.weigh(c.masses)}
	}
	needed := math.Ceil(ticks + 10*math.Sqrt(ticks) + 40)
	for !c.settled && float64(len(c.waiting)) < needed {
		if len(c.waiting) == maxStates || float64(len(c.waiting))*c.perTick > mostTailWork {
			return 0, noMethod("the phases of this service are too many, or differ too much in speed, to follow so long a wait")
		}
		job.Progress(ctx, "waiting time", float64(len(c.waiting))/needed)
		next := c.tick(ctx, c.masses)
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		c.advance(next)
	}
	if float64(len(c.waiting)) >= needed {
		return poissonMean(c.waiting[:int(needed)], ticks), nil
	}
	p := poissonMean(c.waiting, ticks)
	if c.ratio > 0 {
		last := float64(len(c.waiting) - 1)
		logRest := numeric.LogGammaP(last+1, c.ratio*ticks) - ticks*(1-c.ratio) - last*math.Log(c.ratio)
		p += math.Exp(logRest + math.Log(c.waiting[int(last)]))
	}
	return p, nil
}

// advance records a tick. If it has shrunk every mass by one ratio, so will all
// later ones (Collatz 1942).
func (c *countdown) advance(next *mat.Dense) {
	least, most := math.Inf(1), 0.0
	before, after := c.masses.RawMatrix().Data, next.RawMatrix().Data
	for i, mass := range after {
		if mass < 1e-305 { // subnormal numbers are slow
			after[i] = 0
		}
		if mass > 0 || before[i] > 0 {
			least, most = min(least, mass/before[i]), max(most, mass/before[i])
		}
	}
	c.masses = next
	c.waiting = append(c.waiting, c.weigh(next))
	if most-least <= max(1e-11*(1-most), 4e-15) {
		c.settled, c.ratio = true, most
	}
	if c.waiting[len(c.waiting)-1] < 1e-300 {
		c.settled, c.ratio = true, 0
	}
}
