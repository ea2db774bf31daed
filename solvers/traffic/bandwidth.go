package traffic

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
)

// bandwidther gives [EffectiveBandwidth] for theta > 0.
type bandwidther interface {
	effectiveBandwidth(ctx context.Context, theta float64) (float64, error)
}

// EffectiveBandwidth returns the limit of log E[exp(θ A(t))] / (θt), where A(t)
// is the work in time t. It is the capacity at which the tail of the buffer
// falls like exp(-θx), and rises from the mean rate at θ = 0 towards the peak.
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
	if h, err := s.Hurst(); err == nil && h > 0.5 {
		return 0, fmt.Errorf("%v is long-range dependent (hurst %.6g), so it has no effective bandwidth: its buffer's tail is not exponential", s, h)
	}
	if _, ok := AsGaussian(s); ok {
		v, err := Spectrum(ctx, s, 0)
		return s.Mean() + theta*v/2, err
	}
	return 0, fmt.Errorf("no formula gives the effective bandwidth of %v; estimate it from a generated path", s)
}
