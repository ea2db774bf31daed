package traffic

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/rng"
)

// maxEventsPerSlot bounds the mean number of events that one slot is built
// from. Beyond it a slot takes hours, and gaps vanish beside dt in rounding.
const maxEventsPerSlot = 1e12

// checkEffort validates a grid for a source with the given events per unit of time.
func checkEffort(n int, dt, rate float64) error {
	if err := checkGrid(n, dt); err != nil {
		return err
	}
	if rate*dt > maxEventsPerSlot {
		return fmt.Errorf("dt is %g, which puts %.3g events in a slot; at most %g can be generated", dt, rate*dt, maxEventsPerSlot)
	}
	return nil
}

// pointSampler makes paths by summing the arrivals of p into slots.
func pointSampler(p PointProcess, n int, dt float64) (Sampler, error) {
	if err := checkEffort(n, dt, p.Rate()); err != nil {
		return nil, err
	}
	// Arrivals on slot boundaries are moved a little into their slot, out of the
	// reach of rounding.
	shift := p.Slot() * 1e-5
	if shift > 0 {
		if _, err := slotsPer(p.Slot(), dt); err != nil {
			return nil, err
		}
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		stream, err := p.Arrivals(ctx, r)
		if err != nil {
			return nil, err
		}
		path := &pointPath{ctx: ctx, stream: stream, dt: dt}
		stream.Next(path.gaps[:], path.sizes[:])
		path.next = path.gaps[0] + shift
		return path, nil
	}), nil
}

type pointPath struct {
	ctx         context.Context
	stream      Arrivals
	dt          float64
	next        float64 // the time of arrival i, from the start of the coming slot
	i           int
	gaps, sizes [block]float64
}

func (p *pointPath) Fill(work []float64) {
	next, i := p.next, p.i
	for k := range work {
		sum := 0.0
		for next < p.dt {
			sum += p.sizes[i]
			if i++; i == block {
				if p.ctx.Err() != nil {
					return
				}
				p.stream.Next(p.gaps[:], p.sizes[:])
				i = 0
			}
			next += p.gaps[i]
		}
		work[k] = sum
		next -= p.dt
	}
	p.next, p.i = next, i
}

// fluidSampler makes paths by integrating the rate of f, which changes about
// switches times per unit of time, over slots.
func fluidSampler(f Fluid, switches float64, n int, dt float64) (Sampler, error) {
	if err := checkEffort(n, dt, switches); err != nil {
		return nil, err
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		stream, err := f.Segments(ctx, r)
		if err != nil {
			return nil, err
		}
		path := &fluidPath{ctx: ctx, stream: stream, dt: dt}
		stream.Next(path.durations[:], path.rates[:])
		path.left = path.durations[0]
		return path, nil
	}), nil
}

type fluidPath struct {
	ctx              context.Context
	stream           Segments
	dt               float64
	left             float64 // what remains of segment i
	i                int
	durations, rates [block]float64
}

func (p *fluidPath) Fill(work []float64) {
	left, i := p.left, p.i
	for k := range work {
		sum, open := 0.0, p.dt
		for left < open {
			sum += left * p.rates[i]
			open -= left
			if i++; i == block {
				if p.ctx.Err() != nil {
					return
				}
				p.stream.Next(p.durations[:], p.rates[:])
				i = 0
			}
			left = p.durations[i]
		}
		work[k] = sum + open*p.rates[i]
		left -= open
	}
	p.left, p.i = left, i
}

func fill(dst []float64, v float64) {
	for i := range dst {
		dst[i] = v
	}
}
