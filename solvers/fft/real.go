package fft

import (
	"context"
	"fmt"
	"math/cmplx"

	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/job"
)

// Real returns the coefficients 0 to n/2 of the transform of x, which it leaves
// unchanged. The others are their conjugates.
func Real(ctx context.Context, x []float64) ([]complex128, error) {
	n := len(x)
	if n == 0 {
		return nil, ctx.Err()
	}
	if n%2 != 0 {
		return realOdd(ctx, x)
	}
	packed, err := padded(ctx, x, n+2)
	if err != nil {
		return nil, err
	}
	if err := RealInPlace(ctx, packed[:n]); err != nil {
		return nil, err
	}
	packed[n], packed[1] = packed[1], 0
	return pairs(packed)
}

func realOdd(ctx context.Context, x []float64) ([]complex128, error) {
	z, err := filled(ctx, len(x), func(j int) complex128 { return complex(x[j], 0) })
	if err != nil {
		return nil, err
	}
	if err := Forward(ctx, z); err != nil {
		return nil, err
	}
	z[0] = complex(real(z[0]), 0)
	return z[:len(x)/2+1], nil
}

// InverseReal undoes [Real] for a series of n values, and leaves c unchanged.
func InverseReal(ctx context.Context, c []complex128, n int) ([]float64, error) {
	if n < 1 || len(c) != n/2+1 {
		return nil, fmt.Errorf("%d coefficients do not describe %d real values", len(c), n)
	}
	if n%2 != 0 {
		return inverseRealOdd(ctx, c, n)
	}
	x, err := padded(ctx, parts(c)[:n], n)
	if err != nil {
		return nil, err
	}
	x[1] = real(c[n/2])
	if err := InverseRealInPlace(ctx, x); err != nil {
		return nil, err
	}
	return x, nil
}

func inverseRealOdd(ctx context.Context, c []complex128, n int) ([]float64, error) {
	z, err := filled(ctx, n, func(k int) complex128 {
		if k < len(c) {
			return c[k]
		}
		return cmplx.Conj(c[n-k])
	})
	if err != nil {
		return nil, err
	}
	if err := Inverse(ctx, z); err != nil {
		return nil, err
	}
	x := parts(z)
	for j := range n {
		x[j] = x[2*j]
	}
	return x[:n:n], nil
}

// Convolve returns the len(a)+len(b)-1 sums c[k] = Σ a[j] b[k-j]. Their rounding
// error is relative to the largest of them, so tiny ones lose their digits.
func Convolve(ctx context.Context, a, b []float64) ([]float64, error) {
	if len(a) == 0 || len(b) == 0 {
		return nil, ctx.Err()
	}
	n := len(a) + len(b) - 1
	var spectra [2][]complex128
	for i, x := range [][]float64{a, b} {
		packed, err := padded(ctx, x, FastLen(n))
		if err != nil {
			return nil, err
		}
		if err := RealInPlace(ctx, packed); err != nil {
			return nil, err
		}
		spectra[i], _ = pairs(packed) // RealInPlace took this length
	}
	fa, fb := spectra[0], spectra[1]
	fa[0] = factors{real(fb[0]), imag(fb[0])}.times(fa[0])
	if err := multiply(ctx, fa[1:], fb[1:]); err != nil {
		return nil, err
	}
	if err := InverseRealInPlace(ctx, parts(fa)); err != nil {
		return nil, err
	}
	return parts(fa)[:n:n], nil
}

// padded returns a copy of x with zeros up to length n.
func padded(ctx context.Context, x []float64, n int) ([]float64, error) {
	if err := job.Reserve(ctx, float64(n)); err != nil {
		return nil, err
	}
	y := make([]float64, n)
	return y, kernel.Blocks(ctx, len(x), func(lo, hi int) { copy(y[lo:hi], x[lo:hi]) })
}

// filled returns value(0), ..., value(n-1).
func filled(ctx context.Context, n int, value func(int) complex128) ([]complex128, error) {
	if err := job.Reserve(ctx, 2*float64(n)); err != nil {
		return nil, err
	}
	z := make([]complex128, n)
	return z, kernel.Blocks(ctx, n, func(lo, hi int) {
		for j := lo; j < hi; j++ {
			z[j] = value(j)
		}
	})
}
