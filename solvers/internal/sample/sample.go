// Package sample holds the steps that the statistics of a series and the
// estimators of H share. It does not check its input.
package sample

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/job"
)

// Mean sums deviations from the first value, which is exact for a constant
// series and keeps the digits of one with a large offset. It is 0 for no values.
func Mean(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	sum := 0.0
	for _, v := range x {
		sum += v - x[0]
	}
	return x[0] + sum/float64(len(x))
}

// Variance divides the squared deviations by n-1. It is 0 for one value.
func Variance(x []float64) float64 {
	m, sum := Mean(x), 0.0
	for _, v := range x {
		sum += (v - m) * (v - m)
	}
	return sum / float64(max(len(x)-1, 1))
}

// Centred returns x less its mean, padded with zeros to length n.
func Centred(ctx context.Context, x []float64, n int) ([]float64, error) {
	if err := job.Reserve(ctx, float64(n)); err != nil {
		return nil, err
	}
	m, out := Mean(x), make([]float64, n)
	for i, v := range x {
		out[i] = v - m
	}
	return out, nil
}

// BlockMeans returns the means of the complete blocks of size values.
func BlockMeans(x []float64, size int) []float64 {
	out := make([]float64, len(x)/size)
	for i := range out {
		out[i] = Mean(x[i*size : (i+1)*size])
	}
	return out
}

// LogSpaced returns the distinct whole numbers nearest to a geometric sequence
// from lo to hi with about four terms an octave. It needs lo >= 1.
func LogSpaced(lo, hi int) []int {
	if hi < lo {
		return nil
	}
	ratio := float64(hi) / float64(lo)
	steps := math.Ceil(4 * math.Log2(ratio))
	out := []int{lo}
	for i := 1.0; i <= steps; i++ {
		k := int(math.Round(float64(lo) * math.Pow(ratio, i/steps)))
		if k > out[len(out)-1] {
			out = append(out, k)
		}
	}
	return out
}

// Power returns |X(j/size)|²/n for j = 0, ..., size/2, where X is the Fourier
// transform of the n values of x less their mean, and size >= n.
func Power(ctx context.Context, x []float64, size int) ([]float64, error) {
	centred, err := Centred(ctx, x, size)
	if err != nil {
		return nil, err
	}
	power, scale := centred[:size/2+1], 1/float64(len(x))
	if size%2 == 0 {
		if err := fft.RealInPlace(ctx, centred); err != nil {
			return nil, err
		}
		last := centred[1]
		for j := 1; j < size/2; j++ {
			re, im := centred[2*j], centred[2*j+1]
			power[j] = (re*re + im*im) * scale
		}
		power[0], power[size/2] = 0, last*last*scale
		return power, nil
	}
	c, err := fft.Real(ctx, centred)
	if err != nil {
		return nil, err
	}
	for j, v := range c {
		power[j] = (real(v)*real(v) + imag(v)*imag(v)) * scale
	}
	return power, nil
}

// PowerSize returns the size at which to take the [Power] of n values when the
// frequencies are free. Short series keep their Fourier frequencies, on which
// published estimates rest. Long ones are padded, since an awkward length
// would cost several times as much.
func PowerSize(n int) int {
	if n <= 1<<16 {
		return n
	}
	return fft.FastLen(n)
}
