package traffic

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
	"github.com/tscript/tscript/solvers/traffic/internal/cycle"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Renewal is the process whose gaps are independent draws from one law.
type Renewal struct{ gap cycle.Period }

// NewRenewal returns the renewal process with the given law of gaps, whose mean
// must be finite.
func NewRenewal(gap dist.Dist) (Renewal, error) {
	p, err := newPeriod("gap", gap)
	return Renewal{p}, err
}

// AsRenewal returns the law of the gaps of s, if s is a [Poisson] or [Renewal] process.
func AsRenewal(s Source) (dist.Dist, bool) {
	if v, ok := s.(interface{ asRenewal() (dist.Dist, bool) }); ok {
		return v.asRenewal()
	}
	return nil, false
}

func (p Renewal) String() string { return fmt.Sprintf("traffic.renewal(%v)", p.gap.Law) }

func (p Renewal) params() []Param { return []Param{{"gap", p.gap.Law}} }

// Mean returns the arrival rate.
func (p Renewal) Mean() float64 { return 1 / p.gap.Mean }

// Rate returns the arrival rate.
func (p Renewal) Rate() float64 { return 1 / p.gap.Mean }

// Hurst returns (3 - α)/2 for gaps with a tail like x^-α, α < 2, and otherwise 1/2.
func (p Renewal) Hurst() (float64, error) { return tailHurst(p.gap), nil }

// Slot returns 0.
func (Renewal) Slot() float64 { return 0 }

// Variance returns the variance of the number of arrivals in time t.
func (p Renewal) Variance(t float64) (float64, error) {
	return p.VarianceContext(context.Background(), t)
}

// VarianceContext is Variance that stops when ctx is cancelled.
func (p Renewal) VarianceContext(ctx context.Context, t float64) (float64, error) {
	if err := p.gap.CheckSpan(t); err != nil {
		return 0, err
	}
	switch {
	case p.gap.Fixed():
		f := phase(t, p.gap.Mean)
		return f * (1 - f), nil
	case p.onLattice(t):
		return cycle.LatticeVariance(ctx, p.gap, t)
	}
	return cycle.Renewal(p.gap).Variance(ctx, t)
}

// onLattice reports whether the renewals up to time t can be summed exactly.
func (p Renewal) onLattice(t float64) bool { return t <= cycle.MaxLattice && wholeValued(p.gap.Law) }

func (p Renewal) hasRoundedCorners() bool {
	return !p.gap.Fixed() && !wholeValued(p.gap.Law) && cycle.Renewal(p.gap).HasCorners()
}

// phase is the fractional part of t/period, and 0 if only rounding is left.
func phase(t, period float64) float64 {
	x := t / period
	if math.Abs(x-math.Round(x)) <= 1e-14*x {
		return 0
	}
	return x - math.Floor(x)
}

func (p Renewal) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	t := (float64(lag) + 1) * dt
	if p.gap.CheckSpan(t) != nil || p.gap.Fixed() || p.onLattice(t) {
		return secondDifference(ctx, p, lag, dt)
	}
	return cycle.Renewal(p.gap).At(ctx, lag, dt)
}

func errPeriodic(s Source, period float64) error {
	return fmt.Errorf("%v is periodic, so its spectrum has lines at the multiples of %.6g, where it has no density", s, 1/period)
}

func (p Renewal) spectrum(ctx context.Context, f float64) (float64, error) {
	if p.gap.Fixed() && f > 0 {
		return 0, errPeriodic(p, p.gap.Mean)
	}
	return cycle.Renewal(p.gap).Density(ctx, f)
}

// effectiveBandwidth is the c at which exp(θ) φ(θc) = 1 (Glynn and Whitt 1994).
// Heavy-tailed gaps leave it finite, since a long gap only drains the buffer.
func (p Renewal) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	c := cumulants{ctx: ctx}
	return c.least(p.Rate(), math.Inf(1), func(x float64) bool { return theta+c.at(p.gap.Law, -theta*x) < 0 })
}

func (p Renewal) asRenewal() (dist.Dist, bool) { return p.gap.Law, true }

func (p Renewal) shortestGap() float64 {
	lo, _ := p.gap.Law.Support()
	return lo
}

func (p Renewal) asMAP() (MAP, bool) {
	initial, d0, exits, ok := chain.Phases(p.gap.Law)
	if !ok {
		return MAP{}, false
	}
	d1 := chain.NewMatrix(len(d0))
	for i, exit := range exits {
		floats.ScaleTo(d1[i], exit, initial)
	}
	m, err := buildMAP("gap", d0, d1)
	return m, err == nil
}

// Sampler implements [Source].
func (p Renewal) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return pointSampler(p, n, dt)
}

// Arrivals implements [PointProcess]. The first gap is a residual life.
func (p Renewal) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	first, err := p.gap.Residual(ctx)
	if err != nil {
		return nil, err
	}
	return stream.Delayed(first.Rand(r), stream.Independent(ctx, p.gap.Law, r)), ctx.Err()
}
