package rng

import "math"

// signed gives x the sign held in bit 10 of u, which nothing else uses.
func signed(x float64, u uint64) float64 {
	return math.Float64frombits(math.Float64bits(x) | u>>10<<63)
}

// Normal returns a normal value with mean 0 and variance 1.
func (s *Stream) Normal() float64 {
	u := s.Uint64()
	x := odd53(u) * normal.width[u%layers]
	if x < normal.inner[u%layers] {
		return signed(x, u)
	}
	return s.normalEdge(u)
}

// normalEdge settles a draw that fell outside the inner part of its layer.
func (s *Stream) normalEdge(u uint64) float64 {
	i := u % layers
	if i == 0 {
		// The tail, by rejection from a shifted exponential.
		for {
			x := s.Exp() / normalTail
			if x*x < 2*s.Exp() {
				return signed(normalTail+x, u)
			}
		}
	}
	x := odd53(u) * normal.width[i]
	if normal.heightIn(i, s.Float64()) < math.Exp(-x*x/2) {
		return signed(x, u)
	}
	return s.Normal()
}

// FillNormal fills dst with the values that [Stream.Normal] would give.
func (s *Stream) FillNormal(dst []float64) {
	for {
		n, u := s.normalRun(dst)
		if n == len(dst) {
			return
		}
		dst[n] = s.normalEdge(u)
		dst = dst[n+1:]
	}
}

// normalRun is to FillNormal what expRun is to FillExp.
func (s *Stream) normalRun(dst []float64) (n int, u uint64) {
	a, b, c, d := s.a, s.b, s.c, s.d
	z := &normal
	for ; n < len(dst); n++ {
		u = output(a, d)
		a, b, c, d = step(a, b, c, d)
		x := odd53(u) * z.width[u%layers]
		if x >= z.inner[u%layers] {
			break
		}
		dst[n] = signed(x, u)
	}
	s.a, s.b, s.c, s.d = a, b, c, d
	return n, u
}
