package stream

import "context"

// Delayed returns arrivals of size 1 whose first gap is special.
func Delayed(first float64, rest Path) Events { return &delayed{first: first, rest: rest} }

type delayed struct {
	first float64
	begun bool
	rest  Path
}

func (a *delayed) Next(gaps, sizes []float64) {
	Set(sizes, 1)
	if !a.begun && len(gaps) > 0 {
		gaps[0] = a.first
		gaps = gaps[1:]
		a.begun = true
	}
	a.rest.Fill(gaps)
}

// Marked returns the times of base, each with the next of the given values.
func Marked(base Events, values Path) Events { return marked{base, values} }

type marked struct {
	base   Events
	values Path
}

func (a marked) Next(times, values []float64) {
	a.base.Next(times, values)
	a.values.Fill(values)
}

// Unbatched spells out batches, whose values count their members, as single arrivals.
func Unbatched(ctx context.Context, batches Events) Events {
	return &unbatched{ctx: ctx, batches: batches, i: Block}
}

type unbatched struct {
	ctx           context.Context
	batches       Events
	i             int
	left          float64 // members of the present batch still to come
	gaps, members [Block]float64
}

func (b *unbatched) Next(gaps, sizes []float64) {
	for k := range gaps {
		gap := 0.0
		for b.left < 1 {
			if b.i == Block {
				if b.ctx.Err() != nil {
					return
				}
				b.batches.Next(b.gaps[:], b.members[:])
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
