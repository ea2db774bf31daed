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
type Mix struct {
	Stretches []Stretch
	// Trimmed counts the worst stretch for no more overflow or loss than the next, so
	// that one freak event in a simulation cannot decide the answer.
	Trimmed bool
}

// Overflow implements [Path].
func (m Mix) Overflow(ctx context.Context, rate, buffer float64) (float64, error) {
	return m.sum(func(s Stretch) (float64, error) {
		p, err := s.Path.Overflow(ctx, rate, buffer)
		return s.Time * p, err
	})
}

// Loss implements [Path].
func (m Mix) Loss(ctx context.Context, rate, buffer float64) (float64, error) {
	return m.sum(func(s Stretch) (float64, error) {
		p, err := s.Path.Loss(ctx, rate, buffer)
		return s.Work * p, err
	})
}

func (m Mix) sum(share func(Stretch) (float64, error)) (float64, error) {
	var worst, next, others float64
	for _, s := range m.Stretches {
		p, err := share(s)
		if err != nil {
			return 0, err
		}
		lesser := min(p, worst)
		others += lesser
		next = max(next, lesser)
		worst = max(worst, p)
	}
	if m.Trimmed {
		worst = next
	}
	return min(others+worst, 1), nil
}

// Moments implements [Path].
func (m Mix) Moments(ctx context.Context, rate, unit float64) ([3]float64, error) {
	var sums [3]float64
	for _, s := range m.Stretches {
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
	narrowed := slices.Clone(m.Stretches)
	for i, s := range m.Stretches {
		busy, err := s.Path.Narrow(ctx, rate, buffer)
		if err != nil {
			return nil, err
		}
		narrowed[i].Path = busy
	}
	return Mix{narrowed, m.Trimmed}, nil
}
