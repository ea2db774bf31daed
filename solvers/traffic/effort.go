package traffic

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// EventRate returns about how many arrivals or changes of rate are drawn for a unit
// of time of s, in slots of length dt or, if dt is 0, event by event. It serves to
// size a simulation, and is not exact.
func EventRate(ctx context.Context, s Source, dt float64) (float64, error) {
	total := 0.0
	for _, p := range Parts(s) {
		rate, err := partEventRate(ctx, p.Source, dt)
		if err != nil {
			return 0, err
		}
		total += rate * float64(p.Count)
	}
	return total, nil
}

func partEventRate(ctx context.Context, s Source, dt float64) (float64, error) {
	if v, ok := s.(interface{ eventRate(dt float64) float64 }); ok {
		return v.eventRate(dt), nil
	}
	if points, ok := AsPointProcess(s); ok {
		return points.Rate(), nil
	}
	if fluid, ok := AsFluid(s); ok {
		return changeRate(ctx, fluid)
	}
	if s.Slot() > 0 {
		return 1 / s.Slot(), nil
	}
	return 0, nil
}

// changeRate measures a fluid's changes per unit of time, as the median over a few fixed streams.
func changeRate(ctx context.Context, f Fluid) (float64, error) {
	const streams, changes = 9, 4 * 512
	durations, rates := make([]float64, changes), make([]float64, changes)
	times := make([]float64, streams)
	for i := range times {
		segments, err := f.Segments(ctx, rng.New(uint64(i)))
		if err != nil {
			return 0, err
		}
		segments.Next(durations, rates)
		times[i] = floats.Sum(durations)
	}
	slices.Sort(times)
	rate := changes / times[streams/2]
	if !(rate > 1/stream.Forever) {
		return 0, nil
	}
	return rate, nil
}

// WholePathCost returns the effort for each slot, counted in events, of the parts
// of s that draw each path whole, in memory. It is 0 if every part streams.
func WholePathCost(s Source) float64 {
	steps := 0.0
	for _, p := range Parts(s) {
		steps += float64(p.Count) * partPathCost(p.Source)
	}
	return steps
}

// embeddingCost is the effort for a slot of circulant embedding, counted in events.
const embeddingCost = 3

func partPathCost(s Source) float64 {
	if v, ok := s.(interface{ wholePathCost() float64 }); ok {
		return v.wholePathCost()
	}
	_, fluid := AsFluid(s)
	_, points := AsPointProcess(s)
	if fluid || points || !LongMemory(s) {
		return 0
	}
	return embeddingCost
}
