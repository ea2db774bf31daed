package traffic

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// FARIMA is an [ARMA] filter fed with fractional noise, (1-B)^-d e, where B steps
// back one slot. d sets the long-range dependence, H = d + 1/2, and the filter
// shapes the short lags.
type FARIMA struct {
	timeSeries
	farima farimaLaw
}

// NewFARIMA returns the series for -0.5 < d < 0.5. The other arguments are those of [NewARMA].
func NewFARIMA(mean, d float64, ar, ma []float64, noiseVariance, dt float64) (FARIMA, error) {
	if err := check.First(checkSlotted(mean, dt), check.Open("d", d, -0.5, 0.5)); err != nil {
		return FARIMA{}, err
	}
	filter, err := newARMALaw(ar, ma, noiseVariance)
	if err != nil {
		return FARIMA{}, err
	}
	if filter.leaps != nil {
		return FARIMA{}, fmt.Errorf("ar is %s; in a fractional series the roots of its polynomial must have a modulus of at least 1.0002", check.List(ar))
	}
	law := farimaLaw{fractionalNoise(d), filter, make([]float64, 2*len(filter.gamma)-1)}
	for k, c := range filter.gamma {
		law.weights[law.reach()-k], law.weights[law.reach()+k] = c, c
	}
	call := describeSlotted("farima", dt, Param{"mean", mean}, Param{"d", d},
		Param{"ar", filter.ar}, Param{"ma", filter.ma}, Param{"noise_variance", noiseVariance})
	return FARIMA{timeSeries{call, law, mean, dt, filter.hurstWith(d)}, law}, nil
}

// Sampler prepares exact fractional noise by circulant embedding. Each path
// first runs the filter until its empty start has faded below rounding.
func (s FARIMA) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	return inOwnSlots(s.slot, n, dt, func(n int) (Sampler, error) {
		if err := job.Reserve(ctx, float64(n)); err != nil {
			return nil, err
		}
		l := s.farima
		noise, err := newEmbedding(ctx, l.reach()+n, 0, math.Sqrt(l.noise.variance()), l.noise.correlations)
		if err != nil {
			return nil, err
		}
		return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
			input, err := noise.Start(ctx, r)
			if err != nil {
				return nil, err
			}
			filter := l.filter.newFilter()
			path := fillFunc(func(work []float64) {
				input.Fill(work)
				filter.apply(work, s.rate*s.slot, math.Sqrt(l.filter.noise))
			})
			path.Fill(make([]float64, l.reach()))
			return path, nil
		}), nil
	})
}

func (FARIMA) gaussian() {}

func (s FARIMA) copies(n int) (Source, error) {
	f := s.farima.filter
	return NewFARIMA(float64(n)*s.rate, float64(s.farima.noise), f.ar, f.ma, float64(n)*f.noise, s.slot)
}

// farimaLaw smooths the theory of the noise with the covariances of the filter.
type farimaLaw struct {
	noise  fractionalNoise
	filter *armaLaw
	// weights holds the filter's covariances from lag -reach to reach.
	weights []float64
}

func (l farimaLaw) reach() int { return len(l.filter.gamma) - 1 }

func (l farimaLaw) covariances(dst []float64, first float64) {
	rho := make([]float64, len(dst)+2*l.reach())
	mirrored(rho, first-float64(l.reach()), l.noise.correlations)
	variance := l.noise.variance()
	for i := range dst {
		dst[i] = variance * floats.Dot(l.weights, rho[i:i+len(l.weights)])
	}
}

// sumVariance uses that two sums of n values of the noise, j apart, have the
// covariance (V(n+j) + V(n-j))/2 - V(j).
func (l farimaLaw) sumVariance(n float64) float64 {
	if n == 0 {
		return 0
	}
	shifted, centred := make([]float64, len(l.weights)), make([]float64, len(l.weights))
	mirrored(shifted, n-float64(l.reach()), l.noise.sumVariances)
	mirrored(centred, -float64(l.reach()), l.noise.sumVariances)
	floats.Sub(shifted, centred)
	return floats.Dot(l.weights, shifted)
}

func (l farimaLaw) density(omega float64) float64 {
	short := l.filter.density(omega)
	if short == 0 {
		return 0
	}
	return short * math.Pow(2*math.Sin(omega/2), -2*float64(l.noise))
}

// mirrored extends an even function of the lag to a first lag that may be
// negative, given that dst reaches at least as far on the positive side.
func mirrored(dst []float64, first float64, f lagFunc) {
	zero := int(max(-first, 0))
	f(dst[zero:], max(first, 0))
	for k := 1; k <= zero; k++ {
		dst[zero-k] = dst[zero+k]
	}
}

// fractionalNoise is the d of (1-B)^-d e, for e of variance 1.
type fractionalNoise float64

func (f fractionalNoise) variance() float64 {
	d := float64(f)
	return math.Gamma(1-2*d) / math.Pow(math.Gamma(1-d), 2)
}

// correlations are Γ(k+d) Γ(1-d) / (Γ(k+1-d) Γ(d)).
func (f fractionalNoise) correlations(dst []float64, first float64) {
	d, rho := float64(f), 1.0
	if first > 0 {
		rho = d * math.Gamma(1-d) / math.Gamma(1+d) * math.Exp(-numeric.LogGammaRatio(first+d, 1-2*d))
	}
	for i := range dst {
		dst[i] = rho
		rho -= rho * ((1 - 2*d) / (first + float64(i) + 1 - d))
	}
}

// sumVariances are V(n) = c (G(n) - G(0)), with G(n) = Γ(n+1+d)/Γ(n-d) and
// c = Γ(1-2d) / ((1+2d) Γ(1+d) Γ(1-d)).
func (f fractionalNoise) sumVariances(dst []float64, first float64) {
	d := float64(f)
	c := math.Gamma(1-2*d) / ((1 + 2*d) * math.Gamma(1+d) * math.Gamma(1-d))
	origin := -d * math.Gamma(1+d) / math.Gamma(1-d)
	if first == 0 {
		dst[0], dst, first = 0, dst[1:], 1
	}
	g := math.Exp(numeric.LogGammaRatio(first-d, 1+2*d))
	for i := range dst {
		dst[i] = c * (g - origin)
		g += g * ((1 + 2*d) / (first + float64(i) - d))
	}
}
