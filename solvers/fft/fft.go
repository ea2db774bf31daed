package fft

import (
	"context"
	"math/bits"
)

// Forward replaces x by X[k] = Σ x[j] exp(-2πi jk/n). After an error, x holds
// nothing of use.
func Forward(ctx context.Context, x []complex128) error {
	return transform(ctx, x, false, 1)
}

// Inverse undoes [Forward], the division by n included.
func Inverse(ctx context.Context, x []complex128) error {
	return transform(ctx, x, true, 1/float64(len(x)))
}

// transform replaces x by scale times its transform. An inverse transform is a
// forward one between two conjugations, which the copies in and out do for free.
func transform(ctx context.Context, x []complex128, inverse bool, scale float64) error {
	in, out := factors{1, 1}, factors{scale, scale}
	if inverse {
		in.im, out.im = -1, -scale
	}
	_, rest := radices(len(x))
	switch {
	case len(x) == 1:
		x[0] *= complex(scale, 0)
		return ctx.Err()
	case rest == 1:
		return planFor(len(x)).run(ctx, x, in, out)
	case len(x) > 0:
		return bluestein(ctx, x, in, out)
	}
	return ctx.Err()
}

// factors multiply the real and the imaginary part separately.
type factors struct{ re, im float64 }

func (f factors) times(z complex128) complex128 { return complex(f.re*real(z), f.im*imag(z)) }

// FastLen returns an even length of at least n that transforms fast, as real or
// as complex values. Pad to it where the length is free: beyond 10,000 it adds
// at most 12%. A length too great to allocate comes back unchanged.
func FastLen(n int) int {
	if n <= 2 {
		return 2
	}
	if n > 1<<(bits.UintSize-4) {
		return n
	}
	best := 1 << bits.Len(uint(n-1))
	for _, odd := range []int{3, 5, 9, 15, 25, 27, 45, 75, 81, 125, 135, 225} {
		// The factor 32 keeps all four lanes of a vector busy in a real transform.
		m := 32 * odd
		for m < n {
			m *= 2
		}
		best = min(best, m)
	}
	return best
}
