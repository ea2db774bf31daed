package traffic

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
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
		arrivals, err := p.Arrivals(ctx, r)
		if err != nil {
			return nil, err
		}
		return stream.SumArrivals(ctx, arrivals, dt, shift), nil
	}), nil
}

// fluidSampler makes paths by integrating the rate of f, which changes about
// switches times per unit of time, over slots.
func fluidSampler(f Fluid, switches float64, n int, dt float64) (Sampler, error) {
	if err := checkEffort(n, dt, switches); err != nil {
		return nil, err
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		segments, err := f.Segments(ctx, r)
		if err != nil {
			return nil, err
		}
		return stream.IntegrateRate(ctx, segments, dt), nil
	}), nil
}
