package traffic

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/kernel"
)

// FBM is fractional Brownian traffic: the work in time t is normal, with mean
// m·t and variance σ²·t^2H. Its slots, of any length, are fractional Gaussian
// noise, and may be negative.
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
	return newEmbedding(ctx, n, s.mean*dt, math.Sqrt(s.variance)*math.Pow(dt, s.hurst), s.correlations)
}

func (FBM) gaussian() {}

func (s FBM) asFBM() FBM { return s }

func (FBM) wholePathCost() float64 { return embeddingCost }

func (s FBM) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	v, err := s.Variance(dt)
	return v * s.correlation(float64(lag)), err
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

// correlation is ((k+1)^a - 2k^a + (k-1)^a)/2 with a = 2H. That difference
// cancels, so it is summed as k^a Σ C(a, 2j) k^-2j, whose terms share one sign.
func (s FBM) correlation(k float64) float64 {
	a := 2 * s.hurst
	switch k {
	case 0:
		return 1
	case 1:
		return math.Expm1((a - 1) * math.Ln2)
	}
	sum := 0.0
	for j, term := 2.0, a*(a-1)/2; sum+term != sum; j += 2 {
		sum += term
		term *= (a - j) * (a - j - 1) / ((j + 1) * (j + 2) * k * k)
	}
	return sum * math.Pow(k, a-2)
}

// correlations is the lagFunc of correlation.
func (s FBM) correlations(dst []float64, first float64) {
	// From this lag on, three terms of the series reach full precision.
	const far = 512
	for ; first < far && len(dst) > 0; first++ {
		dst[0], dst = s.correlation(first), dst[1:]
	}
	a := 2 * s.hurst
	c1 := a * (a - 1) / 2
	c2 := c1 * (a - 2) * (a - 3) / 12
	c3 := c2 * (a - 4) * (a - 5) / 30
	for i := range dst {
		dst[i] = first + float64(i)
	}
	kernel.Pow(dst, dst, a-2)
	for i := range dst {
		k := first + float64(i)
		u := 1 / (k * k)
		dst[i] *= c1 + u*(c2+u*c3)
	}
}
