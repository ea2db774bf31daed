// Package kernel applies exp, log and pow to whole slices.
//
// On processors with AVX2 and FMA it computes four values at once, several
// times faster than package math; gonum has no such kernels. Elsewhere it calls
// package math. The two paths agree within two units in the last place, and a
// result never depends on its place in the slice.
//
// In every function dst must be at least as long as x, and may be x itself.
package kernel

import "math"

// Exp sets dst[i] = exp(x[i]).
func Exp(dst, x []float64) { exp(dst[:len(x)], x) }

// Log sets dst[i] = log(x[i]).
func Log(dst, x []float64) { log(dst[:len(x)], x) }

// Pow sets dst[i] = x[i]^p for x[i] ≥ 0. It computes exp(p log x), so the
// relative error is about 2e-16 (1 + |p log x|).
func Pow(dst, x []float64, p float64) {
	if p == 0 {
		for i := range x {
			dst[i] = 1
		}
		return
	}
	const block = 1024 // stays in the first-level cache between the steps
	for lo := 0; lo < len(x); lo += block {
		hi := min(lo+block, len(x))
		part := dst[lo:hi]
		log(part, x[lo:hi])
		for i := range part {
			part[i] *= p
		}
		exp(part, part)
	}
}

func expGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Exp(v)
	}
}

func logGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = scalarLog(v)
	}
}

// scalarLog rescales subnormal numbers, which math.Log gets wrong on amd64.
func scalarLog(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p54) - 54*math.Ln2
	}
	return math.Log(x)
}
