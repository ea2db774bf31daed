package fft

import (
	"context"
	"fmt"
	"math/cmplx"
	"unsafe"

	"github.com/tscript/tscript/solvers/internal/kernel"
)

// RealInPlace replaces x, of even length n, by its transform, and needs no
// second array. Coefficients 0 and n/2, which are real, go to x[0] and x[1], and
// coefficient k to x[2k] + i·x[2k+1].
func RealInPlace(ctx context.Context, x []float64) error {
	z, err := pairs(x)
	if err != nil {
		return err
	}
	if err := Forward(ctx, z); err != nil {
		return err
	}
	x[0], x[1] = x[0]+x[1], x[0]-x[1]
	return untangle(ctx, z, false)
}

// InverseRealInPlace undoes [RealInPlace], the division by n included.
func InverseRealInPlace(ctx context.Context, x []float64) error {
	z, err := pairs(x)
	if err != nil {
		return err
	}
	x[0], x[1] = (x[0]+x[1])/2, (x[0]-x[1])/2
	if err := untangle(ctx, z, true); err != nil {
		return err
	}
	return Inverse(ctx, z)
}

// pairs views x as half as many complex values.
func pairs(x []float64) ([]complex128, error) {
	if len(x) == 0 || len(x)%2 != 0 {
		return nil, fmt.Errorf("the length is %d; in place it must be even and positive", len(x))
	}
	return unsafe.Slice((*complex128)(unsafe.Pointer(&x[0])), len(x)/2), nil
}

// parts is the reverse of pairs.
func parts(z []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(&z[0])), 2*len(z))
}

// untangle turns the transform of the pairs into that of the real values, or
// back. The transforms of the even and of the odd values are the conjugate-
// symmetric and antisymmetric parts of z, and one more butterfly joins them.
func untangle(ctx context.Context, z []complex128, inverse bool) error {
	h := len(z)
	w := rootsFor(2 * h)
	sign := -0.5
	if inverse {
		sign = 0.5
	}
	return kernel.Blocks(ctx, h/2+1, func(lo, hi int) {
		for k := max(lo, 1); k < hi; k++ {
			a, b := z[k], cmplx.Conj(z[h-k])
			turn := w.at(k)
			even := factors{0.5, 0.5}.times(a + b)
			odd := (a - b) * complex(0.5*imag(turn), sign*real(turn))
			z[k], z[h-k] = even+odd, cmplx.Conj(even-odd)
		}
	})
}
