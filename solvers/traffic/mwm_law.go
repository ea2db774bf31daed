package traffic

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// haarLaw is the theory of a sum of Haar wavelets with uncorrelated
// coefficients, seen from a uniform place. A block of b slots then has the
// correlation max(1-|k|/b, 0), and its wavelet twice that of b/2 less that of b.
type haarLaw struct {
	top float64
	// energies[j] is what the wavelets of 2^(j+1) slots add to the variance of a slot.
	energies []float64
}

// total adds up a linear figure, given its value for the correlation of a block.
func (l haarLaw) total(ofBlock func(b float64) float64) float64 {
	sum, half := 0.0, ofBlock(1)
	for j, energy := range l.energies {
		whole := ofBlock(math.Ldexp(2, j))
		sum += energy * (2*half - whole)
		half = whole
	}
	return sum + l.top*half
}

func (l haarLaw) covariances(dst []float64, first float64) {
	for i := range dst {
		dst[i] = l.total(func(b float64) float64 { return max(1-(first+float64(i))/b, 0) })
	}
}

func (l haarLaw) sumVariance(n float64) float64 {
	ofBlock := func(n, b float64) float64 {
		if n >= b {
			return n*b - (b*b-1)/3
		}
		return n*n - n*(n*n-1)/(3*b)
	}
	sum, b := 0.0, 1.0
	for _, energy := range l.energies {
		b *= 2
		// Whole wavelets sum to zero, so nothing changes once n covers one.
		sum += energy * (2*ofBlock(min(n, b), b/2) - ofBlock(min(n, b), b))
	}
	if l.top > 0 {
		sum += l.top * ofBlock(n, b)
	}
	return sum
}

func (l haarLaw) density(omega float64) float64 {
	return l.total(func(b float64) float64 { return fejer(b, omega) / b })
}

// haarThrough returns the law whose averages over 2^j slots have the given
// variances, as nearly as energies that are not negative allow, and whose longer
// averages follow hurst.
func haarThrough(variances []float64, hurst float64) haarLaw {
	target := make([]float64, maxLevels+1)
	for j := copy(target, variances); j <= maxLevels; j++ {
		target[j] = target[j-1] * math.Exp2(2*hurst-2)
	}
	l := haarLaw{top: target[maxLevels], energies: make([]float64, maxLevels)}
	for j := range l.energies {
		l.energies[j] = max(0, target[j]-target[j+1])
	}
	// Those energies suit windows that are aligned with the wavelets. A sliding
	// window also feels the neighbouring levels, which these rounds allow for.
	own := make([]float64, len(target))
	for range 20 {
		for j := range own {
			n := math.Ldexp(1, j)
			own[j] = l.sumVariance(n) / (n * n)
		}
		for j := range l.energies {
			if drop := own[j] - own[j+1]; drop > 0 {
				l.energies[j] *= min(2, max(0, target[j]-target[j+1])/drop)
			}
		}
	}
	if own := l.sumVariance(1); own > 0 {
		l.top *= target[0] / own
		floats.Scale(target[0]/own, l.energies)
	}
	return l
}
