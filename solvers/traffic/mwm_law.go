package traffic

import "math"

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
