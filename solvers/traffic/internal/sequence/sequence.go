// Package sequence holds the second-order theory of stationary sequences, and draws
// Gaussian ones. Time is counted in the sequence's own steps.
package sequence

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Law is the second-order theory of a stationary sequence.
type Law interface {
	// Covariances is a [LagFunc].
	Covariances(dst []float64, first float64)
	// SumVariance is the variance of the sum of n values, for a whole n ≥ 0.
	SumVariance(n float64) float64
	// Density is Σ γ(k) exp(-iωk) over all lags, for 0 ≤ ω ≤ π.
	Density(omega float64) float64
}

// A LagFunc writes a sequence's covariances or correlations at the lags first,
// first+1, and so on. The lag is a float because that of coarse slots, counted
// in fine ones, can overflow an int.
type LagFunc func(dst []float64, first float64)

// faded is the correlation below which the rest no longer changes a sum.
const faded = 1e-18

// CoarseCovariance returns the covariance of two sums of width values each, lag ≥ 1
// widths apart. It weights the covariances of the values by a triangle.
func CoarseCovariance(law Law, lag, width int) float64 {
	centre := float64(lag) * float64(width)
	if width > 1024 {
		return wideCovariance(law, centre, float64(width))
	}
	fine := make([]float64, 2*width-1)
	law.Covariances(fine, centre-float64(width)+1)
	sum := 0.0
	for i, c := range fine {
		sum += float64(min(i+1, len(fine)-i)) * c
	}
	return sum
}

// wideCovariance serves a triangle too wide to add up. The second difference of the
// variance is exact, but cancels at long lags; there a rule for smooth covariances
// picks the value from within its rounding error.
func wideCovariance(law Law, centre, width float64) float64 {
	var difference, smooth, rounding float64
	differenceWeights, smoothWeights := [...]float64{0.5, -1, 0.5}, [...]float64{1, 10, 1}
	covariance := make([]float64, 1)
	for i := range 3 {
		lag := centre + float64(i-1)*width
		law.Covariances(covariance, lag)
		variance := law.SumVariance(lag)
		difference += differenceWeights[i] * variance
		smooth += smoothWeights[i] / 12 * covariance[0] * width * width
		rounding += 1e-13 * math.Abs(variance)
	}
	return min(max(smooth, difference-rounding), difference+rounding)
}

// Sum is the law of a sum of independent series.
type Sum []Law

// Covariances implements [Law].
func (laws Sum) Covariances(dst []float64, first float64) {
	clear(dst)
	one := make([]float64, len(dst))
	for _, l := range laws {
		l.Covariances(one, first)
		floats.Add(dst, one)
	}
}

// SumVariance implements [Law].
func (laws Sum) SumVariance(n float64) (sum float64) {
	for _, l := range laws {
		sum += l.SumVariance(n)
	}
	return sum
}

// Density implements [Law].
func (laws Sum) Density(omega float64) (sum float64) {
	for _, l := range laws {
		sum += l.Density(omega)
	}
	return sum
}
