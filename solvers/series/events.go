package series

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// Events are arrivals, such as packets or calls, in the order of their times.
type Events struct {
	// Times are seconds from the first event.
	Times []float64
	// Sizes are the work that each event brings; nil stands for 1 each.
	Sizes []float64
	// Origin is the stamp of time 0, or the zero time when it is unknown.
	Origin time.Time
	// Unit is that of Sizes, as in [Series].
	Unit string
	// Reading tells how the events were read, or is nil if they came from no file.
	Reading *Reading
}

// Validate reports missing events, times out of order, sizes that do not match
// the times, and numbers that are not finite.
func (e Events) Validate() error {
	if len(e.Times) == 0 {
		return errors.New("there are no events")
	}
	if e.Sizes != nil && len(e.Sizes) != len(e.Times) {
		return fmt.Errorf("there are %d times but %d sizes", len(e.Times), len(e.Sizes))
	}
	if err := finite("time", e.Times); err != nil {
		return err
	}
	for i := 1; i < len(e.Times); i++ {
		if e.Times[i] < e.Times[i-1] {
			return fmt.Errorf("the time at index %d is %g, before %g; times must not fall", i, e.Times[i], e.Times[i-1])
		}
	}
	return finite("size", e.Sizes)
}

// Gaps returns the times between successive events.
func (e Events) Gaps() []float64 {
	gaps := make([]float64, max(len(e.Times)-1, 0))
	for i := range gaps {
		gaps[i] = e.Times[i+1] - e.Times[i]
	}
	return gaps
}

// Counts returns the same events with a size of 1 each.
func (e Events) Counts() Events { return Events{Times: e.Times, Origin: e.Origin} }

// Bin sums the sizes into slots [start + i dt, start + (i+1) dt). Events before
// start are left out. So is the slot of the last event, since the measurement
// ended within it.
func (e Events) Bin(ctx context.Context, dt, start float64) (Series, error) {
	if err := check.Positive("dt", dt); err != nil {
		return Series{}, err
	}
	if err := check.Finite("start", start); err != nil {
		return Series{}, err
	}
	if err := e.Validate(); err != nil {
		return Series{}, err
	}
	last := e.Times[len(e.Times)-1]
	n := SlotOf(last, start, dt)
	if !(n >= 1) {
		return Series{}, fmt.Errorf("dt is %g, but the events end %g after the start; no slot is complete", dt, last-start)
	}
	if err := job.Reserve(ctx, n); err != nil {
		return Series{}, fmt.Errorf("dt is %g: %w", dt, err)
	}
	values := make([]float64, int(n))
	for i, t := range e.Times {
		if i%(1<<20) == 0 && ctx.Err() != nil {
			return Series{}, ctx.Err()
		}
		slot := SlotOf(t, start, dt)
		switch {
		case slot < 0 || slot >= n:
		case e.Sizes == nil:
			values[int(slot)]++
		default:
			values[int(slot)] += e.Sizes[i]
		}
	}
	return Series{Values: values, Dt: dt, Unit: e.Unit, Origin: Stamp(e.Origin, start), Reading: e.Reading}, nil
}

// SlotOf returns the number of the slot that holds time t, as a float since it
// may exceed any int. A time within rounding error of a boundary belongs to the
// later slot: 0.29/0.01 is 28.999999999999996, yet 0.29 opens slot 29.
func SlotOf(t, start, dt float64) float64 {
	slack := 0x1p-51 * (math.Abs(t) + math.Abs(start))
	return math.Floor((t - start + min(slack, dt/4)) / dt)
}
