package sim

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/traffic"
)

// A feed drives lanes with one path.
type feed interface {
	// advance runs the lanes through about a block of the length left, and returns
	// what it used and how many slots or events that took.
	advance(lanes []*lane, left float64) (used measured, count int)
}

// linkTrial makes the replications of a link.
type linkTrial struct {
	linkModel
	grid
	lanes []lane
	// cost is the steps that drawing a slot or an event takes.
	cost float64
}

// An opener begins a path, and returns the lanes for it.
type opener func(context.Context, *rng.Stream) (feed, []lane, error)

// prepare takes a rough value of the smallest overflow that is wanted.
func (t linkTrial) prepare(ctx context.Context, s engine.Span, rarest float64) (engine.Trial, error) {
	var open opener
	var err error
	if t.run.Method == Fast {
		open, err = t.conditioned(ctx, s, rarest)
	} else {
		open, err = t.plain(ctx, s)
	}
	return func(ctx context.Context, r *engine.Replica) error {
		path, designs, err := open(ctx, r.Stream)
		if err != nil {
			return err
		}
		lanes := make([]*lane, len(designs))
		for i, l := range designs {
			lanes[i] = l.begin(s)
		}
		t.follow(ctx, path, lanes, s.Warmup, r)
		for _, l := range lanes {
			l.forget()
		}
		total := t.follow(ctx, path, lanes, s.Length, r)
		for _, l := range lanes {
			l.report(r, total)
		}
		return ctx.Err()
	}, err
}

func (t linkTrial) follow(ctx context.Context, path feed, lanes []*lane, left float64, r *engine.Replica) (total measured) {
	for left > 0 && ctx.Err() == nil {
		used, count := path.advance(lanes, left)
		left -= used.time
		total.time += used.time
		total.work += used.work
		total.chances += used.chances
		r.Spend(float64(count) * (t.cost + laneCost*float64(len(lanes))))
	}
	return total
}

func (t linkTrial) plain(ctx context.Context, s engine.Span) (opener, error) {
	if t.dt > 0 {
		sampler, err := t.source.Sampler(ctx, int(s.Total()), t.dt)
		return func(ctx context.Context, r *rng.Stream) (feed, []lane, error) {
			path, err := sampler.Start(ctx, r.Split(0))
			return &slotFeed{path: path, dt: t.dt, channel: newChannel(t.spec, r, 0)}, t.lanes, err
		}, err
	}
	fluid, points, _ := splitEvents(t.source)
	return func(ctx context.Context, r *rng.Stream) (_ feed, _ []lane, err error) {
		f := &eventFeed{channel: newChannel(t.spec, r, r.Float64()), points: points != nil, mixed: points != nil && fluid != nil}
		f.draw, err = drawEvents(ctx, fluid, points, r.Split(0))
		return f, t.lanes, err
	}, nil
}

// slotFeed feeds the work in slots.
type slotFeed struct {
	path         traffic.Path
	dt           float64
	channel      *channel // nil on a steady link
	work, summed [block]float64
}

func (f *slotFeed) advance(lanes []*lane, left float64) (measured, int) {
	work := f.work[:int(min(left, block))]
	f.path.Fill(work)
	n := float64(len(work))
	used := measured{n, floats.Sum(work), n}
	if f.channel != nil {
		f.channel.serve(work, f.dt)
	}
	for _, l := range lanes {
		if l.stride == 1 {
			l.slots(work)
			continue
		}
		summed := f.summed[:len(work)/coarser]
		for i := range summed {
			w := work[coarser*i:][:coarser]
			summed[i] = w[0] + w[1] + w[2] + w[3]
		}
		l.slots(summed)
	}
	return used, len(work)
}

// eventFeed feeds a fluid's stretches, the arrivals of a point process, or both.
type eventFeed struct {
	draw func(*stretches)
	// points tells that there are jumps, and mixed that there is a fluid beside them.
	points, mixed bool
	channel       *channel // nil on a steady link

	drawn, faded stretches
	// next is the first of the drawn stretches that has not been used up.
	next, end int
}

// stretches are times of constant rate, each of which ends with a jump.
type stretches struct{ durations, rates, jumps [block]float64 }

// arrivalsIn counts the arrivals among jumps. In a mixed feed, a jump of 0 is a change of rate.
func (f *eventFeed) arrivalsIn(jumps []float64) float64 {
	if !f.mixed {
		return float64(len(jumps))
	}
	return float64(floats.Count(func(jump float64) bool { return jump != 0 }, jumps))
}

func (f *eventFeed) advance(lanes []*lane, left float64) (measured, int) {
	d := &f.drawn
	if f.next == f.end {
		f.draw(d)
		f.next, f.end = 0, block
	}
	if f.channel != nil {
		return f.fade(lanes, left)
	}
	first, time := f.next, floats.Sum(d.durations[f.next:])
	f.next = block
	if time >= left {
		f.next, time = first, 0
		for f.next < block && time+d.durations[f.next] < left {
			time += d.durations[f.next]
			f.next++
		}
	}
	durations := d.durations[first:f.next]
	rates := d.rates[first:f.next]
	jumps := d.jumps[first:f.next]
	used := measured{time, floats.Dot(durations, rates), time}
	if f.points {
		used.work += floats.Sum(jumps)
		used.chances = f.arrivalsIn(jumps)
	} else {
		jumps = nil
	}
	if len(lanes) > 2 && !f.points {
		flowMany(lanes, durations, rates)
	} else {
		for _, l := range lanes {
			l.flow(durations, rates, jumps)
		}
	}
	if f.next < block {
		// The length ends within the next stretch.
		part, rate := left-time, d.rates[f.next:f.next+1]
		for _, l := range lanes {
			l.flow([]float64{part}, rate, nil)
		}
		d.durations[f.next] = max(d.durations[f.next]-part, 0)
		used.time = left
		used.work += part * rate[0]
		if !f.points {
			used.chances = left
		}
	}
	return used, len(durations) + 1
}
