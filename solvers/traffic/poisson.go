package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Poisson is the process of independent arrivals at a constant rate.
type Poisson struct {
	description
	rate float64
}

// NewPoisson returns the Poisson process with the given rate.
func NewPoisson(rate float64) (Poisson, error) {
	if err := checkScale("rate", rate); err != nil {
		return Poisson{}, err
	}
	return Poisson{describe("poisson", Param{"rate", rate}), rate}, nil
}

// checkScale requires a positive number whose products with others like it stay
// within the range of a float.
func checkScale(name string, v float64) error {
	return check.First(check.Positive(name, v), check.Closed(name, v, 1e-100, 1e100))
}

// Mean returns the arrival rate.
func (p Poisson) Mean() float64 { return p.rate }

// Rate returns the arrival rate.
func (p Poisson) Rate() float64 { return p.rate }

// Variance returns rate × t.
func (p Poisson) Variance(t float64) (float64, error) { return p.rate * t, check.NonNegative("t", t) }

// Hurst returns 1/2.
func (Poisson) Hurst() (float64, error) { return 0.5, nil }

// Slot returns 0.
func (Poisson) Slot() float64 { return 0 }

func (Poisson) autocovariance(context.Context, int, float64) (float64, error) { return 0, nil }

func (p Poisson) spectrum(context.Context, float64) (float64, error) { return p.rate, nil }

func (p Poisson) effectiveBandwidth(_ context.Context, theta float64) (float64, error) {
	return p.rate * numeric.Exprel(theta), nil
}

func (p Poisson) asMAP() (MAP, bool) {
	m, err := buildMAP("rate", chain.Matrix{{0}}, chain.Matrix{{p.rate}})
	return m, err == nil
}

func (p Poisson) asRenewal() (dist.Dist, bool) {
	gap, err := dist.NewExponential(p.rate)
	return gap, err == nil
}

func (p Poisson) merge(other Source) (Source, bool) {
	o, ok := other.(Poisson)
	if !ok {
		return nil, false
	}
	sum, err := NewPoisson(p.rate + o.rate)
	return sum, err == nil
}

func (p Poisson) copies(n int) (Source, error) { return NewPoisson(p.rate * float64(n)) }

// eventRate allows for a crowded slot being drawn as one count.
func (p Poisson) eventRate(dt float64) float64 { return min(p.rate, 16/dt) }

// Sampler implements [Source]. A slot costs the same whatever the rate.
func (p Poisson) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	if err := checkEffort(n, dt, p.rate); err != nil {
		return nil, err
	}
	count, err := dist.NewPoisson(p.rate * dt)
	if err != nil {
		return nil, err
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) { return stream.Independent(ctx, count, r), nil }), nil
}

// Arrivals implements [PointProcess].
func (p Poisson) Arrivals(_ context.Context, r *rng.Stream) (Arrivals, error) {
	return poissonArrivals{1 / p.rate, r}, nil
}

type poissonArrivals struct {
	gap float64
	r   *rng.Stream
}

func (a poissonArrivals) Next(gaps, sizes []float64) {
	a.r.FillExp(gaps)
	for i := range gaps {
		gaps[i] *= a.gap
		sizes[i] = 1
	}
}
