package access

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// Throughput returns the share of time in which the channel carries packets that
// get through.
func Throughput(ctx context.Context, s Spec) (float64, error) {
	if err := s.Validate(); err != nil {
		return 0, err
	}
	s.warnOfPropagation(ctx)
	p, err := s.success(ctx, finestGrid)
	return s.Load * p, err
}

func (s Spec) warnOfPropagation(ctx context.Context) {
	if s.Protocol == CSMA && s.Propagation > 1 {
		job.Warn(ctx, "propagation is %v packet lengths; the model of CSMA is meant for at most 1", s.Propagation)
	}
}

// success returns the share of attempts that get through. CSMA uses a grid of up
// to the given number of cells.
func (s Spec) success(ctx context.Context, cells int) (float64, error) {
	if s.poisson() {
		return s.poissonSuccess(), nil
	}
	s.Spacing = dist.WithContext(ctx, s.Spacing)
	// The work is in the spacing's own unit of time. Without load only attempts
	// that coincide can collide, so any load that is light enough gives the limit.
	packet := max(s.Load, 1e-200) * s.Spacing.Mean()
	var p float64
	var err error
	switch s.Protocol {
	case Aloha:
		// The gaps before and after must both be a packet long, up to rounding.
		p = s.Spacing.CCDF(packet * (1 - 1e-15))
		p *= p
	case SlottedAloha:
		p, err = aloneInSlot(ctx, s.Spacing, packet)
	case CSMA:
		p, err = channel{s.Spacing, packet, packet * s.Propagation}.success(ctx, cells)
	}
	return min(p, 1, 1/s.Load), check.First(ctx.Err(), err)
}

// poissonSuccess holds the formulas of Abramson (1970), Roberts (1975), and Kleinrock
// and Tobagi (1975).
func (s Spec) poissonSuccess() float64 {
	switch s.Protocol {
	case Aloha:
		return math.Exp(-2 * s.Load)
	case SlottedAloha:
		return math.Exp(-s.Load)
	}
	alone := math.Exp(-s.Propagation * s.Load)
	return alone / (s.Load + 2*(s.Propagation*s.Load) + alone)
}

// aloneInSlot returns the chance that an attempt has its slot to itself. It falls
// uniformly in the slot, so that is the mean of P(gap > u) P(gap > slot-u).
func aloneInSlot(ctx context.Context, gaps dist.Dist, slot float64) (float64, error) {
	values, chances, listed := dist.Atoms(gaps)
	if listed {
		// A gap v before the attempt covers u < v.
		var sum float64
		whole := dist.Limited(gaps, slot)
		for i, v := range values {
			if v < 1e-6*slot {
				sum += chances[i] * v * gaps.CCDF(slot-v/2)
			} else {
				sum += chances[i] * (whole - dist.Limited(gaps, max(slot-v, 0)))
			}
		}
		return sum / slot, nil
	}
	var breaks []float64
	for _, x := range dist.Breaks(gaps) {
		breaks = append(breaks, x/slot, 1-x/slot)
	}
	tolerance := 1e-12
	if dist.IsDiscrete(gaps) {
		tolerance = 1e-6 // its steps are too many to list, and small
	}
	half, err := numeric.IntegrateContext(ctx, func(u float64) float64 {
		return gaps.CCDF(u*slot) * gaps.CCDF((1-u)*slot)
	}, 0, 0.5, tolerance, breaks...)
	return 2 * half, err
}
