package queue

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
)

// gapTransforms gives φ(jμ), the chance that none of j busy servers finishes during
// a gap. A transform may take a millisecond, and thousands of servers need thousands,
// so they are interpolated over each octave of j, where φ is analytic.
type gapTransforms struct {
	gaps    dist.Dist
	mean    float64
	octaves map[int]chebyshev
}

func (m model) gapTransforms() gapTransforms {
	return gapTransforms{m.gaps, m.mean, map[int]chebyshev{}}
}

// at returns φ(jμ) and 1 - φ(jμ).
func (g gapTransforms) at(ctx context.Context, j float64) (value, oneMinus float64, err error) {
	const degree = 15 // leaves an error near 1e-12
	if j >= 32 {
		octave := math.Ilogb(j)
		c, known := g.octaves[octave]
		if !known {
			c, err = interpolate(math.Ldexp(1, octave), math.Ldexp(2, octave), degree, func(j float64) (float64, error) {
				_, oneMinus, err := dist.LaplaceContext(ctx, g.gaps, j/g.mean)
				return oneMinus / j, err
			})
			g.octaves[octave] = c
		}
		oneMinus = c.at(j) * j
		if oneMinus < 0.9 || err != nil {
			return 1 - oneMinus, oneMinus, err
		}
	}
	return dist.LaplaceContext(ctx, g.gaps, j/g.mean)
}

// takacsSum returns Σ factor(j) C(c,j) Π (1-φ(iμ))/φ(iμ), over i ≤ j ≤ c. Its terms
// are positive, and past their peak fall faster than a geometric series.
func (m model) takacsSum(ctx context.Context, factor func(j, oneMinus float64) (float64, error)) (float64, error) {
	transforms := m.gapTransforms()
	sum, term := 0.0, 1.0
	for j := 1.0; j <= float64(m.Servers) && term > 1e-20*sum && !math.IsInf(sum, 1); j++ {
		value, oneMinus, err := transforms.at(ctx, j)
		if err != nil {
			return 0, err
		}
		weight, err := factor(j, oneMinus)
		if err != nil {
			return 0, err
		}
		term *= (float64(m.Servers) - j + 1) / j * oneMinus / value
		sum += weight * term
	}
	return sum, ctx.Err()
}

// takacsLoss solves G/M/c/c, in which that sum is the odds of admission (Takács 1962).
func (m model) takacsLoss(ctx context.Context) (Result, error) {
	odds, err := m.takacsSum(ctx, func(float64, float64) (float64, error) { return 1, nil })
	return Result{
		Method: "takacs_loss", Blocking: 1 / (1 + odds), admitted: 1 / (1 + 1/odds),
		states: func(ctx context.Context) ([]float64, error) {
			r, err := m.gmLimited(ctx)
			if err != nil {
				return nil, err
			}
			return r.states(ctx)
		},
	}, err
}

// takacsDelay returns the chance of a wait in G/M/c, given 1-σ (Takács 1962). It
// takes about √c terms, where the chain takes c².
func (m model) takacsDelay(ctx context.Context, slack float64) (float64, error) {
	c := float64(m.Servers)
	// By the equation for σ, numerator and denominator change their sign together.
	quotient := func(j, oneMinus float64) float64 { return (c*oneMinus - j) / (c*slack - j) }
	sum, err := m.takacsSum(ctx, func(j, oneMinus float64) (float64, error) {
		if math.Abs(j-c*slack) > 1e-3*j {
			return quotient(j, oneMinus) / oneMinus, nil
		}
		var mean float64
		for _, near := range []float64{0.998 * j, 1.002 * j} {
			_, nearOneMinus, err := dist.LaplaceContext(ctx, m.gaps, near/m.mean)
			if err != nil {
				return 0, err
			}
			mean += quotient(near, nearOneMinus) / 2
		}
		return mean / oneMinus, nil
	})
	return 1 / (1 + slack*sum), err
}
