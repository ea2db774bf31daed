package traffic

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// PoissonProfile is a Poisson process whose rate follows a profile that repeats,
// such as the hours of a day. Its theory describes an interval placed at random
// in the cycle.
type PoissonProfile struct {
	description
	rates       []float64
	step, mean  float64
	surplus     []float64 // Σ (rate - mean) over the steps before each
	randomPhase bool
}

// NewPoissonProfile returns the process that holds each rate for a time dt.
// Paths begin with the first rate, and so are not stationary, unless randomPhase
// is set.
func NewPoissonProfile(rates []float64, dt float64, randomPhase bool) (PoissonProfile, error) {
	err := check.First(check.NotEmpty("rate", len(rates)), check.Each("rate", rates, check.NonNegative), checkScale("dt", dt))
	if err != nil {
		return PoissonProfile{}, err
	}
	p := PoissonProfile{rates: slices.Clone(rates), step: dt, mean: floats.Sum(rates) / float64(len(rates)), randomPhase: randomPhase}
	if err := checkScale("the mean of rate", p.mean); err != nil {
		return PoissonProfile{}, err
	}
	p.description = describe("poisson", Param{"rate", p.rates}, Param{"dt", dt}, Param{"random_phase", randomPhase})
	p.surplus = make([]float64, len(rates))
	for i := 1; i < len(rates); i++ {
		p.surplus[i] = p.surplus[i-1] + (rates[i-1] - p.mean)
	}
	return p, nil
}

// Mean returns the arrival rate, averaged over a cycle.
func (p PoissonProfile) Mean() float64 { return p.mean }

// Rate returns the arrival rate, averaged over a cycle.
func (p PoissonProfile) Rate() float64 { return p.mean }

// Profile returns a copy of the rates, and how long each lasts.
func (p PoissonProfile) Profile() (rates []float64, dt float64) { return slices.Clone(p.rates), p.step }

// Hurst returns 1/2.
func (PoissonProfile) Hurst() (float64, error) { return 0.5, nil }

// Slot returns 0, since arrivals fall anywhere within a step.
func (PoissonProfile) Slot() float64 { return 0 }

func (p PoissonProfile) asProfile() PoissonProfile { return p }

func (p PoissonProfile) cycle() float64 { return p.step * float64(len(p.rates)) }

// Variance returns the Poisson variance plus that of the interval's mean count,
// which is piecewise linear in the interval's start.
func (p PoissonProfile) Variance(t float64) (float64, error) {
	if err := check.First(check.NonNegative("t", t), check.Finite("t/dt", t/p.step)); err != nil {
		return 0, err
	}
	n := len(p.rates)
	whole, f := math.Modf(math.Mod(t/p.step, float64(n)))
	sum := 0.0
	for i, rate := range p.rates {
		j := (i + int(whole)) % n
		// The surplus count of an interval that starts at i, i+1-f and i+1.
		a := p.surplus[j] - p.surplus[i] + f*(p.rates[j]-p.mean)
		b := a + (1-f)*(p.rates[j]-rate)
		c := b + f*(p.rates[(j+1)%n]-rate)
		sum += (1-f)*(a*a+a*b+b*b) + f*(b*b+b*c+c*c)
	}
	return p.mean*t + sum/float64(3*n)*p.step*p.step, nil
}

func (p PoissonProfile) spectrum(_ context.Context, f float64) (float64, error) {
	if f > 0 && phase(f*p.cycle(), 1) == 0 && floats.Max(p.rates) > floats.Min(p.rates) {
		return 0, errPeriodic(p, p.cycle())
	}
	return p.mean, nil
}

func (p PoissonProfile) effectiveBandwidth(_ context.Context, theta float64) (float64, error) {
	return p.mean * numeric.Exprel(theta), nil
}

// merge adds the rates of two processes that start their like cycles together.
// As separate parts, their theory would take their peaks as independent.
func (p PoissonProfile) merge(other Source) (Source, bool) {
	o, ok := other.(PoissonProfile)
	if !ok || p.randomPhase || o.randomPhase || p.step != o.step || len(p.rates) != len(o.rates) {
		return nil, false
	}
	sum, err := NewPoissonProfile(floats.AddTo(make([]float64, len(p.rates)), p.rates, o.rates), p.step, false)
	return sum, err == nil
}

func (p PoissonProfile) copies(n int) (Source, error) {
	if p.randomPhase {
		return newSum([]Part{{p, n}})
	}
	return NewPoissonProfile(floats.ScaleTo(make([]float64, len(p.rates)), float64(n), p.rates), p.step, false)
}

// Sampler implements [Source].
func (p PoissonProfile) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return pointSampler(p, n, dt)
}

// Arrivals implements [PointProcess], by changing the clock of a process of rate 1.
func (p PoissonProfile) Arrivals(_ context.Context, r *rng.Stream) (Arrivals, error) {
	a := &profileArrivals{p: p, left: p.step, r: r}
	if p.randomPhase {
		a.i, a.left = r.IntN(len(p.rates)), p.step*r.Float64()
	}
	return a, nil
}

type profileArrivals struct {
	p    PoissonProfile
	i    int
	left float64 // the time that remains of step i
	r    *rng.Stream
}

func (a *profileArrivals) Next(gaps, sizes []float64) {
	stream.Set(sizes, 1)
	a.r.FillExp(gaps)
	rates, perCycle := a.p.rates, a.p.mean*a.p.cycle()
	for k, count := range gaps {
		gap := 0.0
		if count > perCycle {
			rest := math.Mod(count, perCycle)
			gap, count = (count-rest)/a.p.mean, rest
		}
		for count >= rates[a.i]*a.left {
			count -= rates[a.i] * a.left
			gap += a.left
			a.i, a.left = (a.i+1)%len(rates), a.p.step
		}
		last := count / rates[a.i]
		gaps[k], a.left = gap+last, a.left-last
	}
}
