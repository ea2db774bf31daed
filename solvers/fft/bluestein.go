package fft

import (
	"context"
	"math/bits"
	"math/cmplx"

	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/job"
)

// bluestein transforms a length with a large prime factor. Since
// 2jk = j² + k² - (k-j)², the transform is a convolution with the chirp
// exp(iπ j²/n), which any longer fast length can compute.
func bluestein(ctx context.Context, x []complex128, in, out factors) error {
	n := len(x)
	m := FastLen(2*n - 1)
	if err := job.Reserve(ctx, 4*float64(m)); err != nil {
		return err
	}
	a, b := make([]complex128, m), make([]complex128, m)
	w := rootsFor(2 * n)
	err := kernel.Blocks(ctx, n, func(lo, hi int) {
		for j := lo; j < hi; j++ {
			chirp := w.at(squareMod(j, 2*n))
			a[j] = in.times(x[j]) * chirp
			b[j] = cmplx.Conj(chirp)
			if j > 0 {
				b[m-j] = b[j]
			}
			x[j] = chirp // kept for the last step
		}
	})
	if err != nil {
		return err
	}
	if err := Forward(ctx, a); err != nil {
		return err
	}
	if err := Forward(ctx, b); err != nil {
		return err
	}
	if err := multiply(ctx, a, b); err != nil {
		return err
	}
	if err := Inverse(ctx, a); err != nil {
		return err
	}
	return kernel.Blocks(ctx, n, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			x[k] = out.times(a[k] * x[k])
		}
	})
}

// squareMod returns j² mod m for j < m, even where j² overflows.
func squareMod(j, m int) int {
	hi, lo := bits.Mul64(uint64(j), uint64(j))
	_, rest := bits.Div64(hi, lo, uint64(m))
	return int(rest)
}

// multiply sets a[k] *= b[k].
func multiply(ctx context.Context, a, b []complex128) error {
	return kernel.Blocks(ctx, len(a), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			a[k] *= b[k]
		}
	})
}
