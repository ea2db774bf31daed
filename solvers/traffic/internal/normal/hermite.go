package normal

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
)

// HermiteTerms is where the expansion is cut. What is left matters only for a
// map with jumps, at correlations above 0.99.
const HermiteTerms = 512

// addHermite adds weight·φ(z)·h(j, z) to sums[j], where φ is the normal density
// and h the Hermite polynomials that are orthonormal under it.
func addHermite(sums []float64, weight, z float64) {
	before, now := 0.0, weight*numeric.NormalPDF(z)
	root := 0.0 // of j
	for j := range sums {
		sums[j] += now
		next := math.Sqrt(float64(j + 1))
		before, now = now, (z*now-root*before)/next
		root = next
	}
}

// HermitePowers returns the squared coefficients, from order 1, of the map g from
// a standard normal to d. By parts, that of order j is ∫ φ h(j-1) dg / √j.
func HermitePowers(ctx context.Context, d dist.Dist) ([]float64, error) {
	if _, ok := d.(dist.Normal); ok {
		return []float64{d.Variance()}, nil
	}
	graph, err := Outline(ctx, d, 12)
	if err != nil {
		return nil, err
	}
	powers := make([]float64, HermiteTerms)
	for i, b := range graph[1:] {
		a := graph[i]
		if b.X > a.X {
			addHermite(powers, b.X-a.X, (a.Z+b.Z)/2)
		}
	}
	for j, c := range powers {
		powers[j] = c * c / float64(j+1)
	}
	return powers, nil
}

// RampPowers is [HermitePowers] for the map sd·max(Z + shift, 0), whose second
// derivative is a mass at -shift.
func RampPowers(shift, sd float64) []float64 {
	bends := make([]float64, HermiteTerms)
	addHermite(bends, 1, -shift)
	kept := numeric.NormalTail(-shift)
	powers := make([]float64, HermiteTerms)
	powers[0] = sd * sd * kept * kept
	for j := 2; j <= HermiteTerms; j++ {
		powers[j-1] = sd * sd * bends[j-2] * bends[j-2] / float64(j*(j-1))
	}
	return powers
}
