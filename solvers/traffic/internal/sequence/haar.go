package sequence

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// MaxLevels keeps the count of slots in a block exact in a float.
const MaxLevels = 52

// Haar is the theory of a sum of Haar wavelets with uncorrelated
// coefficients, seen from a uniform place. A block of b slots then has the
// correlation max(1-|k|/b, 0), and its wavelet twice that of b/2 less that of b.
type Haar struct {
	// Top is the variance of the average over the longest block.
	Top float64
	// Energies[j] is what the wavelets of 2^(j+1) slots add to the variance of a slot.
	Energies []float64
}

// total adds up a linear figure, given its value for the correlation of a block.
func (l Haar) total(ofBlock func(b float64) float64) float64 {
	sum, half := 0.0, ofBlock(1)
	for j, energy := range l.Energies {
		whole := ofBlock(math.Ldexp(2, j))
		sum += energy * (2*half - whole)
		half = whole
	}
	return sum + l.Top*half
}

// Covariances implements [Law].
func (l Haar) Covariances(dst []float64, first float64) {
	for i := range dst {
		dst[i] = l.total(func(b float64) float64 { return max(1-(first+float64(i))/b, 0) })
	}
}

// SumVariance implements [Law].
func (l Haar) SumVariance(n float64) float64 {
	ofBlock := func(n, b float64) float64 {
		if n >= b {
			return n*b - (b*b-1)/3
		}
		return n*n - n*(n*n-1)/(3*b)
	}
	sum, b := 0.0, 1.0
	for _, energy := range l.Energies {
		b *= 2
		// Whole wavelets sum to zero, so nothing changes once n covers one.
		sum += energy * (2*ofBlock(min(n, b), b/2) - ofBlock(min(n, b), b))
	}
	if l.Top > 0 {
		sum += l.Top * ofBlock(n, b)
	}
	return sum
}

// Density implements [Law].
func (l Haar) Density(omega float64) float64 {
	return l.total(func(b float64) float64 { return fejer(b, omega) / b })
}

// HaarThrough returns the law whose averages over 2^j slots have the given
// variances, as nearly as energies that are not negative allow, and whose longer
// averages follow hurst.
func HaarThrough(variances []float64, hurst float64) Haar {
	target := make([]float64, MaxLevels+1)
	for j := copy(target, variances); j <= MaxLevels; j++ {
		target[j] = target[j-1] * math.Exp2(2*hurst-2)
	}
	l := Haar{Top: target[MaxLevels], Energies: make([]float64, MaxLevels)}
	for j := range l.Energies {
		l.Energies[j] = max(0, target[j]-target[j+1])
	}
	// Those energies suit windows that are aligned with the wavelets. A sliding
	// window also feels the neighbouring levels, which these rounds allow for.
	own := make([]float64, len(target))
	for range 20 {
		for j := range own {
			n := math.Ldexp(1, j)
			own[j] = l.SumVariance(n) / (n * n)
		}
		for j := range l.Energies {
			drop := own[j] - own[j+1]
			if drop > 0 {
				l.Energies[j] *= min(2, max(0, target[j]-target[j+1])/drop)
			}
		}
	}
	slot := l.SumVariance(1)
	if slot > 0 {
		l.Top *= target[0] / slot
		floats.Scale(target[0]/slot, l.Energies)
	}
	return l
}
