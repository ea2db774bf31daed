package traffic

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// bandwidther gives [EffectiveBandwidth] for theta > 0.
type bandwidther interface {
	effectiveBandwidth(ctx context.Context, theta float64) (float64, error)
}

// EffectiveBandwidth returns the limit of log E[exp(θ A(t))] / (θt), where A(t)
// is the work in time t (Kelly 1996). It is the capacity at which the tail of the
// buffer falls like exp(-θx), and rises from the mean rate at θ = 0 towards the peak.
func EffectiveBandwidth(ctx context.Context, s Source, theta float64) (float64, error) {
	if err := check.NonNegative("theta", theta); err != nil {
		return 0, err
	}
	if theta == 0 {
		return s.Mean(), nil
	}
	if b, ok := s.(bandwidther); ok {
		v, err := b.effectiveBandwidth(ctx, theta)
		if err == nil && !(math.Abs(v) <= math.MaxFloat64) {
			return 0, fmt.Errorf("theta is %g, where the effective bandwidth is infinite or too large for a float", theta)
		}
		return v, err
	}
	h, err := s.Hurst()
	if err == nil && h > 0.5 {
		return 0, fmt.Errorf("%v is long-range dependent (hurst %.6g), so it has no effective bandwidth: %s", s, h, notExponential)
	}
	if _, ok := AsGaussian(s); ok {
		v, err := Spectrum(ctx, s, 0)
		return s.Mean() + theta*v/2, err
	}
	return 0, fmt.Errorf("no formula gives the effective bandwidth of %v; estimate it from a generated path", s)
}

const notExponential = "its buffer's tail is not exponential"

// cumulants evaluates log E[exp(xX)] inside a search, and keeps the first error.
type cumulants struct {
	ctx context.Context
	err error
}

func (c *cumulants) at(d dist.Dist, x float64) float64 {
	v, err := dist.LogMGFContext(c.ctx, d, x)
	c.err = cmp.Or(c.err, err)
	return v
}

// shrinks is [chain.Marked.Shrinks] inside a search.
func (c *cumulants) shrinks(marked chain.Marked, tilt func(i, j int) float64) bool {
	shrinks, err := marked.Shrinks(c.ctx, tilt)
	c.err = cmp.Or(c.err, err)
	return shrinks
}

// least returns the least rate from mean to peak that is enough, where peak
// may be +Inf; it returns +Inf if none is.
func (c *cumulants) least(mean, peak float64, enough func(rate float64) bool) (float64, error) {
	lo, hi := mean, peak
	if math.IsInf(peak, 1) {
		for hi = 2 * mean; !enough(hi); hi *= 2 {
			if err := cmp.Or(c.ctx.Err(), c.err); err != nil || hi > 1e300 {
				return peak, err
			}
			lo = hi
		}
	}
	v, err := search.Bisect(c.ctx, lo, hi, func(rate float64) (bool, error) { return enough(rate), nil })
	return v, cmp.Or(err, c.err)
}

// checkLight refuses a law that has no exponential moment.
func checkLight(ctx context.Context, name string, d dist.Dist) error {
	v, err := dist.LogMGFContext(ctx, d, 1e-30/max(math.Abs(d.Mean()), 1e-100))
	if err != nil || !math.IsInf(v, 1) {
		return err
	}
	return fmt.Errorf("%s is %v, which is heavy-tailed, so the source has no effective bandwidth: %s", name, d, notExponential)
}
