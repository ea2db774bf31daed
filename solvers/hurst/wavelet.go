package hurst

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/series"
)

// Wavelet is the estimator of Veitch and Abry (1999): the mean square of the wavelet
// coefficients grows as scale^(2H-1). By default scales run from about n^(1/3)
// slots to the longest with four coefficients.
//
// The wavelet is Daubechies's with three vanishing moments, which is blind to
// linear and quadratic trends. The coefficients of a scale are nearly independent,
// so their mean square is a chi-squared variable; that gives the correction of
// each point for the bias of a logarithm, its weight, and the standard error.
func Wavelet(ctx context.Context, s series.Series, o Options) (Result, error) {
	return run(ctx, s, o, wavelet)
}

func wavelet(ctx context.Context, d *data) (Result, error) {
	n := float64(len(d.Values))
	octave := math.Floor(math.Log2(n) / 3)
	from, to := d.scales(min(math.Exp2(octave), n/64), n, 2, n)
	x, err := sample.Centred(ctx, d.Values, len(d.Values))
	if err != nil {
		return Result{}, err
	}
	r := Result{Method: "wavelet", XLabel: "time", YLabel: "wavelet energy"}
	var weights []float64
	floor := 1e-24 * sample.Variance(x)
	for scale := 2.0; scale <= to && len(x) >= taps+6; scale *= 2 {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		var energy float64
		x, energy = halve(x)
		if scale >= from && energy > floor*scale {
			half := float64(len(x)) / 2
			r.add(scale*d.Dt, energy*half/math.Exp(mathext.Digamma(half)))
			weights = append(weights, 1/mathext.Zeta(2, half))
		}
	}
	slope, stderr, err := d.fitLine(&r, weights)
	r.Estimate = series.NormalEstimate((slope+1)/2, stderr/2)
	return r, err
}

const taps = 6

// daubechies returns the low-pass filter with three vanishing moments (Daubechies 1988).
func daubechies() [taps]float64 {
	a := math.Sqrt(10)
	b := math.Sqrt(5 + 2*a)
	h := [taps]float64{1 + a + b, 5 + a + 3*b, 10 - 2*a + 2*b, 10 - 2*a - 2*b, 5 + a - 3*b, 1 + a - b}
	for i := range h {
		h[i] /= 16 * math.Sqrt2
	}
	return h
}

// halve overwrites x with its approximation at twice the scale, and returns that
// and the mean square of the details. Coefficients that would reach past the end
// are left out, since any extension of the series would bias them.
func halve(x []float64) (coarse []float64, energy float64) {
	h, count := daubechies(), (len(x)-taps)/2+1
	for i := range count {
		w := x[2*i : 2*i+taps]
		detail := h[5]*w[0] - h[4]*w[1] + h[3]*w[2] - h[2]*w[3] + h[1]*w[4] - h[0]*w[5]
		x[i] = h[0]*w[0] + h[1]*w[1] + h[2]*w[2] + h[3]*w[3] + h[4]*w[4] + h[5]*w[5]
		energy += detail * detail
	}
	return x[:count], energy / float64(count)
}
