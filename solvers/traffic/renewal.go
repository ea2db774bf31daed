package traffic

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

// Renewal is the process whose gaps are independent draws from one law.
type Renewal struct{ gap period }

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

func (p Renewal) String() string { return fmt.Sprintf("traffic.renewal(%v)", p.gap.law) }

func (p Renewal) params() []Param { return []Param{{"gap", p.gap.law}} }

// Mean returns the arrival rate.
func (p Renewal) Mean() float64 { return 1 / p.gap.mean }

// Rate returns the arrival rate.
func (p Renewal) Rate() float64 { return 1 / p.gap.mean }

// Hurst returns (3 - α)/2 for gaps with a tail like x^-α, α < 2, and otherwise 1/2.
func (p Renewal) Hurst() (float64, error) { return tailHurst(p.gap), nil }

// Slot returns 0.
func (Renewal) Slot() float64 { return 0 }

// covariance has the transform λ((1 + φ)/(2(1 - φ)) - λ/s), where φ is that of a
// gap, in a form that does not cancel near s = 0.
func (p Renewal) covariance() cycleCovariance {
	return cycleCovariance{
		func(s complex128) complex128 { return scaled(p.Rate(), p.gap.dispersion(s)-0.5) },
		p.gap.mean, p.gap.variance, []period{p.gap},
	}
}

// Variance returns the variance of the number of arrivals in time t.
func (p Renewal) Variance(t float64) (float64, error) {
	if err := p.gap.checkSpan(t); err != nil {
		return 0, err
	}
	if p.gap.fixed() {
		f := phase(t, p.gap.mean)
		return f * (1 - f), nil
	}
	if v, ok := latticeVariance(p.gap, t); ok {
		return v, nil
	}
	return p.covariance().variance(t), nil
}

// phase is the fractional part of t/cycle, and 0 if only rounding is left.
func phase(t, cycle float64) float64 {
	x := t / cycle
	if math.Abs(x-math.Round(x)) <= 1e-14*x {
		return 0
	}
	return x - math.Floor(x)
}

// latticeVariance serves gaps that are whole numbers, whose variance-time curve
// has corners that an inversion rounds off. With u_k the mean number of later
// arrivals k after an arrival, it is λt + 2λ Σ (t - k) u_k - (λt)² over k < t.
func latticeVariance(gap period, t float64) (float64, bool) {
	if t > 4096 || !wholeValued(gap.law) {
		return 0, false
	}
	n := int(t) + 1
	reversed, u := make([]float64, n), make([]float64, n)
	for k := 1; k < n; k++ {
		reversed[n-k] = gap.law.CCDF(float64(k-1)) - gap.law.CCDF(float64(k))
	}
	sum := -t / 2
	for k := range u {
		u[k] = floats.Dot(u[:k], reversed[n-k:])
		if k == 0 {
			u[0] = 1 // the arrival itself, which sum starts by halving
		}
		u[k] /= gap.law.CCDF(0)
		sum += (t - float64(k)) * u[k]
	}
	return max(0, (2*sum-t*t/gap.mean)/gap.mean), true
}

func (p Renewal) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	t := (float64(lag) + 1) * dt
	if p.gap.checkSpan(t) != nil || p.gap.fixed() || t <= 4096 && wholeValued(p.gap.law) {
		return secondDifference(p, lag, dt)
	}
	return p.covariance().covariance(lag, dt), nil
}

func errPeriodic(s Source, cycle float64) error {
	return fmt.Errorf("%v is periodic, so its spectrum has lines at the multiples of %.6g, where it has no density", s, 1/cycle)
}

func (p Renewal) spectrum(_ context.Context, f float64) (float64, error) {
	if p.gap.fixed() && f > 0 {
		return 0, errPeriodic(p, p.gap.mean)
	}
	return p.covariance().density(f)
}

// effectiveBandwidth is the c at which exp(θ) φ(θc) = 1. Heavy-tailed gaps leave
// it finite, since a long gap only drains the buffer.
func (p Renewal) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	var c cumulants
	return c.search(ctx, p.Rate(), math.Inf(1), func(x float64) bool { return theta+c.at(p.gap.law, -theta*x) < 0 })
}

func (p Renewal) asRenewal() (dist.Dist, bool) { return p.gap.law, true }

func (p Renewal) shortestGap() float64 {
	lo, _ := p.gap.law.Support()
	return lo
}

func (p Renewal) asMAP() (MAP, bool) {
	initial, d0, exits, ok := phases(p.gap.law)
	if !ok {
		return MAP{}, false
	}
	d1 := newMatrix(len(d0))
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
func (p Renewal) Arrivals(_ context.Context, r *rng.Stream) (Arrivals, error) {
	first, err := p.gap.residual()
	if err != nil {
		return nil, err
	}
	return &delayed{first: first.Rand(r), rest: independent{p.gap.law, r}}, nil
}

// delayed is a stream of gaps of which the first is special.
type delayed struct {
	first float64
	begun bool
	rest  Path
}

func (a *delayed) Next(gaps, sizes []float64) {
	fill(sizes, 1)
	if !a.begun && len(gaps) > 0 {
		gaps[0], a.begun = a.first, true
		gaps = gaps[1:]
	}
	a.rest.Fill(gaps)
}
