package traffic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
)

// hermiteTerms is where the expansion is cut. What is left matters only for a
// map with jumps, at correlations above 0.99.
const hermiteTerms = 512

// addHermite adds weight·φ(z)·h(j, z) to sums[j], where φ is the normal density
// and h the Hermite polynomials that are orthonormal under it.
func addHermite(sums []float64, weight, z float64) {
	before, now, root := 0.0, weight*numeric.NormalPDF(z), 0.0
	for j := range sums {
		sums[j] += now
		next := math.Sqrt(float64(j + 1))
		before, now, root = now, (z*now-root*before)/next, next
	}
}

// hermiteOfLaw returns the squared coefficients, from order 1, of the map g from
// a standard normal to d. By parts, that of order j is ∫ φ h(j-1) dg / √j.
func hermiteOfLaw(ctx context.Context, d dist.Dist) ([]float64, error) {
	if _, ok := d.(dist.Normal); ok {
		return []float64{d.Variance()}, nil
	}
	graph, err := outline(ctx, d, 12)
	if err != nil {
		return nil, err
	}
	powers := make([]float64, hermiteTerms)
	for i, b := range graph[1:] {
		if a := graph[i]; b.x > a.x {
			addHermite(powers, b.x-a.x, (a.z+b.z)/2)
		}
	}
	for j, c := range powers {
		powers[j] = c * c / float64(j+1)
	}
	return powers, nil
}

// hermiteLaw is the theory of a function of a Gaussian sequence. By Mehler's
// formula, a correlation ρ becomes the covariance Σ c(j)² ρ^j, where c are the
// function's Hermite coefficients. The first term has the exact theory of the
// base, and the others are summed from a table.
type hermiteLaw struct {
	base               Source
	slot, baseVariance float64
	variance           float64
	// linear is c(1)², higher holds c(2)² onwards, and rest is what they leave of the variance.
	linear, rest float64
	higher       []float64
	// The correlations of the base, and the terms from order 2 on.
	correlations, bent lagTable
	// baseDensity is the density at 0 of the correlations.
	baseDensity float64
}

func newHermiteLaw(ctx context.Context, base Source, slot float64, powers []float64, variance float64) (*hermiteLaw, error) {
	if total := floats.Sum(powers); total > variance {
		floats.Scale(variance/total, powers) // the excess is the error of the quadrature
	}
	l := &hermiteLaw{base: base, slot: slot, variance: variance, linear: powers[0], higher: powers[1:]}
	l.rest = max(variance-floats.Sum(powers), 0)
	var err error
	if l.baseVariance, err = base.Variance(slot); err != nil {
		return nil, err
	}
	if l.baseDensity, err = Spectrum(ctx, base, 0); err != nil {
		return nil, err
	}
	l.baseDensity *= slot / l.baseVariance
	if l.correlations, err = newLagTable(ctx, func(lag float64) (float64, error) { return l.correlation(ctx, lag) }); err != nil {
		return nil, err
	}
	l.bent = l.correlations.mapped(l.bend)
	return l, nil
}

func (l *hermiteLaw) correlation(ctx context.Context, lag float64) (float64, error) {
	c, err := Autocovariance(ctx, l.base, int(min(lag, math.MaxInt/2)), l.slot)
	return min(max(c/l.baseVariance, -1), 1), err
}

// bend returns the terms from order 2 on. The rest stands at an order typical of
// it, so that the sum is the variance at ρ = 1.
func (l *hermiteLaw) bend(rho float64) float64 {
	sum, power := 0.0, rho*rho
	for _, c := range l.higher {
		sum += c * power
		if power *= rho; math.Abs(power) <= faded*rho*rho {
			return sum
		}
	}
	return sum + l.rest*math.Pow(max(rho, 0), 3*hermiteTerms)
}

func (l *hermiteLaw) covariances(dst []float64, first float64) {
	for i := range dst {
		// The constructor has met any error that the base has for this slot.
		rho, _ := l.correlation(context.Background(), first+float64(i))
		dst[i] = l.linear*rho + l.bend(rho)
	}
}

func (l *hermiteLaw) sumVariance(n float64) float64 {
	v, err := l.base.Variance(n * l.slot)
	if err != nil {
		return math.NaN()
	}
	return l.linear*v/l.baseVariance + l.bent.sumVariance(n)
}

func (l *hermiteLaw) density(omega float64) float64 {
	switch {
	case l.variance == 0:
		return 0
	case omega > 0:
		return l.linear*l.correlations.density(omega) + l.bent.density(omega)
	}
	return l.linear*l.baseDensity + l.bent.density(0)
}
