package sim

import (
	"context"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// splitEvents returns the fluid parts of a source and its point processes, either of which
// is nil if there are none. It reports false if some part is neither, and so has no events.
func splitEvents(source traffic.Source) (fluid traffic.Fluid, points traffic.PointProcess, ok bool) {
	fluid, ok = traffic.AsFluid(source)
	if ok {
		return fluid, nil, true
	}
	points, ok = traffic.AsPointProcess(source)
	if ok {
		return nil, points, true
	}
	var flowing, arriving []traffic.Source
	for _, part := range traffic.Parts(source) {
		copies, err := traffic.Copies(part.Source, part.Count)
		if err != nil {
			return nil, nil, false
		}
		if _, flows := traffic.AsFluid(copies); flows {
			flowing = append(flowing, copies)
		} else {
			arriving = append(arriving, copies)
		}
	}
	flows, errFlows := traffic.Superpose(flowing...)
	arrivals, errArrivals := traffic.Superpose(arriving...)
	if errFlows != nil || errArrivals != nil {
		return nil, nil, false
	}
	fluid, isFluid := traffic.AsFluid(flows)
	points, isPoints := traffic.AsPointProcess(arrivals)
	return fluid, points, isFluid && isPoints
}

// drawEvents begins a path of a source that has events, and returns what draws its stretches.
func drawEvents(ctx context.Context, fluid traffic.Fluid, points traffic.PointProcess, r *rng.Stream) (func(*stretches), error) {
	switch {
	case points == nil:
		segments, err := fluid.Segments(ctx, r)
		return drawFluid(segments), err
	case fluid == nil:
		arrivals, err := points.Arrivals(ctx, r)
		return func(s *stretches) { arrivals.Next(s.durations[:], s.jumps[:]) }, err
	}
	segments, err := fluid.Segments(ctx, r.Split(0))
	if err != nil {
		return nil, err
	}
	arrivals, err := points.Arrivals(ctx, r.Split(1))
	o := &overlay{segments: segments, arrivals: arrivals, segment: block, arrival: block}
	return o.draw, err
}

func drawFluid(segments traffic.Segments) func(*stretches) {
	return func(s *stretches) { segments.Next(s.durations[:], s.rates[:]) }
}

// An overlay merges a fluid with arrivals, event by event.
type overlay struct {
	segments traffic.Segments
	arrivals traffic.Arrivals
	// The fluid is at index segment of flowing, and the arrivals at index arrival of arriving.
	flowing, arriving stretches
	segment, arrival  int
}

func (o *overlay) draw(out *stretches) {
	for i := range block {
		if o.segment == block {
			o.segments.Next(o.flowing.durations[:], o.flowing.rates[:])
			o.segment = 0
		}
		if o.arrival == block {
			o.arrivals.Next(o.arriving.durations[:], o.arriving.jumps[:])
			o.arrival = 0
		}
		left, gap := o.flowing.durations[o.segment], o.arriving.durations[o.arrival]
		out.durations[i] = min(left, gap)
		out.rates[i] = o.flowing.rates[o.segment]
		if gap <= left {
			out.jumps[i] = o.arriving.jumps[o.arrival]
			o.flowing.durations[o.segment] -= gap
			o.arrival++
		} else {
			out.jumps[i] = 0
			o.arriving.durations[o.arrival] -= left
			o.segment++
		}
	}
}
