package rng

import "math"

// Exp returns an exponential value with mean 1. It is never zero.
func (s *Stream) Exp() float64 {
	u := s.Uint64()
	x := odd53(u) * exp.width[u%layers]
	if x < exp.inner[u%layers] {
		return x
	}
	return s.expEdge(u)
}

// expEdge settles a draw that fell outside the inner part of its layer.
func (s *Stream) expEdge(u uint64) float64 {
	i := u % layers
	if i == 0 {
		return expTail + s.Exp() // the tail has no memory
	}
	x := odd53(u) * exp.width[i]
	if exp.heightIn(i, s.Float64()) < math.Exp(-x) {
		return x
	}
	return s.Exp()
}

// FillExp fills dst with the values that [Stream.Exp] would give.
func (s *Stream) FillExp(dst []float64) {
	for {
		n, u := s.expRun(dst)
		if n == len(dst) {
			return
		}
		dst[n] = s.expEdge(u)
		dst = dst[n+1:]
	}
}

// expRun fills dst up to the first draw that needs expEdge, and returns its
// index and bits. The loop makes no call, so the state stays in registers.
func (s *Stream) expRun(dst []float64) (n int, u uint64) {
	a, b, c, d := s.a, s.b, s.c, s.d
	z := &exp
	for ; n < len(dst); n++ {
		u = output(a, d)
		a, b, c, d = step(a, b, c, d)
		x := odd53(u) * z.width[u%layers]
		if x >= z.inner[u%layers] {
			break
		}
		dst[n] = x
	}
	s.a, s.b, s.c, s.d = a, b, c, d
	return n, u
}
