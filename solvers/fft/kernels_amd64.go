//go:build !purego

package fft

import "github.com/tscript/tscript/solvers/internal/kernel"

// Each assembly routine mirrors its namesake in portable.go. All counts must be positive.

//go:noescape
func gatherAVX2(buf *quad, stride int, x *complex128, rows *int, height, quads int, re, im float64)

//go:noescape
func scatterAVX2(buf *quad, stride int, x *complex128, rows *int, height, quads int, re, im float64)

//go:noescape
func twiddleAVX2(x, lanes *quad, common *complex128, n int)

//go:noescape
func radix2AVX2(x *quad, n, span int, twiddles *complex128)

//go:noescape
func radix4AVX2(x *quad, n, span int, twiddles *complex128)

//go:noescape
func radix3AVX2(x *quad, n, span int, twiddles, unit *complex128)

//go:noescape
func radix5AVX2(x *quad, n, span int, twiddles, unit *complex128)

// vectorQuads returns how many whole quads of a row the assembly may take.
func vectorQuads(count int) int {
	if !kernel.AVX2() {
		return 0
	}
	return count / 4
}

func gather(buf []quad, stride int, x []complex128, rows []int, count int, f factors) {
	n := vectorQuads(count)
	if n > 0 {
		gatherAVX2(&buf[0], stride, &x[0], &rows[0], len(rows), n, f.re, f.im)
	}
	if 4*n < count {
		gatherGo(buf[n*stride:], stride, x[4*n:], rows, count-4*n, f)
	}
}

func scatter(buf []quad, stride int, x []complex128, rows []int, count int, f factors) {
	n := vectorQuads(count)
	if n > 0 {
		scatterAVX2(&buf[0], stride, &x[0], &rows[0], len(rows), n, f.re, f.im)
	}
	if 4*n < count {
		scatterGo(buf[n*stride:], stride, x[4*n:], rows, count-4*n, f)
	}
}

func twiddle(x, lanes []quad, common []complex128) {
	if !kernel.AVX2() {
		twiddleGo(x, lanes, common)
		return
	}
	twiddleAVX2(&x[0], &lanes[0], &common[0], len(x))
}

func butterflies(x []quad, s *stage) {
	switch {
	case !kernel.AVX2() || s.radix > 5:
		butterfliesGo(x, s)
	case s.radix == 4:
		radix4AVX2(&x[0], len(x), s.span, &s.twiddles[0])
	case s.radix == 2:
		radix2AVX2(&x[0], len(x), s.span, &s.twiddles[0])
	case s.radix == 3:
		radix3AVX2(&x[0], len(x), s.span, &s.twiddles[0], &s.unit[0])
	default:
		radix5AVX2(&x[0], len(x), s.span, &s.twiddles[0], &s.unit[0])
	}
}
