package paths

import (
	"context"

	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// block is the number of events that are drawn at a time.
const block = 256

// HasEvents tells whether s can be followed from event to event.
func HasEvents(s traffic.Source) bool {
	_, points := traffic.AsPointProcess(s)
	_, fluid := traffic.AsFluid(s)
	return s.Slot() == 0 && (points || fluid)
}

// Events draws a source that [HasEvents] for a time in which it is expected to take
// the given number of steps. A path that takes many times as many ends early.
func Events(ctx context.Context, s traffic.Source, span, steps float64, r *rng.Stream) (replay.Flow, error) {
	next, lumps, err := stream(ctx, s, r)
	if err != nil {
		return replay.Flow{}, err
	}
	room := int(1.05*steps) + block
	durations, values := make([]float64, 0, room), make([]float64, 0, room)
	var times, amounts [block]float64
	elapsed, pending := 0.0, 0.0
	for drawn := 0; elapsed < span && drawn < 16*room; drawn += block {
		next(times[:], amounts[:])
		if err := ctx.Err(); err != nil {
			return replay.Flow{}, err
		}
		for i := 0; i < block && elapsed < span; i++ {
			// An arrival follows its gap, and so belongs to the next step that takes any time.
			value := amounts[i]
			if lumps {
				value = pending
			}
			if times[i] > 0 {
				durations = append(durations, min(times[i], span-elapsed))
				values = append(values, value)
				elapsed += times[i]
				pending = 0
			}
			pending += amounts[i]
		}
	}
	flow := replay.Flow{Durations: durations, Rates: values, Span: min(elapsed, span)}
	if lumps {
		flow.Sizes, flow.Rates = values, nil
	}
	return flow, nil
}

// stream starts the gaps and sizes of a point process, or else the durations and rates of a fluid.
func stream(ctx context.Context, s traffic.Source, r *rng.Stream) (next func(times, amounts []float64), lumps bool, err error) {
	points, lumps := traffic.AsPointProcess(s)
	if lumps {
		arrivals, err := points.Arrivals(ctx, r)
		if err != nil {
			return nil, false, err
		}
		return arrivals.Next, true, nil
	}
	fluid, _ := traffic.AsFluid(s)
	segments, err := fluid.Segments(ctx, r)
	if err != nil {
		return nil, false, err
	}
	return segments.Next, false, nil
}

// overlay returns the sum of two flows, for as long as both last. At most b has speeds.
func overlay(a, b replay.Flow) replay.Flow {
	n := len(a.Durations) + len(b.Durations)
	column := func(x, y []float64) []float64 {
		if x == nil && y == nil {
			return nil
		}
		return make([]float64, 0, n)
	}
	sum := replay.Flow{
		Durations: make([]float64, 0, n),
		Sizes:     column(a.Sizes, b.Sizes),
		Rates:     column(a.Rates, b.Rates),
		Speeds:    column(nil, b.Speeds),
	}
	first, second := cursor{Flow: a}, cursor{Flow: b}
	for first.step < len(a.Durations) && second.step < len(b.Durations) {
		if sum.Sizes != nil {
			sum.Sizes = append(sum.Sizes, first.size()+second.size())
		}
		if sum.Rates != nil {
			sum.Rates = append(sum.Rates, first.rate()+second.rate())
		}
		if sum.Speeds != nil {
			sum.Speeds = append(sum.Speeds, b.Speeds[second.step])
		}
		duration := min(first.left(), second.left())
		sum.Durations = append(sum.Durations, duration)
		sum.Span += duration
		first.advance(duration)
		second.advance(duration)
	}
	return sum
}

// cursor is a place in a flow.
type cursor struct {
	replay.Flow
	step   int
	passed float64 // of that step
}

func (c *cursor) left() float64 { return c.Durations[c.step] - c.passed }

func (c *cursor) size() float64 {
	if c.Sizes == nil || c.passed > 0 {
		return 0
	}
	return c.Sizes[c.step]
}

func (c *cursor) rate() float64 {
	if c.Rates == nil {
		return 0
	}
	return c.Rates[c.step]
}

func (c *cursor) advance(duration float64) {
	if duration < c.left() {
		c.passed += duration
		return
	}
	c.step++
	c.passed = 0
}
