package markov

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
)

// keptEntries bounds the matrices that one [Transient] keeps, to 256 MiB.
const keptEntries = 1 << 25

// Transient follows a chain through time. Short times are uniformized. For long
// ones it keeps the transition matrices over 1, 2, 4, ... steps, so that a stiff
// chain costs products of vectors only. It is safe for concurrent use, and no
// result depends on what was asked before.
type Transient struct {
	// tick holds the transitions at one tick of a clock of the given rate, with
	// the end as a last state. Row i is zero outside bands[i], but for the end.
	tick  *mat.Dense
	bands []band
	rate  float64
	// fewTicks is the most ticks that are followed one by one.
	fewTicks float64
	// step is a power of 2, of a quarter to half a tick.
	step  float64
	first atomic.Pointer[stride]
}

type band struct{ from, to int }

// stride holds the transitions over step·2^k.
type stride struct {
	moves *mat.Dense
	// settled says that any longer time has the same transitions.
	settled bool
	doubled atomic.Pointer[stride]
}

// NewTransient returns the chain that moves by rates, and ends from each state at
// the rate in exit. For a chain that never ends, exit may be nil.
func NewTransient(rates *mat.Dense, exit []float64) (*Transient, error) {
	n, _ := rates.Dims()
	if exit == nil {
		exit = make([]float64, n)
	}
	if err := checkSquare(rates, len(exit)); err != nil {
		return nil, err
	}
	c := &Transient{tick: mat.NewDense(n+1, n+1, nil)}
	c.tick.Copy(rates)
	for i := range n {
		c.tick.Set(i, i, 0)
		c.tick.Set(i, n, exit[i])
	}
	leave := dense.RowSums(c.tick)
	if floats.HasNaN(leave) || mat.Min(c.tick) < 0 || math.IsInf(floats.Max(leave), 1) {
		return nil, fmt.Errorf("the rates must be finite and not negative, but range from %g to %g", mat.Min(c.tick), mat.Max(c.tick))
	}
	c.rate = max(floats.Max(leave), 1e-300)
	entries := 0
	for i, out := range leave {
		row := c.tick.RawRowView(i)
		dense.Divide(row, c.rate)
		row[i] = (c.rate - out) / c.rate
		b := bandOf(row[:n])
		c.bands = append(c.bands, b)
		entries += b.to - b.from
	}
	// One by one while that costs less than a product of matrices. Beyond n ticks,
	// even the longest path has few jumps in each step.
	size := float64(n)
	c.fewTicks = size * min(max(size*size/float64(entries+1), 1), 30)
	_, exponent := math.Frexp(c.rate)
	c.step = math.Ldexp(0.5, -exponent)
	return c, nil
}

func bandOf(row []float64) band {
	b := band{0, len(row)}
	for b.to > 0 && row[b.to-1] == 0 {
		b.to--
	}
	for b.from < b.to && row[b.from] == 0 {
		b.from++
	}
	return b
}

// At returns where the masses in from are after time t, which may be infinite:
// in each state, or ended.
func (c *Transient) At(ctx context.Context, from []float64, t float64) (alive []float64, ended float64, err error) {
	n := len(c.bands) - 1
	if len(from) != n {
		return nil, 0, fmt.Errorf("the start has %d masses, but the chain has %d states", len(from), n)
	}
	if err := check.That(t >= 0, "t", t, "not be negative"); err != nil {
		return nil, 0, err
	}
	masses := append(slices.Clone(from), 0)
	if ticks := c.rate * t; ticks <= c.fewTicks {
		masses, err = uniformize(ctx, masses, ticks, c.advance)
	} else {
		masses, err = c.byStrides(ctx, masses, min(t, math.MaxFloat64))
	}
	if err != nil {
		return nil, 0, err
	}
	return masses[:n], masses[n], nil
}

// advance adds to next the masses one tick after now.
func (c *Transient) advance(next, now []float64) {
	end := len(now) - 1
	for i, mass := range now {
		if mass != 0 {
			row, b := c.tick.RawRowView(i), c.bands[i]
			floats.AddScaled(next[b.from:b.to], mass, row[b.from:b.to])
			next[end] += mass * row[end]
		}
	}
}

// byStrides takes the strides that the binary digits of t/step call for.
func (c *Transient) byStrides(ctx context.Context, masses []float64, t float64) ([]float64, error) {
	masses, err := uniformize(ctx, masses, c.rate*math.Mod(t, c.step), c.advance)
	if err != nil {
		return nil, err
	}
	var s *stride
	for k, span := 0, c.step; span <= t; k, span = k+1, 2*span {
		s, err = c.strideAfter(ctx, s, k)
		if err != nil {
			return nil, err
		}
		if s.settled {
			return dense.RowTimes(masses, s.moves), nil
		}
		if steps := t / span; steps < 1<<53 && uint64(steps)%2 == 1 {
			masses = dense.RowTimes(masses, s.moves)
		}
	}
	return masses, nil
}

// strideAfter returns stride k, given the one before. Two goroutines may both
// compute it, which is better than one waiting deaf to its context.
func (c *Transient) strideAfter(ctx context.Context, before *stride, k int) (*stride, error) {
	kept := &c.first
	if before != nil {
		kept = &before.doubled
	}
	if s := kept.Load(); s != nil {
		return s, nil
	}
	entries := len(c.bands) * len(c.bands)
	if err := job.Reserve(ctx, float64(entries)); err != nil {
		return nil, err
	}
	s := &stride{}
	if before == nil {
		s.moves = taylor(ctx, dense.Scaled(c.rate*c.step, c.tick))
	} else {
		s.moves = dense.Times(ctx, before.moves, before.moves)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// Restoring each row's sum keeps rounding from doubling at every stride.
	dense.NormalizeRows(s.moves)
	s.settled = before != nil && dense.Alike(s.moves, before.moves)
	if k <= keptEntries/entries {
		kept.Store(s)
	}
	return s, nil
}
