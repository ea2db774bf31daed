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
	if sources > mostSources || slot > 0 && channel != nil {
		return Sample{}, nil
	}
	if err := job.Reserve(ctx, 4*steps); err != nil {
		return Sample{}, err
	}
	d := drawing{source: s, units: units, sources: sources, random: r}
	if slot > 0 {
		return d.inSlots(ctx, slot)
	}
	return d.inEvents(ctx, channel)
}

type drawing struct {
	source  traffic.Source
	units   []traffic.Part
	sources float64
	random  *rng.Stream
}

// stationary returns the sum of the parts that keep accepts, or nil. A part that is one
// unit is drawn as that, since only the unit's paths are sure to be stationary.
func (d drawing) stationary(keep func(traffic.Source) bool) (traffic.Source, error) {
	var kept []traffic.Source
	for i, part := range traffic.Parts(d.source) {
		if d.units[i].Count == part.Count {
			part = d.units[i]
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

// Stretches returns into how many stretches to cut a path of s over a span. A source
// that remembers its start needs many, since each start is an independent draw.
func Stretches(ctx context.Context, s traffic.Source, span float64) int {
	const usual, longMemory = 16, 128
	if traffic.LongMemory(s) {
		return longMemory
	}
	for _, part := range traffic.Parts(s) {
		// A failure counts as no growth.
		once, _ := traffic.VarianceContext(ctx, part.Source, span/64)
		later, _ := traffic.VarianceContext(ctx, part.Source, span/4)
		if later > 32*once {
			return SlowStretches
		}
	}
	return usual
}

// stretches is [Stretches] for the whole source. Periodic sources keep their phases
// for ever, so a sum of them needs a fresh start every few dozen periods.
func (d drawing) stretches(ctx context.Context, span float64) (int, error) {
	const periods, cyclic, most, leastEvents = 32, 512, 4096, 64
	count := float64(Stretches(ctx, d.source, span))
	for _, unit := range d.units {
		rate, err := traffic.EventRate(ctx, unit.Source, 0)
		if err != nil {
			return 0, err
		}
		if d.sources == 1 || rate == 0 || !HasEvents(unit.Source) {
			continue
		}
		// Failures leave both at 0.
		early, _ := traffic.VarianceContext(ctx, unit.Source, 0.7/rate)
		late, _ := traffic.VarianceContext(ctx, unit.Source, 300.7/rate)
		if late < 4*early {
			count = max(count, min(span*rate/periods, most))
		}
		if swings(ctx, unit.Source, 10/rate, span/64) {
			count = max(count, cyclic)
		}
	}
	return int(max(1, min(count, steps/(leastEvents*d.sources)))), nil
}

// swings tells whether the variance of s per unit of time, somewhere between two times,
// is over twice what it is at the end. That is the mark of a cycle.
func swings(ctx context.Context, s traffic.Source, from, to float64) bool {
	most, last := 0.0, 0.0
	for t := from; t < to; t *= math.Pi { // in step with no cycle
		v, _ := traffic.VarianceContext(ctx, s, t) // a failure counts as 0
		last = v / t
		most = max(most, last)
	}
	return most > 2*last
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
	slots := min(steps, slotEffort/cost)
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

// A layer is the traffic of one kind, with its steps per unit of time.
type layer struct {
	source traffic.Source
	rate   float64
}

// layers sorts the parts into packets, fluids, and noise that has no events.
func (d drawing) layers(ctx context.Context, channel traffic.Source) (layers []layer, noise traffic.Source, err error) {
	isPoints := func(s traffic.Source) bool { _, ok := traffic.AsPointProcess(s); return ok }
	packets, err := d.stationary(isPoints)
	if err != nil {
		return nil, nil, err
	}
	fluids, err := d.stationary(func(s traffic.Source) bool { return HasEvents(s) && !isPoints(s) })
	if err != nil {
		return nil, nil, err
	}
	for _, s := range []traffic.Source{packets, fluids, channel} {
		if s == nil {
			continue
		}
		rate, err := traffic.EventRate(ctx, s, 0)
		if err != nil {
			return nil, nil, err
		}
		layers = append(layers, layer{s, rate})
	}
	noise, err = d.stationary(func(s traffic.Source) bool { return !HasEvents(s) })
	return layers, noise, err
}

func (d drawing) inEvents(ctx context.Context, channel traffic.Source) (Sample, error) {
	layers, noise, err := d.layers(ctx, channel)
	if err != nil {
		return Sample{}, err
	}
	rate := 0.0
	for _, l := range layers {
		rate += l.rate
	}
	dt := FineSlot
	if noise != nil {
		if rate > 0 {
			dt = 1 / (4 * rate)
		}
		rate += 1 / dt
	}
	if rate == 0 {
		return Sample{}, nil
	}
	count, err := d.stretches(ctx, steps/rate)
	if err != nil {
		return Sample{}, err
	}
	span := steps / rate / float64(count)
	slots := int(math.Ceil(span / dt))
	var sampler traffic.Sampler
	if noise != nil {
		if sampler, err = noise.Sampler(ctx, slots, dt); err != nil {
			return Sample{}, err
		}
	}
	sample, err := d.each(ctx, count, func(r *rng.Stream) (stretch, error) {
		var flows []replay.Flow
		if noise != nil {
			flow, err := spread(ctx, sampler, slots, dt, r.Split(uint64(len(layers))))
			if err != nil {
				return stretch{}, err
			}
			flows = append(flows, flow)
		}
		for i, l := range layers {
			flow, err := Events(ctx, l.source, span, l.rate*span, r.Split(uint64(i)))
			if err != nil {
				return stretch{}, err
			}
			flows = append(flows, flow)
		}
		return sumOf(flows, channel != nil), nil
	})
	if noise != nil {
		sample.Shortest = 256 * dt // steps miss the peaks within them
	}
	return sample, err
}

// spread draws n slots as a fluid.
func spread(ctx context.Context, sampler traffic.Sampler, n int, dt float64, r *rng.Stream) (replay.Flow, error) {
	flow := replay.Flow{Durations: make([]float64, n), Rates: make([]float64, n), Span: float64(n) * dt}
	err := Fill(ctx, sampler, flow.Rates, r)
	floats.Scale(1/dt, flow.Rates)
	floats.AddConst(dt, flow.Durations)
	return flow, err
}

// sumOf adds up flows, of which the last is the channel's if it fades.
func sumOf(flows []replay.Flow, fades bool) stretch {
	if fades {
		channel := &flows[len(flows)-1]
		channel.Speeds, channel.Rates = channel.Rates, nil
		for i, lack := range channel.Speeds {
			channel.Speeds[i] = 1 - lack
		}
	}
	sum := flows[0]
	for _, flow := range flows[1:] {
		sum = overlay(sum, flow)
	}
	work := floats.Sum(sum.Sizes)
	sum.Offered = work
	for i, rate := range sum.Rates {
		work += rate * sum.Durations[i]
		sum.Offered += max(rate, 0) * sum.Durations[i]
	}
	return stretch{sum, sum.Span, work, sum.Offered}
}
