package series

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
)

// Detrend subtracts the least-squares line. The mean stays as it was.
func Detrend(ctx context.Context, s Series) (Series, error) {
	s, err := s.editable(ctx)
	if err == nil {
		withoutLine(s.Values)
	}
	return s, err
}

// RemoveShift brings the levels before and from the time at to the mean of the
// whole series.
func RemoveShift(ctx context.Context, s Series, at float64) (Series, error) {
	s, err := s.editable(ctx)
	if err != nil {
		return Series{}, err
	}
	k, err := s.Slots("at", at)
	if err != nil || k == len(s.Values) {
		return Series{}, fmt.Errorf("at is %g; it must lie in [%g, %g], inside the series", at, s.Dt, s.Duration()-s.Dt)
	}
	mean := sample.Mean(s.Values)
	for _, part := range [][]float64{s.Values[:k], s.Values[k:]} {
		floats.AddConst(mean-sample.Mean(part), part)
	}
	return s, nil
}

// RemoveCycle subtracts from each value the mean of all those at the same point
// of a cycle, whose period is a length of time. The mean stays as it was. From k
// cycles this also takes 1/k of the variance that is not cyclic.
func RemoveCycle(ctx context.Context, s Series, period float64) (Series, error) {
	if err := s.measurable(4); err != nil {
		return Series{}, err
	}
	slots := period / s.Dt
	if !(slots >= 2-1e-9 && 2*slots <= float64(len(s.Values))+1e-6) {
		return Series{}, fmt.Errorf("period is %g; it must lie between two slots (%g) and half the series (%g)", period, 2*s.Dt,
			s.Duration()/2)
	}
	values, err := withoutCycle(ctx, s.Values, slots)
	s.Values = values
	return s, err
}

// editable returns a checked copy of s.
func (s Series) editable(ctx context.Context) (Series, error) {
	if err := s.measurable(2); err != nil {
		return Series{}, err
	}
	if err := job.Reserve(ctx, float64(len(s.Values))); err != nil {
		return Series{}, err
	}
	s.Values = slices.Clone(s.Values)
	return s, nil
}

// withoutLine subtracts from x, in place, its least-squares line less its mean.
func withoutLine(x []float64) []float64 {
	n, mean := float64(len(x)), sample.Mean(x)
	middle, sum := (n-1)/2, 0.0
	for i, v := range x {
		sum += (float64(i) - middle) * (v - mean)
	}
	slope := 12 * sum / (n * (n*n - 1))
	for i := range x {
		x[i] -= slope * (float64(i) - middle)
	}
	return x
}

// phases returns the number of points into which a cycle of period slots is
// divided, and the point of slot i. A short period that is not whole visits
// many more points than it has slots.
func phases(n int, period float64) (count int, of func(i int) int) {
	points := math.Round(period)
	if math.Abs(points/period-1)*float64(n) > 0.01 {
		points = max(points, min(64, math.Floor(float64(n)/32)))
	}
	count = int(points)
	step := points / period
	return count, func(i int) int { return int(float64(i)*step+0.5) % count }
}

// cycleProfile returns the mean deviation from the mean of x at each phase.
func cycleProfile(x []float64, count int, phase func(int) int) []float64 {
	profile, seen := make([]float64, count), make([]float64, count)
	mean := sample.Mean(x)
	for i, v := range x {
		p := phase(i)
		profile[p] += v - mean
		seen[p]++
	}
	for p := range profile {
		profile[p] /= max(seen[p], 1)
	}
	return profile
}

func withoutCycle(ctx context.Context, x []float64, period float64) ([]float64, error) {
	count, phase := phases(len(x), period)
	if err := job.Reserve(ctx, float64(len(x)+2*count)); err != nil {
		return nil, err
	}
	profile, out := cycleProfile(x, count, phase), make([]float64, len(x))
	for i, v := range x {
		out[i] = v - profile[phase(i)]
	}
	return out, ctx.Err()
}
