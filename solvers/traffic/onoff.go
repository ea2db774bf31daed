package traffic

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
	"github.com/tscript/tscript/solvers/traffic/internal/cycle"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// OnOff is a number of like, independent sources, each of which flows at its
// peak rate while on and is silent while off.
type OnOff struct {
	description
	peak    float64
	on, off cycle.Period
	sources int
}

// NewOnOff returns on-off sources with any laws of finite mean for the periods.
func NewOnOff(peak float64, on, off dist.Dist, sources int) (OnOff, error) {
	onPeriod, onErr := newPeriod("on", on)
	offPeriod, offErr := newPeriod("off", off)
	if err := check.First(checkScale("peak", peak), onErr, offErr, checkCopies("sources", float64(sources))); err != nil {
		return OnOff{}, err
	}
	return OnOff{peak: peak, on: onPeriod, off: offPeriod}.withSources(sources), nil
}

func (s OnOff) withSources(n int) OnOff {
	s.sources = n
	s.description = describe("on_off", Param{"peak", s.peak}, Param{"on", s.on.Law}, Param{"off", s.off.Law}, Param{"sources", n})
	return s
}

// Peak returns the rate of one source while it is on.
func (s OnOff) Peak() float64 { return s.peak }

// On returns the law of the on periods.
func (s OnOff) On() dist.Dist { return s.on.Law }

// Off returns the law of the off periods.
func (s OnOff) Off() dist.Dist { return s.off.Law }

// Sources returns the number of sources.
func (s OnOff) Sources() int { return s.sources }

func (s OnOff) cycle() float64 { return s.on.Mean + s.off.Mean }

// activity is the share of the time that one source is on.
func (s OnOff) activity() float64 { return s.on.Mean / s.cycle() }

// power scales the covariance of one source of unit peak to that of all.
func (s OnOff) power() float64 { return float64(s.sources) * s.peak * s.peak }

// Mean returns the mean rate of all the sources together.
func (s OnOff) Mean() float64 { return float64(s.sources) * s.peak * s.activity() }

// Hurst returns (3 - α)/2 if the heavier tail falls like x^-α, α < 2, and otherwise 1/2.
func (s OnOff) Hurst() (float64, error) { return tailHurst(s.on, s.off), nil }

// Slot returns 0.
func (OnOff) Slot() float64 { return 0 }

func (s OnOff) exponential() bool {
	_, on := dist.ExponentialRate(s.on.Law)
	_, off := dist.ExponentialRate(s.off.Law)
	return on && off
}

func (s OnOff) periodic() bool { return s.on.Fixed() && s.off.Fixed() }

func (s OnOff) covariance() cycle.Covariance { return cycle.OnOff(s.on, s.off, s.power()) }

// decay is the rate at which the covariance falls, if the periods are exponential.
func (s OnOff) decay() float64 { return 1/s.on.Mean + 1/s.off.Mean }

// Variance returns the variance of the work in time t.
func (s OnOff) Variance(t float64) (float64, error) {
	return s.VarianceContext(context.Background(), t)
}

// VarianceContext is Variance that stops when ctx is cancelled.
func (s OnOff) VarianceContext(ctx context.Context, t float64) (float64, error) {
	if err := s.checkSpan(t); err != nil {
		return 0, err
	}
	switch {
	case s.exponential():
		return s.power() / (s.decay() * s.cycle()) * t * t * 2 * exprel2(-s.decay()*t), nil
	case s.periodic():
		return s.periodicVariance(t), nil
	}
	return s.covariance().Variance(ctx, t)
}

func (s OnOff) checkSpan(t float64) error { return check.First(s.on.CheckSpan(t), s.off.CheckSpan(t)) }

// periodicVariance is a curve that repeats, is symmetric, and is the same with on
// and off swapped. Times are in cycles.
func (s OnOff) periodicVariance(t float64) float64 {
	f := phase(t, s.cycle())
	u := min(f, 1-f)
	p := min(s.on.Mean, s.off.Mean) / s.cycle()
	v := p*(1-p)*u*u - u*u*u/3
	if u > p {
		v = p * p * (u*(1-u) - p/3)
	}
	return s.power() * s.cycle() * s.cycle() * v
}

// exprel2 is (exp(x) - 1 - x)/x².
func exprel2(x float64) float64 {
	if math.Abs(x) < 1e-2 {
		return (1 + x/3*(1+x/4*(1+x/5*(1+x/6*(1+x/7))))) / 2
	}
	return (math.Expm1(x)/x - 1) / x
}

func (s OnOff) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	switch {
	case s.exponential():
		a := s.decay()
		edge := math.Expm1(-a*dt) / a
		return s.power() / (a * s.cycle()) * edge * edge * math.Exp(-a*dt*float64(lag-1)), nil
	case s.periodic() || s.checkSpan((float64(lag)+1)*dt) != nil:
		return secondDifference(ctx, s, lag, dt)
	}
	return s.covariance().At(ctx, lag, dt)
}

func (s OnOff) spectrum(ctx context.Context, f float64) (float64, error) {
	if s.periodic() && f > 0 {
		return 0, errPeriodic(s, s.cycle())
	}
	return s.covariance().Density(ctx, f)
}

// effectiveBandwidth of one source is the c at which a cycle is a fair game:
// E[exp(θ((peak - c) on - c off))] = 1 (Kelly 1996).
func (s OnOff) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	if err := checkLight(ctx, "on", s.on.Law); err != nil {
		return 0, err
	}
	c := cumulants{ctx: ctx}
	one, err := c.least(s.peak*s.activity(), s.peak, func(x float64) bool {
		return c.at(s.on.Law, theta*(s.peak-x))+c.at(s.off.Law, -theta*x) < 0
	})
	return float64(s.sources) * one, err
}

// asMarkovFluid numbers the off phases first, so that exponential periods give
// the birth-death chain whose state is the number of sources that are on.
func (s OnOff) asMarkovFluid() (MarkovFluid, bool) {
	offStart, off, offExits, offOK := chain.Phases(s.off.Law)
	onStart, on, onExits, onOK := chain.Phases(s.on.Law)
	if !offOK || !onOK || len(off)+len(on) > MaxStates {
		return MarkovFluid{}, false
	}
	k := len(off)
	q, rates := chain.NewMatrix(k+len(on)), make([]float64, k+len(on))
	for i, row := range off {
		copy(q[i], row)
		floats.ScaleTo(q[i][k:], offExits[i], onStart)
	}
	for i, row := range on {
		copy(q[k+i][k:], row)
		floats.ScaleTo(q[k+i][:k], onExits[i], offStart)
		rates[k+i] = s.peak
	}
	all, ok := chain.Lump(s.sources, q, chain.Diagonal(rates))
	if !ok {
		return MarkovFluid{}, false
	}
	return fluidOf(all)
}

func (s OnOff) merge(other Source) (Source, bool) {
	o, ok := other.(OnOff)
	if !ok || o.peak != s.peak || !sameLaw(o.on.Law, s.on.Law) || !sameLaw(o.off.Law, s.off.Law) {
		return nil, false
	}
	return s.withSources(s.sources + o.sources), checkCopies("sources", float64(s.sources+o.sources)) == nil
}

func (s OnOff) copies(n int) (Source, error) {
	return s.withSources(s.sources * n), checkCopies("sources", float64(s.sources)*float64(n))
}

// PeakRate returns the rate when all the sources are on.
func (s OnOff) PeakRate() float64 { return s.peak * float64(s.sources) }

func (s OnOff) asOnOff() OnOff { return s }

func (s OnOff) eventRate(float64) float64 { return 2 * float64(s.sources) / s.cycle() }

func (s OnOff) backlogIndex(copies int, spare float64) float64 {
	needed := periodsToOverload(spare, s.peak-s.Mean()/float64(s.sources))
	if needed > float64(s.sources)*float64(copies) {
		return math.Inf(1)
	}
	return needed * (dist.TailIndex(s.on.Law) - 1)
}

// Sampler implements [Source].
func (s OnOff) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return fluidSampler(s, 2*float64(s.sources)/s.cycle(), n, dt)
}

// Segments implements [Fluid]. Each source starts on or off with its stationary
// probability, for a residual life.
func (s OnOff) Segments(ctx context.Context, r *rng.Stream) (Segments, error) {
	if s.exponential() {
		active, err := dist.NewBinomial(float64(s.sources), s.activity())
		if err != nil {
			return nil, fmt.Errorf("sources is %d, too many to generate: %w", s.sources, err)
		}
		return &stream.BirthDeath{
			Peak: s.peak, Sources: float64(s.sources), Up: 1 / s.off.Mean, Down: 1 / s.on.Mean, Active: active.Rand(r), Random: r,
		}, nil
	}
	restOfOff, offErr := s.off.Residual(ctx)
	restOfOn, onErr := s.on.Residual(ctx)
	if err := check.First(offErr, onErr, job.Reserve(ctx, 2*float64(s.sources))); err != nil {
		return nil, err
	}
	crowd := stream.NewAlternating(s.peak, stream.NewDraws(ctx, s.off.Law, r), stream.NewDraws(ctx, s.on.Law, r), s.sources)
	for range s.sources {
		if r.Float64() < s.activity() {
			crowd.Add(true, restOfOn.Rand(r))
		} else {
			crowd.Add(false, restOfOff.Rand(r))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return crowd, nil
}
