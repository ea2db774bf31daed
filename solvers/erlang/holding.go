package erlang

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic"
)

// MovePeakedness converts a peakedness that was found with holding times of one
// law into that for another law of the same mean. Only the laws' shapes count:
// z - 1 is in proportion to ∫ P(X > x)² dx / E[X]. That is exact in the limit of
// holding times much longer than the memory of the traffic (Eckberg 1983).
func MovePeakedness(peakedness float64, from, to dist.Dist) (float64, error) {
	return MovePeakednessContext(context.Background(), peakedness, from, to)
}

// MovePeakednessContext is [MovePeakedness] for laws whose integrals may take long.
func MovePeakednessContext(ctx context.Context, peakedness float64, from, to dist.Dist) (float64, error) {
	err := check.First(check.NonNegative("peakedness", peakedness), dist.CheckDuration("from", from), dist.CheckDuration("to", to))
	if err != nil {
		return 0, err
	}
	before, errBefore := overlap(ctx, from)
	after, errAfter := overlap(ctx, to)
	if err := check.First(errBefore, errAfter); err != nil {
		return 0, err
	}
	if peakedness < (1-before)*(1-slack) {
		return 0, fmt.Errorf("peakedness is %v; with holding times %v even evenly spaced calls have %.6g", peakedness, from, 1-before)
	}
	return max(1+after/before*(peakedness-1), 0), nil
}

// MovePeakednessWithMemory converts a peakedness between holding times of any
// laws and means. It takes the rate of calls at a time t after a call to be
// λ + C exp(-t/memory), which is exact for any two-state MMPP. Then z - 1 is in
// proportion to the peakedness of a fluid with that same correlation.
func MovePeakednessWithMemory(ctx context.Context, peakedness, memory float64, from, to dist.Dist) (float64, error) {
	err := check.First(check.NonNegative("peakedness", peakedness), dist.CheckDuration("from", from), dist.CheckDuration("to", to))
	if err = check.First(err, check.Closed("memory", memory, 1e-100, 1e100)); err != nil {
		return 0, err
	}
	flip := 0.5 / memory
	fluid, err := traffic.NewMarkovFluid([][]float64{{-flip, flip}, {flip, -flip}}, []float64{0, 2})
	if err != nil {
		return 0, err
	}
	before, errBefore := traffic.Peakedness(ctx, fluid, from)
	after, errAfter := traffic.Peakedness(ctx, fluid, to)
	if err := check.First(errBefore, errAfter); err != nil {
		return 0, err
	}
	moved := 1 + after/before*(peakedness-1)
	if moved < 0 {
		return 0, fmt.Errorf("peakedness is %v, too low for calls with a memory of %v: with holding times %v it would be negative",
			peakedness, memory, to)
	}
	return moved, nil
}

// Memory returns the time in which the correlation of the calls falls by a factor
// of e, in mean holding times.
func (p IPP) Memory() float64 { return 1 / (1/p.MeanOn + 1/p.MeanOff) }

// overlap returns ∫ P(X > x)² dx / E[X], the mean of the lesser of two holding
// times over the mean of one.
func overlap(ctx context.Context, d dist.Dist) (float64, error) {
	d = dist.WithContext(ctx, d)
	lesser, err := dist.ExpectContext(ctx, d, func(x float64) float64 { return dist.Limited(d, x) })
	return lesser / d.Mean(), err
}
