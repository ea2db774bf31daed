package fft

// A quad holds one value from each of four columns, in one cache line. With real
// and imaginary parts apart, a butterfly needs no shuffling between lanes.
type quad struct{ re, im [4]float64 }

// laneOf gives the lane of each of the four columns, and the reverse. It is the
// order in which AVX2 unpacks.
var laneOf = [4]int{0, 2, 1, 3}

func (q *quad) at(lane int) complex128 { return complex(q.re[lane], q.im[lane]) }

func (q *quad) set(lane int, z complex128) { q.re[lane], q.im[lane] = real(z), imag(z) }

// maxRadix is the largest prime factor for which butterflies beat Bluestein's method.
const maxRadix = 13

// radices splits n into the radices that have butterflies, and what is left.
func radices(n int) (list []int, rest int) {
	// Radix 4 comes last, where the butterflies are shortest and most numerous.
	for _, r := range []int{13, 11, 7, 5, 3} {
		for ; n > 1 && n%r == 0; n /= r {
			list = append(list, r)
		}
	}
	fours := 0
	for ; n > 1 && n%4 == 0; n /= 4 {
		fours++
	}
	if n > 1 && n%2 == 0 {
		list, n = append(list, 2), n/2
	}
	for range fours {
		list = append(list, 4)
	}
	return list, n
}

// A stage splits blocks of radix*span values into radix blocks of span values,
// by decimation in frequency.
type stage struct {
	radix, span int
	// twiddles[j*(radix-1)+t-1] multiplies output t of butterfly j.
	twiddles []complex128
	// unit holds the radix-th roots of unity.
	unit [maxRadix]complex128
}

// A column transforms four columns at once, in place, and leaves the
// frequencies in digit-reversed order.
type column struct {
	stages    []stage
	frequency []int // of each position afterwards
}

func newColumn(n int) column {
	list, _ := radices(n)
	c := column{frequency: make([]int, n)}
	size := n
	for _, radix := range list {
		s := stage{radix: radix, span: size / radix}
		for j := range s.span {
			for t := 1; t < radix; t++ {
				s.twiddles = append(s.twiddles, root(j*t, size))
			}
		}
		for t := range radix {
			s.unit[t] = root(t, radix)
		}
		for i := range c.frequency {
			c.frequency[i] += i % size / s.span * (n / size)
		}
		c.stages = append(c.stages, s)
		size = s.span
	}
	return c
}

// cachedQuads fit in half of a first-level cache.
const cachedQuads = 256

// runStages goes depth first, so that each block is finished while it is cached.
func runStages(x []quad, stages []stage) {
	if len(x) <= cachedQuads {
		for i := range stages {
			butterflies(x, &stages[i])
		}
		return
	}
	s := &stages[0]
	butterflies(x, s)
	for lo := 0; lo < len(x); lo += s.span {
		runStages(x[lo:lo+s.span], stages[1:])
	}
}
