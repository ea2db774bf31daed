package qos

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

const (
	// steps is the number of packets or slots for which sources alone are followed.
	steps = 1 << 21
	// mostSteps bounds what is drawn to cover a measured period.
	mostSteps = 1 << 27
)

// planDraws sets the slot, if the classes need one, and for sources alone the span.
// The measured classes, which are events, bring so many packets in a unit of time.
func (t *Traffic) planDraws(ctx context.Context, classes []Class, dt, packetRate float64) error {
	changeRate, ownSlot := packetRate, 0.0
	// resolution is the slots in a unit of time that follow the fastest class closely.
	resolution := 8 * packetRate
	arePackets := true
	for _, c := range classes {
		if c.Source == nil {
			continue
		}
		rate, err := traffic.EventRate(ctx, c.Source, 0)
		if err != nil {
			return err
		}
		changeRate += rate
		ownSlot = max(ownSlot, c.Source.Slot())
		_, isPoints := traffic.AsPointProcess(c.Source)
		arePackets = arePackets && isPoints && c.Source.Slot() == 0
		if isPoints {
			resolution = max(resolution, 8*rate)
		} else {
			resolution = max(resolution, rate/4, 16*rate/max(1, traffic.SourceCount(c.Source)))
		}
	}
	switch {
	case dt > 0:
		t.dt = dt
	case arePackets:
	case ownSlot > 0:
		t.dt = ownSlot
	case resolution > 0:
		t.dt = 1 / resolution
	default: // as for fBm, which has no scale of its own
		t.dt = 1
	}
	return t.fitSpan(changeRate)
}

// fitSpan makes the span whole slots, and chooses it if nothing was measured.
func (t *Traffic) fitSpan(changeRate float64) error {
	stepRate := changeRate
	if t.dt > 0 {
		stepRate = max(1/t.dt, changeRate/4)
	}
	if t.span == 0 {
		t.span = steps / stepRate
	}
	if t.dt > 0 {
		t.span = max(1, math.Floor(t.span/t.dt)) * t.dt
	}
	if !(t.span*stepRate <= mostSteps) {
		return fmt.Errorf("the classes would take %.3g slots or packets to follow, and at most %d are possible; choose another dt",
			t.span*stepRate, mostSteps)
	}
	return nil
}

// draw returns a path of a source over the span.
func (t *Traffic) draw(ctx context.Context, s traffic.Source, r *rng.Stream) (Class, error) {
	if traffic.LongMemory(s) {
		job.Warn(ctx, "a class has long memory, so one path of it may lack the long bursts that matter most; compare several seeds")
	}
	if t.dt == 0 {
		e, err := traffic.EventsWithin(ctx, s, t.span, r)
		return Class{Events: e}, err
	}
	x, err := traffic.Generate(ctx, s, t.slotCount(), t.dt, r)
	dropNegative(ctx, x)
	return Class{Series: x}, err
}

// dropNegative sets the negative work of a Gaussian path to 0, since no class can give service back.
func dropNegative(ctx context.Context, x series.Series) {
	var positive, negative float64
	for i, work := range x.Values {
		positive += max(work, 0)
		negative += max(-work, 0)
		x.Values[i] = max(work, 0)
	}
	if negative > 0.01*positive {
		job.Warn(ctx, "a source has negative work in slots of %.6g, %.0f%% of its positive work, which was set to 0; choose a longer dt",
			x.Dt, 100*negative/positive)
	}
}
