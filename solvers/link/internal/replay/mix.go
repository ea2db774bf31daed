package replay

import (
	"context"
	"slices"
)

// A Stretch is a path that stands for a share of all the time, and of all the work.
type Stretch struct {
	Path       Path
	Time, Work float64
}

// Mix is several stretches, each replayed from an empty buffer.
type Mix []Stretch

// Overflow implements [Path].
func (m Mix) Overflow(ctx context.Context, rate, buffer float64) (float64, error) {
	sum := 0.0
	for _, s := range m {
		p, err := s.Path.Overflow(ctx, rate, buffer)
		if err != nil {
			return 0, err
		}
		sum += s.Time * p
	}
	return min(sum, 1), nil
}

// Loss implements [Path].
func (m Mix) Loss(ctx context.Context, rate, buffer float64) (float64, error) {
	sum := 0.0
	for _, s := range m {
		p, err := s.Path.Loss(ctx, rate, buffer)
		if err != nil {
			return 0, err
		}
		sum += s.Work * p
	}
	return min(sum, 1), nil
}

// Moments implements [Path].
func (m Mix) Moments(ctx context.Context, rate, unit float64) ([3]float64, error) {
	var sums [3]float64
	for _, s := range m {
		raw, err := s.Path.Moments(ctx, rate, unit)
		if err != nil {
			return sums, err
		}
		for k, moment := range raw {
			sums[k] += s.Time * moment
		}
	}
	return sums, nil
}

// Narrow implements [Path].
func (m Mix) Narrow(ctx context.Context, rate, buffer float64) (Path, error) {
	narrowed := slices.Clone(m)
	for i, s := range m {
		busy, err := s.Path.Narrow(ctx, rate, buffer)
		if err != nil {
			return nil, err
		}
		narrowed[i].Path = busy
	}
	return narrowed, nil
}
