package sequence

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/traffic/internal/normal"
)

// Gaussian describes the sequence behind a [Hermite] law.
type Gaussian struct {
	// Covariance and SumVariance are those of [Law], and NaN where there is none.
	Covariance  func(lag float64) float64
	SumVariance func(n float64) float64
	// Variance is that of one value, and Density the sum of all the correlations.
	Variance, Density float64
}

func (g Gaussian) correlation(lag float64) float64 {
	return min(max(g.Covariance(lag)/g.Variance, -1), 1)
}

// Hermite is the theory of a function of a Gaussian sequence. By Mehler's formula
// (1866), a correlation ρ becomes the covariance Σ c(j)² ρ^j, where c are the
// function's Hermite coefficients. The first term has the exact theory of the
// base, and the others are summed from a table.
type Hermite struct {
	base     Gaussian
	variance float64
	// linear is c(1)², higher holds c(2)² onwards, and rest is what they leave of the variance.
	linear, rest float64
	higher       []float64
	// The correlations of the base, and the terms from order 2 on.
	correlations, bent lagTable
}

// NewHermite takes the squared coefficients from order 1, which it keeps, and the
// variance of the function.
func NewHermite(ctx context.Context, base Gaussian, powers []float64, variance float64) (*Hermite, error) {
	total := floats.Sum(powers)
	if total > variance {
		floats.Scale(variance/total, powers) // the excess is the error of the quadrature
	}
	correlations, err := newLagTable(ctx, base.correlation)
	if err != nil {
		return nil, err
	}
	l := &Hermite{base: base, variance: variance, linear: powers[0], higher: powers[1:], correlations: correlations}
	l.rest = max(variance-floats.Sum(powers), 0)
	l.bent = correlations.mapped(l.bend)
	return l, nil
}

// Linear reports whether the function is a straight line.
func (l *Hermite) Linear() bool { return l.linear >= l.variance }

// bend returns the terms from order 2 on. The rest stands at an order typical of
// it, so that the sum is the variance at ρ = 1.
func (l *Hermite) bend(rho float64) float64 {
	sum, power := 0.0, rho*rho
	for _, c := range l.higher {
		sum += c * power
		power *= rho
		if math.Abs(power) <= faded*rho*rho {
			return sum
		}
	}
	return sum + l.rest*math.Pow(max(rho, 0), 3*normal.HermiteTerms)
}

// Covariances implements [Law].
func (l *Hermite) Covariances(dst []float64, first float64) {
	for i := range dst {
		rho := l.base.correlation(first + float64(i))
		dst[i] = l.linear*rho + l.bend(rho)
	}
}

// SumVariance implements [Law].
func (l *Hermite) SumVariance(n float64) float64 {
	return l.linear*l.base.SumVariance(n)/l.base.Variance + l.bent.SumVariance(n)
}

// Density implements [Law].
func (l *Hermite) Density(omega float64) float64 {
	switch {
	case l.variance == 0:
		return 0
	case omega > 0:
		return l.linear*l.correlations.Density(omega) + l.bent.Density(omega)
	}
	return l.linear*l.base.Density + l.bent.Density(0)
}
