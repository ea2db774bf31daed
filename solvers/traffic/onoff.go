package traffic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
)

// OnOff is a number of like, independent sources, each of which flows at its
// peak rate while on and is silent while off.
type OnOff struct {
	description
	peak    float64
	on, off period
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
	s.description = describe("on_off", Param{"peak", s.peak}, Param{"on", s.on.law}, Param{"off", s.off.law}, Param{"sources", n})
	return s
}

// Peak returns the rate of one source while it is on.
func (s OnOff) Peak() float64 { return s.peak }

// On returns the law of the on periods.
func (s OnOff) On() dist.Dist { return s.on.law }

// Off returns the law of the off periods.
func (s OnOff) Off() dist.Dist { return s.off.law }

// Sources returns the number of sources.
func (s OnOff) Sources() int { return s.sources }

func (s OnOff) cycle() float64 { return s.on.mean + s.off.mean }

// activity is the share of the time that one source is on.
func (s OnOff) activity() float64 { return s.on.mean / s.cycle() }

// power scales the covariance of one source of unit peak to that of all.
func (s OnOff) power() float64 { return float64(s.sources) * s.peak * s.peak }

// Mean returns the mean rate of all the sources together.
func (s OnOff) Mean() float64 { return float64(s.sources) * s.peak * s.activity() }

// Hurst returns (3 - α)/2 if the heavier tail falls like x^-α, α < 2, and otherwise 1/2.
func (s OnOff) Hurst() (float64, error) { return tailHurst(s.on, s.off), nil }

// Slot returns 0.
func (OnOff) Slot() float64 { return 0 }

func (s OnOff) exponential() bool {
	_, on := dist.ExponentialRate(s.on.law)
	_, off := dist.ExponentialRate(s.off.law)
	return on && off
}

func (s OnOff) periodic() bool { return s.on.fixed() && s.off.fixed() }

// covariance has the transform p(1-p)/z - (1-φ₁)(1-φ₀)/((1-φ₁φ₀) z² cycle), for
// activity p and transforms φ of the periods, in a form that does not cancel.
func (s OnOff) covariance() cycleCovariance {
	a := 1/s.on.mean + 1/s.off.mean
	return cycleCovariance{
		func(z complex128) complex128 {
			e := s.on.dispersion(z) + s.off.dispersion(z) - 1
			return scaled(s.power()/(a*s.cycle()), e/(complex(a, 0)+z*e))
		},
		s.cycle(), s.on.variance + s.off.variance, []period{s.on, s.off},
	}
}

// Variance returns the variance of the work in time t.
func (s OnOff) Variance(t float64) (float64, error) {
	if err := check.First(s.on.checkSpan(t), s.off.checkSpan(t)); err != nil {
		return 0, err
	}
	a := 1/s.on.mean + 1/s.off.mean
	switch {
	case s.exponential():
		return s.power() / (a * s.cycle()) * t * t * 2 * exprel2(-a*t), nil
	case s.periodic():
		// The curve repeats, is symmetric, and is the same with on and off swapped.
		f := phase(t, s.cycle())
		u, p := min(f, 1-f), min(s.on.mean, s.off.mean)/s.cycle()
		v := p*(1-p)*u*u - u*u*u/3
		if u > p {
			v = p * p * (u*(1-u) - p/3)
		}
		return s.power() * s.cycle() * s.cycle() * v, nil
	}
	return s.covariance().variance(t), nil
}

// exprel2 is (exp(x) - 1 - x)/x².
func exprel2(x float64) float64 {
	if math.Abs(x) < 1e-2 {
		return (1 + x/3*(1+x/4*(1+x/5*(1+x/6*(1+x/7))))) / 2
	}
	return (math.Expm1(x)/x - 1) / x
}

func (s OnOff) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	a, t := 1/s.on.mean+1/s.off.mean, (float64(lag)+1)*dt
	switch {
	case s.exponential():
		edge := math.Expm1(-a*dt) / a
		return s.power() / (a * s.cycle()) * edge * edge * math.Exp(-a*dt*float64(lag-1)), nil
	case s.periodic() || check.First(s.on.checkSpan(t), s.off.checkSpan(t)) != nil:
		return secondDifference(s, lag, dt)
	}
	return s.covariance().covariance(lag, dt), nil
}

func (s OnOff) spectrum(_ context.Context, f float64) (float64, error) {
	if s.periodic() && f > 0 {
		return 0, errPeriodic(s, s.cycle())
	}
	return s.covariance().density(f)
}

// effectiveBandwidth of one source is the c at which a cycle is a fair game:
// E[exp(θ((peak - c) on - c off))] = 1.
func (s OnOff) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	if err := checkLight("on", s.on.law); err != nil {
		return 0, err
	}
	var c cumulants
	one, err := c.search(ctx, s.peak*s.activity(), s.peak, func(x float64) bool {
		return c.at(s.on.law, theta*(s.peak-x))+c.at(s.off.law, -theta*x) < 0
	})
	return float64(s.sources) * one, err
}

// asMarkovFluid numbers the off phases first, so that exponential periods give
// the birth-death chain whose state is the number of sources that are on.
func (s OnOff) asMarkovFluid() (MarkovFluid, bool) {
	offStart, off, offExits, offOK := phases(s.off.law)
	onStart, on, onExits, onOK := phases(s.on.law)
	if !offOK || !onOK || len(off)+len(on) > MaxStates {
		return MarkovFluid{}, false
	}
	k := len(off)
	q, rates := newMatrix(k+len(on)), make([]float64, k+len(on))
	for i, row := range off {
		copy(q[i], row)
		floats.ScaleTo(q[i][k:], offExits[i], onStart)
	}
	for i, row := range on {
		copy(q[k+i][k:], row)
		floats.ScaleTo(q[k+i][:k], onExits[i], offStart)
		rates[k+i] = s.peak
	}
	all, ok := lump(s.sources, q, diagonal(rates))
	if !ok {
		return MarkovFluid{}, false
	}
	return fluidOf(all)
}

func (s OnOff) merge(other Source) (Source, bool) {
	o, ok := other.(OnOff)
	if !ok || o.peak != s.peak || !sameLaw(o.on.law, s.on.law) || !sameLaw(o.off.law, s.off.law) {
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
	return needed * (dist.TailIndex(s.on.law) - 1)
}
