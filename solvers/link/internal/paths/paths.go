// Package paths draws seeded paths of a source, for a link to replay.
//
// A path depends on the source and the seed alone, and not on the capacity or the
// buffer. So the overflow on it falls with both, and its inverses agree with it.
package paths

import (
	"context"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

const (
	// steps is the number of events or slots in all the stretches together.
	steps = 1 << 21
	// slotEffort bounds the events that may be drawn to fill the slots.
	slotEffort = 3 << 22
	// mostSources leaves each source some hundreds of events.
	mostSources = 4096
	// SlowStretches is the number of [Stretches] for a source that hardly changes within one.
	SlowStretches = 512
	// FineSlot is the step of a source that has neither slots nor events, such as fBm.
	FineSlot = 0x1p-8
)

// Sample is some independent stretches of a source, each from its stationary state.
type Sample struct {
	// Path is nil if the source is too large to be followed for long.
	Path replay.Path
	// Span is the time that all the stretches cover.
	Span float64
	// The path shows overflow that takes from Shortest to Longest to build.
	Shortest, Longest float64
}

// Slot returns the slot at whose end the backlog of s counts, or 0 in continuous time.
// Noise of infinite variance gives no scale for finer slots, so its own are of length 1.
func Slot(ctx context.Context, s traffic.Source) float64 {
	if s.Slot() > 0 {
		return s.Slot()
	}
	for _, part := range traffic.Parts(s) {
		if HasEvents(part.Source) {
			continue
		}
		v, err := traffic.VarianceContext(ctx, part.Source, 1)
		if err != nil || math.IsInf(v, 1) {
			return 1
		}
	}
	return 0
}

// Draw samples the sum of the units. A channel, if not nil, is a fluid whose rate is
// the share of the link's mean speed that it lacks.
func Draw(ctx context.Context, s, channel traffic.Source, r *rng.Stream) (Sample, error) {
	units, err := traffic.Units(s)
	if err != nil {
		return Sample{}, err
	}
	sources := 0.0
	for _, unit := range units {
		sources += float64(unit.Count)
	}
	slot := Slot(ctx, s)
	affordable := Affordable(s)
	if sources > affordable*mostSources || slot > 0 && channel != nil {
		return Sample{}, nil
	}
	if err := job.Reserve(ctx, 4*steps); err != nil {
		return Sample{}, err
	}
	d := drawing{source: s, units: units, sources: sources, steps: affordable * steps, random: r}
	if slot > 0 {
		return d.inSlots(ctx, slot)
	}
	return d.inEvents(ctx, channel)
}

type drawing struct {
	source         traffic.Source
	units          []traffic.Part
	sources, steps float64
	random         *rng.Stream
}

// stationary returns the sum of the parts that keep accepts, or nil. A part that is one
// unit is drawn as that, since only the unit's paths are sure to be stationary.
func (d drawing) stationary(keep func(traffic.Source) bool) (traffic.Source, error) {
	var kept []traffic.Source
	for _, part := range traffic.Parts(d.source) {
		units, err := traffic.Units(part.Source)
		if err != nil {
			return nil, err
		}
		if len(units) == 1 && units[0].Count == 1 {
			part.Source = units[0].Source
		}
		if !keep(part.Source) {
			continue
		}
		all, err := traffic.Copies(part.Source, part.Count)
		if err != nil {
			return nil, err
		}
		kept = append(kept, all)
	}
	if kept == nil {
		return nil, nil
	}
	return traffic.Superpose(kept...)
}

// stretch is a path with its length, its work, and the positive part of that.
type stretch struct {
	path                replay.Path
	span, work, offered float64
}

// each draws the stretches on all cores, and weighs them.
func (d drawing) each(ctx context.Context, count int, draw func(r *rng.Stream) (stretch, error)) (Sample, error) {
	all := make([]stretch, count)
	var done atomic.Int64
	err := job.Each(ctx, count, func(_, i int) (err error) {
		all[i], err = draw(d.random.Split(uint64(i)))
		job.Progress(ctx, "simulating the link", float64(done.Add(1))/float64(count))
		return err
	})
	if err != nil {
		return Sample{}, err
	}
	var span, work float64
	for _, s := range all {
		span += s.span
		work += s.work
	}
	if !(work > 0) {
		work = 1 // such traffic has no loss ratio
	}
	mix := replay.Mix{Trimmed: count >= 16}
	for _, s := range all {
		mix.Stretches = append(mix.Stretches, replay.Stretch{Path: s.path, Time: s.span / span, Work: s.offered / work})
	}
	return Sample{Path: mix, Span: span, Longest: span / float64(count) / 8}, nil
}

// SlotCost returns about how many events it takes to draw a slot of s.
func SlotCost(ctx context.Context, s traffic.Source, dt float64) (float64, error) {
	rate, err := traffic.EventRate(ctx, s, dt)
	cost := rate*dt + traffic.WholePathCost(s)
	for _, part := range traffic.Parts(s) {
		cost += float64(part.Count)
	}
	return cost, err
}

// Fill draws a path of a sampler into work.
func Fill(ctx context.Context, sampler traffic.Sampler, work []float64, r *rng.Stream) error {
	path, err := sampler.Start(ctx, r)
	if err != nil {
		return err
	}
	path.Fill(work)
	return ctx.Err()
}

func (d drawing) inSlots(ctx context.Context, slot float64) (Sample, error) {
	const fewest = 1 << 14
	s, err := d.stationary(func(traffic.Source) bool { return true })
	if err != nil {
		return Sample{}, err
	}
	cost, err := SlotCost(ctx, s, slot)
	slots := min(1, slotEffort/cost/steps) * d.steps
	if err != nil || slots < fewest {
		return Sample{}, err
	}
	count, err := d.stretches(ctx, slots*slot)
	if err != nil {
		return Sample{}, err
	}
	n := int(slots) / count
	sampler, err := s.Sampler(ctx, n, slot)
	if err != nil {
		return Sample{}, err
	}
	return d.each(ctx, count, func(r *rng.Stream) (stretch, error) {
		work := make([]float64, n)
		err := Fill(ctx, sampler, work, r)
		path := replay.NewSlots(work, slot)
		return stretch{path, float64(n) * slot, floats.Sum(work), path.Offered()}, err
	})
}
