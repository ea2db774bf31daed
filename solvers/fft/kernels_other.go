//go:build !amd64 || purego

package fft

func gather(buf []quad, stride int, x []complex128, rows []int, count int, f factors) {
	gatherGo(buf, stride, x, rows, count, f)
}

func scatter(buf []quad, stride int, x []complex128, rows []int, count int, f factors) {
	scatterGo(buf, stride, x, rows, count, f)
}

func twiddle(x, lanes []quad, common []complex128) { twiddleGo(x, lanes, common) }

func butterflies(x []quad, s *stage) { butterfliesGo(x, s) }
