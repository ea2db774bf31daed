package sequence

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// FARIMA smooths the theory of the noise with the covariances of the filter
// (Hosking 1981).
type FARIMA struct {
	noise  fractionalNoise
	filter *ARMA
	// weights holds the filter's covariances from lag -reach to reach.
	weights []float64
}

// NewFARIMA returns the law of the filter when it is fed fractional noise of order d.
func NewFARIMA(d float64, filter *ARMA) (FARIMA, error) {
	if filter.leaps != nil {
		const rule = "in a fractional series the roots of its polynomial must have a modulus of at least 1.0002"
		return FARIMA{}, fmt.Errorf("ar is %s; %s", check.List(filter.AR), rule)
	}
	l := FARIMA{fractionalNoise(d), filter, make([]float64, 2*len(filter.gamma)-1)}
	for k, c := range filter.gamma {
		l.weights[l.reach()-k] = c
		l.weights[l.reach()+k] = c
	}
	return l, nil
}

// Noise prepares the exact fractional noise behind paths of n values.
func (l FARIMA) Noise(ctx context.Context, n int) (*Embedding, error) {
	if err := job.Reserve(ctx, float64(n)); err != nil {
		return nil, err
	}
	return NewEmbedding(ctx, l.reach()+n, 0, math.Sqrt(l.noise.variance()), l.noise.correlations)
}

// Path filters a path of [FARIMA.Noise]. It first runs the filter until its empty
// start has faded below rounding.
func (l FARIMA) Path(mean float64, noise stream.Path) stream.Path {
	filter := l.filter.newFilter()
	path := stream.PathFunc(func(values []float64) {
		noise.Fill(values)
		filter.apply(values, mean, math.Sqrt(l.filter.Noise))
	})
	path.Fill(make([]float64, l.reach()))
	return path
}

// reach is the last lag at which the filter has a covariance.
func (l FARIMA) reach() int { return len(l.filter.gamma) - 1 }

// Covariances implements [Law].
func (l FARIMA) Covariances(dst []float64, first float64) {
	rho := make([]float64, len(dst)+2*l.reach())
	mirrored(rho, first-float64(l.reach()), l.noise.correlations)
	variance := l.noise.variance()
	for i := range dst {
		dst[i] = variance * floats.Dot(l.weights, rho[i:i+len(l.weights)])
	}
}

// SumVariance uses that two sums of n values of the noise, j apart, have the
// covariance (V(n+j) + V(n-j))/2 - V(j).
func (l FARIMA) SumVariance(n float64) float64 {
	if n == 0 {
		return 0
	}
	shifted, centred := make([]float64, len(l.weights)), make([]float64, len(l.weights))
	mirrored(shifted, n-float64(l.reach()), l.noise.sumVariances)
	mirrored(centred, -float64(l.reach()), l.noise.sumVariances)
	floats.Sub(shifted, centred)
	return floats.Dot(l.weights, shifted)
}

// Density implements [Law].
func (l FARIMA) Density(omega float64) float64 {
	short := l.filter.Density(omega)
	if short == 0 {
		return 0
	}
	return short * math.Pow(2*math.Sin(omega/2), -2*float64(l.noise))
}

// mirrored extends an even function of the lag to a first lag that may be
// negative, given that dst reaches at least as far on the positive side.
func mirrored(dst []float64, first float64, f LagFunc) {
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
		dst[0] = 0
		dst, first = dst[1:], 1
	}
	g := math.Exp(numeric.LogGammaRatio(first-d, 1+2*d))
	for i := range dst {
		dst[i] = c * (g - origin)
		g += g * ((1 + 2*d) / (first + float64(i) - d))
	}
}
