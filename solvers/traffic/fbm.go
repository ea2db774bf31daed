package traffic

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
)

// FBM is fractional Brownian traffic (Norros 1994): the work in time t is normal,
// with mean m·t and variance σ²·t^2H. Its slots, of any length, are fractional
// Gaussian noise, and may be negative.
type FBM struct {
	description
	mean, variance, hurst float64
}

var _ spectral = FBM{}

// NewFBM returns fractional Brownian traffic whose work in one unit of time has
// the given mean and variance, for 0 < hurst < 1.
func NewFBM(mean, variance, hurst float64) (FBM, error) {
	err := check.First(check.Finite("mean", mean), check.Positive("variance", variance), check.Open("hurst", hurst, 0, 1))
	if err != nil {
		return FBM{}, err
	}
	d := describe("fbm", Param{"mean", mean}, Param{"variance", variance}, Param{"hurst", hurst})
	return FBM{d, mean, variance, hurst}, nil
}

// Parameters returns the arguments of [NewFBM].
func (s FBM) Parameters() (mean, variance, hurst float64) { return s.mean, s.variance, s.hurst }

// Mean is the mean work per unit of time.
func (s FBM) Mean() float64 { return s.mean }

// Variance is σ²·t^2H.
func (s FBM) Variance(t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil {
		return 0, err
	}
	return s.variance * math.Pow(t, 2*s.hurst), nil
}

// Hurst is the model's H.
func (s FBM) Hurst() (float64, error) { return s.hurst, nil }

// Slot is 0: the model runs in continuous time.
func (FBM) Slot() float64 { return 0 }

// Sampler prepares exact paths by circulant embedding. It holds n values, and
// each open path 2n more.
func (s FBM) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	if err := checkGrid(n, dt); err != nil {
		return nil, err
	}
	sd := math.Sqrt(s.variance) * math.Pow(dt, s.hurst)
	return asSampler(sequence.NewEmbedding(ctx, n, s.mean*dt, sd, s.noise().Correlations))
}

func (s FBM) noise() sequence.FGN { return sequence.FGN{Hurst: s.hurst} }

func (FBM) gaussian() {}

func (s FBM) asFBM() FBM { return s }

func (FBM) wholePathCost() float64 { return embeddingCost }

func (s FBM) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	v, err := s.Variance(dt)
	return v * s.noise().Correlation(float64(lag)), err
}

// spectrum is σ² Γ(2H+1) sin(πH) (2πf)^(1-2H).
func (s FBM) spectrum(_ context.Context, f float64) (float64, error) {
	h := s.hurst
	return s.variance * math.Gamma(2*h+1) * math.Sin(math.Pi*h) * math.Pow(2*math.Pi*f, 1-2*h), nil
}

// merge keeps the sum of two sources with one H an FBM.
func (s FBM) merge(other Source) (Source, bool) {
	o, ok := other.(FBM)
	if !ok || o.hurst != s.hurst {
		return nil, false
	}
	sum, err := NewFBM(s.mean+o.mean, s.variance+o.variance, s.hurst)
	return sum, err == nil
}

func (s FBM) copies(n int) (Source, error) {
	return NewFBM(float64(n)*s.mean, float64(n)*s.variance, s.hurst)
}
