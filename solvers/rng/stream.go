package rng

import "math/bits"

// Stream is a sequence of random numbers with period 2^256 - 1, and a
// math/rand/v2 Source. Make one with [New] or [Stream.Split]. Only one
// goroutine at a time may draw from it; any number may split it.
type Stream struct {
	a, b, c, d uint64
	key        uint64 // the seed, which Split derives from
	// Streams of different workers are often allocated together, and must not
	// share a cache line.
	_ [24]byte
}

// golden is 2^64 divided by the golden ratio, the increment of SplitMix64.
const golden = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64 (Steele, Lea and Flood 2014), a bijection
// that spreads every bit.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// New returns the stream of a seed. Any seed will do, zero included.
func New(seed uint64) *Stream {
	tablesOnce.Do(buildTables)
	// Mixing first keeps seeds that differ by golden from sharing state words.
	z := mix(seed)
	word := func() uint64 {
		z += golden
		return mix(z)
	}
	return &Stream{a: word(), b: word(), c: word(), d: word(), key: seed}
}

// Split returns the i-th child of s. It depends on the seed of s and on i only,
// not on the draws made so far, and can be split in turn. To get fresh children
// on each use of a stream, split New(s.Uint64()) instead.
func (s *Stream) Split(i uint64) *Stream {
	return New(mix(mix(s.key^0x5851f42d4c957f2d) + golden*(i+1)))
}

// step is one round of xoshiro256++. It passes the state by value so that, once
// inlined, a loop keeps it in registers.
func step(a, b, c, d uint64) (a1, b1, c1, d1 uint64) {
	c ^= a
	d ^= b
	return a ^ d, b ^ c, c ^ b<<17, bits.RotateLeft64(d, 45)
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	u := output(s.a, s.d)
	s.a, s.b, s.c, s.d = step(s.a, s.b, s.c, s.d)
	return u
}

// output scrambles the state into the next value.
func output(a, d uint64) uint64 { return bits.RotateLeft64(a+d, 23) + a }

// odd53 returns the top 53 bits of u as an odd number, which is never zero.
func odd53(u uint64) float64 { return float64(int64(u>>11 | 1)) }

// Float64 returns a uniform value in the open interval (0, 1), so that its
// logarithm and that of its complement are finite.
func (s *Stream) Float64() float64 { return odd53(s.Uint64()) * 0x1p-53 }

// FillUniform fills dst with the values that [Stream.Float64] would give.
func (s *Stream) FillUniform(dst []float64) {
	a, b, c, d := s.a, s.b, s.c, s.d
	for i := range dst {
		dst[i] = odd53(output(a, d)) * 0x1p-53
		a, b, c, d = step(a, b, c, d)
	}
	s.a, s.b, s.c, s.d = a, b, c, d
}

// IntN returns a uniform integer in [0, n), without bias, by Lemire's
// multiplication method (2019). It returns 0 if n is below 1.
func (s *Stream) IntN(n int) int {
	if n < 1 {
		return 0
	}
	bound := uint64(n)
	for {
		hi, lo := bits.Mul64(s.Uint64(), bound)
		if lo >= bound || lo >= -bound%bound {
			return int(hi)
		}
	}
}
