package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

// batches spells out a stream of batches as single arrivals.
type batches struct {
	ctx           context.Context
	draw          func(gaps, members []float64)
	i             int
	left          float64 // members of the present batch still to come
	gaps, members [block]float64
}

func newBatches(ctx context.Context, draw func(gaps, members []float64)) *batches {
	return &batches{ctx: ctx, draw: draw, i: block}
}

func (b *batches) Next(gaps, sizes []float64) {
	for k := range gaps {
		gap := 0.0
		for b.left < 1 {
			if b.i == block {
				if b.ctx.Err() != nil {
					return
				}
				b.draw(b.gaps[:], b.members[:])
				b.i = 0
			}
			gap += b.gaps[b.i]
			b.left = b.members[b.i]
			b.i++
		}
		b.left--
		gaps[k], sizes[k] = gap, 1
	}
}

// sizedArrivals draws the size of each arrival.
type sizedArrivals struct {
	base Arrivals
	size dist.Dist
	r    *rng.Stream
}

func (a sizedArrivals) Next(gaps, sizes []float64) {
	a.base.Next(gaps, sizes)
	a.size.Fill(a.r, sizes)
}
