package stream

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// SumArrivals returns the work of arrivals in slots of length dt. Each arrival is
// first made later by delay.
func SumArrivals(ctx context.Context, arrivals Events, dt, delay float64) Path {
	p := &pointPath{ctx: ctx, events: arrivals, dt: dt}
	arrivals.Next(p.gaps[:], p.sizes[:])
	p.next = p.gaps[0] + delay
	return p
}

type pointPath struct {
	ctx         context.Context
	events      Events
	dt          float64
	next        float64 // the time of arrival i, from the start of the coming slot
	i           int
	gaps, sizes [Block]float64
}

func (p *pointPath) Fill(work []float64) {
	next, i := p.next, p.i
	for k := range work {
		sum := 0.0
		for next < p.dt {
			sum += p.sizes[i]
			i++
			if i == Block {
				if p.ctx.Err() != nil {
					return
				}
				p.events.Next(p.gaps[:], p.sizes[:])
				i = 0
			}
			next += p.gaps[i]
		}
		work[k] = sum
		next -= p.dt
	}
	p.next, p.i = next, i
}

// IntegrateRate returns the work of a fluid in slots of length dt.
func IntegrateRate(ctx context.Context, segments Events, dt float64) Path {
	p := &fluidPath{ctx: ctx, events: segments, dt: dt}
	segments.Next(p.durations[:], p.rates[:])
	p.left = p.durations[0]
	return p
}

type fluidPath struct {
	ctx              context.Context
	events           Events
	dt               float64
	left             float64 // what remains of segment i
	i                int
	durations, rates [Block]float64
}

func (p *fluidPath) Fill(work []float64) {
	left, i := p.left, p.i
	for k := range work {
		sum, open := 0.0, p.dt
		for left < open {
			sum += left * p.rates[i]
			open -= left
			i++
			if i == Block {
				if p.ctx.Err() != nil {
					return
				}
				p.events.Next(p.durations[:], p.rates[:])
				i = 0
			}
			left = p.durations[i]
		}
		work[k] = sum + open*p.rates[i]
		left -= open
	}
	p.left, p.i = left, i
}

// Coarsen returns the path whose slots each sum that many of fine.
func Coarsen(ctx context.Context, fine Path, slots int) Path {
	var buffer [Block]float64
	return PathFunc(func(work []float64) {
		for i := range work {
			work[i] = 0
			for left := slots; left > 0; left -= Block {
				if ctx.Err() != nil {
					return
				}
				part := buffer[:min(left, Block)]
				fine.Fill(part)
				work[i] += floats.Sum(part)
			}
		}
	})
}
