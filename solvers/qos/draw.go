package qos

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/sample"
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
	// resolution is the slots in a unit of time that follow the fastest fluid closely.
	var resolution, fluidRate float64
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
		if c.isPackets() {
			continue
		}
		fluidRate += max(c.Source.Mean(), 0)
		resolution = max(resolution, rate/4, 16*rate/max(1, traffic.SourceCount(c.Source)))
		if rate == 0 && c.Source.Slot() == 0 && scatter(ctx, c.Source, 1) > 0 {
			t.rough = true
			resolution = max(resolution, roughResolution(ctx, c.Source))
		}
	}
	switch {
	case dt > 0:
		t.dt = dt
	case ownSlot > 0:
		t.dt = ownSlot
	case slices.ContainsFunc(classes, Class.isPackets):
		t.fluidSlot, t.piece = 1/cmp.Or(resolution, changeRate), smallestPacket(classes)
		changeRate += resolution + fluidRate/t.piece
	default:
		t.dt = 1 / cmp.Or(resolution, 1)
	}
	return t.fitSpan(changeRate)
}

// scatter returns the standard deviation of the work in a slot over its mean, or +Inf.
func scatter(ctx context.Context, s traffic.Source, dt float64) float64 {
	variance, err := traffic.VarianceContext(job.Quiet(ctx), s, dt)
	if err != nil {
		return math.Inf(1)
	}
	return math.Sqrt(variance) / (s.Mean() * dt)
}

// roughResolution serves a source such as fBm, which has no scale of its own. It returns the
// most slots in a unit of time, up to 1,024, at which their work is hardly ever negative.
func roughResolution(ctx context.Context, s traffic.Source) float64 {
	slots := 1.0
	for slots < 1024 && scatter(ctx, s, 0.5/slots) < 1.0/3 {
		slots *= 2
	}
	return slots
}

// smallestPacket returns the least mean size among the classes of packets that bring work, or else 1.
func smallestPacket(classes []Class) float64 {
	var sizes []float64
	for _, c := range classes {
		points, isPoints := traffic.AsPointProcess(c.Source)
		switch {
		case c.Source == nil:
			sizes = append(sizes, sample.Mean(sizesOf(c.Events)))
		case isPoints:
			sizes = append(sizes, c.Source.Mean()/points.Rate())
		}
	}
	sizes = slices.DeleteFunc(sizes, func(size float64) bool { return !(size > 0) })
	if len(sizes) == 0 {
		return 1
	}
	return slices.Min(sizes)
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
	if t.dt > 0 {
		x, err := traffic.Generate(ctx, s, t.slotCount(), t.dt, r)
		dropNegative(ctx, x)
		return Class{Series: x}, err
	}
	if (Class{Source: s}).isPackets() {
		e, err := traffic.EventsWithin(ctx, s, t.span, r)
		return Class{Events: e}, err
	}
	slots := math.Ceil(t.span / t.fluidSlot)
	x, err := traffic.Generate(ctx, s, int(slots), t.span/slots, r)
	if err != nil {
		return Class{}, err
	}
	dropNegative(ctx, x)
	e, err := cut(ctx, x, t.piece)
	return Class{Events: e}, err
}

// cut turns a fluid into packets of one size, each of which comes when half of it has.
// Slots would hide the queues that the packets of other classes make within them.
func cut(ctx context.Context, x series.Series, size float64) (series.Events, error) {
	count := floats.Sum(x.Values)/size + 1
	if count > 2*mostSteps {
		return series.Events{}, fmt.Errorf("its path makes %.3g packets, too many to follow; choose a dt", count)
	}
	if err := job.Reserve(ctx, 2*count); err != nil {
		return series.Events{}, err
	}
	times := make([]float64, 0, int(count))
	lacking := size / 2
	for i, work := range x.Values {
		for ; lacking < work; lacking += size {
			times = append(times, (float64(i)+lacking/work)*x.Dt)
		}
		lacking -= work
	}
	return series.Events{Times: times, Sizes: slices.Repeat([]float64{size}, len(times))}, ctx.Err()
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
