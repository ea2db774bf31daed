package access

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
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
	// Without load only attempts that coincide can collide, so any load that is
	// light enough gives the limit.
	s.Load = max(s.Load, 1e-200)
	gaps, err := s.Gaps()
	if err != nil {
		return 0, err
	}
	var p float64
	switch s.Protocol {
	case Aloha:
		// The gaps before and after must both be a packet long, up to the rounding
		// of the rescaled law.
		p = math.Pow(gaps.CCDF(1-1e-15), 2)
	case SlottedAloha:
		p, err = aloneInSlot(gaps)
	case CSMA:
		p, err = csmaSuccess(ctx, gaps, s.Propagation, cells)
	}
	return min(p, 1, 1/s.Load), err
}

// poissonSuccess holds the formulas of Abramson, Roberts, and Kleinrock and
// Tobagi.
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
// uniformly in the slot, so that is ∫ P(gap > u) P(gap > 1-u) du over (0, 1).
func aloneInSlot(gaps dist.Dist) (float64, error) {
	if values, chances, ok := dist.Atoms(gaps); ok {
		// A gap v before the attempt covers u < v.
		var sum float64
		whole := dist.Limited(gaps, 1)
		for i, v := range values {
			if v < 1e-6 {
				sum += chances[i] * v * gaps.CCDF(1-v/2)
			} else {
				sum += chances[i] * (whole - dist.Limited(gaps, max(1-v, 0)))
			}
		}
		return sum, nil
	}
	var breaks []float64
	for _, x := range dist.Breaks(gaps) {
		breaks = append(breaks, x, 1-x)
	}
	half, err := numeric.Integrate(func(u float64) float64 { return gaps.CCDF(u) * gaps.CCDF(1-u) }, 0, 0.5, breaks...)
	return 2 * half, err
}
