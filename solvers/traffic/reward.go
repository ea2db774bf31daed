package traffic

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/cycle"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// RenewalReward is a fluid that holds a random rate for a random duration, and
// then draws both afresh.
type RenewalReward struct {
	description
	rate     dist.Dist
	duration cycle.Period
}

// NewRenewalReward returns the fluid with independent rates and durations from
// the given laws. The rate may take negative values, as in Mandelbrot's
// construction (1969) of self-similar noise.
func NewRenewalReward(rate, duration dist.Dist) (RenewalReward, error) {
	p, err := newPeriod("duration", duration)
	if err := check.First(checkMean("rate", rate), err); err != nil {
		return RenewalReward{}, err
	}
	return RenewalReward{describe("renewal_reward", Param{"rate", rate}, Param{"duration", duration}), rate, p}, nil
}

// Mean returns the mean rate.
func (s RenewalReward) Mean() float64 { return s.rate.Mean() }

// power times E[(D-u)+] is the covariance of the rate at lag u.
func (s RenewalReward) power() float64 { return s.rate.Variance() / s.duration.Mean }

func (s RenewalReward) covariance() cycle.Overlap {
	return cycle.Overlap{Period: s.duration, Power: s.power()}
}

// Variance returns the variance of the work in time t.
func (s RenewalReward) Variance(t float64) (float64, error) {
	return s.VarianceContext(context.Background(), t)
}

// VarianceContext is Variance that stops when ctx is cancelled.
func (s RenewalReward) VarianceContext(ctx context.Context, t float64) (float64, error) {
	return s.covariance().Variance(ctx, t)
}

// Hurst returns (3 - α)/2 for durations with a tail like x^-α, α < 2, and otherwise 1/2.
func (s RenewalReward) Hurst() (float64, error) {
	switch {
	case math.IsInf(s.power(), 1):
		return 0, errNoVariance(s, "Hurst parameter")
	case s.power() == 0:
		return 0.5, nil
	}
	return tailHurst(s.duration), nil
}

// Slot returns 0.
func (RenewalReward) Slot() float64 { return 0 }

func (s RenewalReward) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	if math.IsInf(s.power(), 1) {
		return 0, errNoVariance(s, "autocovariance")
	}
	return s.covariance().At(ctx, lag, dt)
}

func (s RenewalReward) spectrum(ctx context.Context, f float64) (float64, error) {
	if math.IsInf(s.power(), 1) {
		return 0, errNoVariance(s, "spectrum")
	}
	return s.covariance().Density(ctx, f)
}

// effectiveBandwidth is the c at which E[exp(θ (rate - c) duration)] = 1. With
// no bound on either the rate or the duration there is in general none.
func (s RenewalReward) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	if s.power() == 0 {
		return s.Mean(), nil
	}
	if err := check.First(checkLight(ctx, "rate", s.rate), checkLight(ctx, "duration", s.duration.Law)); err != nil {
		return 0, err
	}
	if s.duration.Fixed() {
		v, err := dist.LogMGFContext(ctx, s.rate, theta*s.duration.Mean)
		return v / (theta * s.duration.Mean), err
	}
	// The outer expectation is over a bounded law, whose top shows divergence.
	c := cumulants{ctx: ctx}
	outer := s.rate
	exponent := func(rate, x float64) float64 { return c.at(s.duration.Law, theta*(rate-x)) }
	_, peak := s.rate.Support()
	if math.IsInf(peak, 1) {
		outer = s.duration.Law
		exponent = func(d, x float64) float64 { return c.at(s.rate, theta*d) - theta*d*x }
	}
	_, top := outer.Support()
	if math.IsInf(top, 1) {
		return 0, errUnbounded(s)
	}
	// The offset keeps the quadrature from chasing rounding error at a small theta.
	offset := min(1, theta*s.duration.Mean*math.Sqrt(s.rate.Moment(2)))
	enough := func(above float64) bool {
		x := s.Mean() + above
		if exponent(top, x) > 700 {
			return false
		}
		// Quadrature fails only beside a pole, where the expectation is large.
		gain, err := dist.ExpectContext(ctx, outer, func(v float64) float64 { return math.Expm1(exponent(v, x)) + offset })
		return err == nil && gain < offset
	}
	lo, hi := math.Sqrt(s.rate.Variance()), peak-s.Mean()
	if lo >= hi || enough(lo) {
		lo, hi = 1e-15*lo, min(lo, hi)
	}
	above, err := c.least(lo, hi, enough)
	return s.Mean() + above, err
}

func errUnbounded(s Source) error {
	return fmt.Errorf("%v bounds neither its rate nor its duration, and no formula gives its effective bandwidth; truncate one of them", s)
}

// Sampler implements [Source].
func (s RenewalReward) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return fluidSampler(s, 1/s.duration.Mean, n, dt)
}

// Segments implements [Fluid]. The first duration is a residual life.
func (s RenewalReward) Segments(ctx context.Context, r *rng.Stream) (Segments, error) {
	first, err := s.duration.Residual(ctx)
	if err != nil {
		return nil, err
	}
	durations := stream.Delayed(min(first.Rand(r), stream.Forever), stream.Independent(ctx, s.duration.Law, r))
	rates := stream.Independent(ctx, s.rate, rng.New(r.Uint64()))
	return stream.Marked(durations, rates), ctx.Err()
}

// PeakRate returns the largest rate that can be drawn.
func (s RenewalReward) PeakRate() float64 { return largest(s.rate) }

func (s RenewalReward) backlogIndex(int, float64) float64 {
	if LongMemory(s) {
		return 1
	}
	return math.Inf(1)
}
