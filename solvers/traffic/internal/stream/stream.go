// Package stream holds the running state of realisations: arrivals, stretches of
// constant rate, and their sums in slots. The sources of package traffic draw a
// stationary start, and hand it to these.
package stream

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

// Block is the length of the buffers inside streams: long enough to hide an
// interface call, short enough for the first-level cache and for short paths.
const Block = 256

// Forever is the length of a segment that never ends. It is finite, and so are
// its square and its products with rates, which keeps NaN out of a consumer.
const Forever = 1e100

// A Path gives one value after another, such as the work of each slot.
type Path interface {
	Fill(values []float64)
}

// Events gives gaps with their sizes, or durations with their rates.
type Events interface {
	Next(times, values []float64)
}

// PathFunc makes a [Path] of a function.
type PathFunc func(values []float64)

// Fill calls f.
func (f PathFunc) Fill(values []float64) { f(values) }

// Set gives every element of dst the value v.
func Set(dst []float64, v float64) {
	for i := range dst {
		dst[i] = v
	}
}

// Steady is a rate that never changes.
type Steady float64

// Next implements [Events].
func (s Steady) Next(durations, rates []float64) {
	Set(durations, Forever)
	Set(rates, float64(s))
}

// Independent returns the path whose values are drawn separately from one law.
func Independent(ctx context.Context, law dist.Dist, r *rng.Stream) Path {
	law = dist.WithContext(ctx, law)
	return PathFunc(func(values []float64) { law.Fill(r, values) })
}

// Draws hands out values of a law one at a time, but draws them in blocks.
type Draws struct {
	law    dist.Dist
	r      *rng.Stream
	values []float64 // those not yet handed out are values[:left]
	left   int
}

// NewDraws draws nothing until it is asked.
func NewDraws(ctx context.Context, law dist.Dist, r *rng.Stream) Draws {
	return Draws{law: dist.WithContext(ctx, law), r: r}
}

// Draw returns one value.
func (d *Draws) Draw() float64 {
	if d.left == 0 {
		d.refill()
	}
	d.left--
	return d.values[d.left]
}

// refill starts small, for short paths and for chains with many laws.
func (d *Draws) refill() {
	if len(d.values) < Block {
		d.values = make([]float64, max(16, 4*len(d.values)))
	}
	d.law.Fill(d.r, d.values)
	d.left = len(d.values)
}
