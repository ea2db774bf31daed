package series

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
)

// IDC returns the index of dispersion for counts: the variance of the work in a
// block over its mean, which is 1 for Poisson counts (Cox and Lewis 1966). Times
// are as in [VarianceTime].
func IDC(ctx context.Context, s Series, times []float64) (Curve, error) {
	mean, err := s.positiveMean()
	if err != nil {
		return Curve{}, err
	}
	c, err := VarianceTime(ctx, s, times)
	for i, t := range c.X {
		c.Y[i] /= mean * t / s.Dt
	}
	return c, err
}

// EventIDC is [IDC] for the number of events, whatever their sizes. With nil,
// times run from the mean gap to a tenth of the measurement.
func EventIDC(ctx context.Context, e Events, times []float64) (Curve, error) {
	span, err := e.span()
	if err != nil {
		return Curve{}, err
	}
	if times == nil {
		counts, err := e.Counts().Bin(ctx, span/float64(len(e.Times)-1), e.Times[0])
		if err != nil {
			return Curve{}, err
		}
		return IDC(ctx, counts, nil)
	}
	var c Curve
	for _, t := range times {
		if err := ctx.Err(); err != nil {
			return Curve{}, err
		}
		if !(t >= span*1e-15 && t <= span/2) {
			return Curve{}, fmt.Errorf("t is %g; for these events it must lie in [%g, %g]", t, span*1e-15, span/2)
		}
		c.add(t, e.dispersion(t))
	}
	return c, nil
}

// dispersion visits only the slots that hold events, so a short t costs no memory.
func (e Events) dispersion(t float64) float64 {
	slots := SlotOf(e.Times[len(e.Times)-1], e.Times[0], t)
	var current, run, sum, squares float64
	for _, at := range e.Times {
		slot := SlotOf(at, e.Times[0], t)
		if slot != current {
			sum += run
			squares += run * run
			current, run = slot, 0
		}
		run++
	}
	variance := (squares - sum*sum/slots) / (slots - 1)
	return variance / (sum / slots)
}

// IDI returns the index of dispersion for intervals: the variance of a sum of k
// successive gaps over k times the squared mean gap, for each k in counts. It is
// flat for a renewal process. With nil, k runs from 1 to a tenth of the gaps.
func IDI(ctx context.Context, gaps []float64, counts []float64) (Curve, error) {
	s := Series{Values: gaps, Dt: 1}
	if len(gaps) < 2 {
		return Curve{}, fmt.Errorf("there are %d gaps; at least 2 are needed", len(gaps))
	}
	mean, err := s.positiveMean()
	if err != nil {
		return Curve{}, err
	}
	i := slices.IndexFunc(gaps, func(g float64) bool { return g < 0 })
	if i >= 0 {
		return Curve{}, fmt.Errorf("the gap at index %d is %g; gaps must not be negative", i, gaps[i])
	}
	for _, k := range counts {
		if k != math.Floor(k) || k < 1 || k > float64(len(gaps)/2) {
			return Curve{}, fmt.Errorf("n is %g; it must be a whole number in [1, %d], half the gaps", k, len(gaps)/2)
		}
	}
	c, err := VarianceTime(ctx, s, counts)
	for i, k := range c.X {
		c.Y[i] /= k * mean * mean
	}
	return c, err
}

// span returns the time from the first event to the last, which must be positive.
func (e Events) span() (float64, error) {
	if err := e.Validate(); err != nil {
		return 0, err
	}
	if len(e.Times) < 3 {
		return 0, fmt.Errorf("there are %d events; at least 3 are needed", len(e.Times))
	}
	span := e.Times[len(e.Times)-1] - e.Times[0]
	if span == 0 {
		return 0, errors.New("all events have the same time")
	}
	return span, check.Positive("the time that the events cover", span)
}
