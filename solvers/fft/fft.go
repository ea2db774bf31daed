// Package fft computes discrete Fourier transforms of any length in O(n log n).
// Its functions are safe from many goroutines.
package fft

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/tscript/tscript/solvers/job"
)

// Forward replaces x by X[k] = Σ x[j] exp(-2πi jk/n).
func Forward(ctx context.Context, x []complex128) error {
	n := len(x)
	if n < 2 {
		return ctx.Err()
	}
	if err := job.Reserve(ctx, 4*float64(n)); err != nil {
		return err
	}
	if n&(n-1) == 0 {
		fourier.NewCmplxFFT(n).Coefficients(x, x)
		return ctx.Err()
	}
	m := FastLen(2*n - 1)
	chirp, a, b := make([]complex128, n), make([]complex128, m), make([]complex128, m)
	for j := range x {
		chirp[j] = cmplx.Rect(1, -math.Pi*float64(j*j%(2*n))/float64(n))
		a[j], b[j], b[(m-j)%m] = x[j]*chirp[j], cmplx.Conj(chirp[j]), cmplx.Conj(chirp[j])
	}
	plan := fourier.NewCmplxFFT(m)
	plan.Coefficients(a, a)
	plan.Coefficients(b, b)
	for j := range a {
		a[j] *= b[j] / complex(float64(m), 0)
	}
	plan.Sequence(a, a)
	for j := range x {
		x[j] = a[j] * chirp[j]
	}
	return ctx.Err()
}

// Inverse undoes [Forward], the division by n included.
func Inverse(ctx context.Context, x []complex128) error {
	for i, v := range x {
		x[i] = cmplx.Conj(v)
	}
	err := Forward(ctx, x)
	for i, v := range x {
		x[i] = complex(real(v)/float64(len(x)), -imag(v)/float64(len(x)))
	}
	return err
}

// Real returns the coefficients 0 to n/2 of the transform of x, which it leaves
// unchanged. The others are their conjugates.
func Real(ctx context.Context, x []float64) ([]complex128, error) {
	if len(x) == 0 {
		return nil, nil
	}
	c := make([]complex128, len(x))
	for i, v := range x {
		c[i] = complex(v, 0)
	}
	return c[:len(x)/2+1], Forward(ctx, c)
}

// InverseReal undoes [Real] for a series of n values, and leaves c unchanged.
func InverseReal(ctx context.Context, c []complex128, n int) ([]float64, error) {
	if n < 1 || len(c) != n/2+1 {
		return nil, fmt.Errorf("%d coefficients do not describe %d real values", len(c), n)
	}
	z := make([]complex128, n)
	for k, v := range c {
		z[(n-k)%n], z[k] = cmplx.Conj(v), v
	}
	err := Inverse(ctx, z)
	x := make([]float64, n)
	for i, v := range z {
		x[i] = real(v)
	}
	return x, err
}

// Convolve returns the len(a)+len(b)-1 sums c[k] = Σ a[j] b[k-j].
func Convolve(ctx context.Context, a, b []float64) ([]float64, error) {
	if len(a) == 0 || len(b) == 0 {
		return nil, nil
	}
	n := len(a) + len(b) - 1
	m := FastLen(n)
	fa, err := Real(ctx, append(make([]float64, 0, m), a...)[:m])
	if err != nil {
		return nil, err
	}
	fb, err := Real(ctx, append(make([]float64, 0, m), b...)[:m])
	if err != nil {
		return nil, err
	}
	for k := range fa {
		fa[k] *= fb[k]
	}
	c, err := InverseReal(ctx, fa, m)
	if err != nil {
		return nil, err
	}
	return c[:n], nil
}

// FastLen returns a length of at least n that transforms fast. Pad to it where
// the length is free.
func FastLen(n int) int {
	m := 1
	for m < n {
		m *= 2
	}
	return m
}
