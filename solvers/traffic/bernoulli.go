package traffic

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Bernoulli has an arrival at the start of each slot with probability p,
// independently of the other slots.
type Bernoulli struct {
	description
	p, dt float64
}

// NewBernoulli returns the process with slots of length dt.
func NewBernoulli(p, dt float64) (Bernoulli, error) {
	if err := check.First(check.OpenClosed("p", p, 0, 1), checkScale("p", p), checkScale("dt", dt)); err != nil {
		return Bernoulli{}, err
	}
	return Bernoulli{describe("bernoulli", Param{"p", p}, Param{"dt", dt}), p, dt}, nil
}

// Mean returns the arrival rate.
func (b Bernoulli) Mean() float64 { return b.p / b.dt }

// Rate returns the arrival rate.
func (b Bernoulli) Rate() float64 { return b.p / b.dt }

// Variance returns p(1-p) for each slot in t.
func (b Bernoulli) Variance(t float64) (float64, error) {
	return slottedVariance(t, b.dt, func(slots float64) float64 { return slots * b.p * (1 - b.p) })
}

// Hurst returns 1/2.
func (Bernoulli) Hurst() (float64, error) { return 0.5, nil }

// Slot returns dt.
func (b Bernoulli) Slot() float64 { return b.dt }

func (Bernoulli) autocovariance(context.Context, int, float64) (float64, error) { return 0, nil }

func (b Bernoulli) spectrum(context.Context, float64) (float64, error) {
	return b.p * (1 - b.p) / b.dt, nil
}

// effectiveBandwidth is log(1 - p + p exp(θ))/(θ dt).
func (b Bernoulli) effectiveBandwidth(_ context.Context, theta float64) (float64, error) {
	if theta > 500 {
		return (1 + math.Log(b.p)/theta) / b.dt, nil
	}
	return math.Log1p(b.p*math.Expm1(theta)) / theta / b.dt, nil
}

// PeakRate returns one arrival a slot.
func (b Bernoulli) PeakRate() float64 { return 1 / b.dt }

func (b Bernoulli) shortestGap() float64 { return b.dt }

// Sampler implements [Source].
func (b Bernoulli) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	if err := checkGrid(n, dt); err != nil {
		return nil, err
	}
	trials, err := slotsPer(b.dt, dt)
	if err != nil {
		return nil, err
	}
	count, err := dist.NewBinomial(float64(trials), b.p)
	if err != nil {
		return nil, fmt.Errorf("dt is %g, too many of the source's own slots: %w", dt, err)
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) { return stream.Independent(ctx, count, r), nil }), nil
}

// Arrivals implements [PointProcess].
func (b Bernoulli) Arrivals(_ context.Context, r *rng.Stream) (Arrivals, error) {
	return &bernoulliArrivals{dt: b.dt, scale: -1 / math.Log1p(-b.p), r: r}, nil
}

type bernoulliArrivals struct {
	dt, scale float64
	taken     float64 // 1 once the present slot holds an arrival
	r         *rng.Stream
}

func (a *bernoulliArrivals) Next(gaps, sizes []float64) {
	a.r.FillExp(gaps)
	for i, e := range gaps {
		gaps[i] = (a.taken + math.Floor(e*a.scale)) * a.dt
		sizes[i] = 1
		a.taken = 1
	}
}
