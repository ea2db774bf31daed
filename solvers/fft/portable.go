package fft

// These are the kernels in plain Go. The assembly does the same, faster.

// gatherGo copies count columns of x into groups of four, which lie stride apart
// in buf. Spare lanes are zeroed, so that stale values cannot slow them down.
func gatherGo(buf []quad, stride int, x []complex128, rows []int, count int, f factors) {
	for i, start := range rows {
		if count%4 != 0 {
			buf[count/4*stride+i] = quad{}
		}
		for c, z := range x[start:][:count] {
			buf[c/4*stride+i].set(laneOf[c%4], f.times(z))
		}
	}
}

// scatterGo is the reverse of gatherGo.
func scatterGo(buf []quad, stride int, x []complex128, rows []int, count int, f factors) {
	for i, start := range rows {
		row := x[start:][:count]
		for c := range row {
			row[c] = f.times(buf[c/4*stride+i].at(laneOf[c%4]))
		}
	}
}

// twiddleGo multiplies x[i] by lanes[i] and by common[i].
func twiddleGo(x, lanes []quad, common []complex128) {
	for i := range x {
		for l := range 4 {
			x[i].set(l, x[i].at(l)*(lanes[i].at(l)*common[i]))
		}
	}
}

// butterfliesGo applies a stage to each block of x.
func butterfliesGo(x []quad, s *stage) {
	for ; len(x) > 0; x = x[s.radix*s.span:] {
		switch s.radix {
		case 2:
			radix2Go(x, s)
		case 4:
			radix4Go(x, s)
		default:
			radixOddGo(x, s)
		}
	}
}

func radix2Go(x []quad, s *stage) {
	for j, w := range s.twiddles {
		p, q := &x[j], &x[j+s.span]
		for l := range 4 {
			a, b := p.at(l), q.at(l)
			p.set(l, a+b)
			q.set(l, (a-b)*w)
		}
	}
}

// timesI returns i·z.
func timesI(z complex128) complex128 { return complex(-imag(z), real(z)) }

func radix4Go(x []quad, s *stage) {
	m := s.span
	for j := range m {
		x0, x1, x2, x3 := &x[j], &x[j+m], &x[j+2*m], &x[j+3*m]
		w := (*[3]complex128)(s.twiddles[3*j:])
		for l := range 4 {
			a, b := x0.at(l)+x2.at(l), x0.at(l)-x2.at(l)
			c, d := x1.at(l)+x3.at(l), timesI(x1.at(l)-x3.at(l))
			x0.set(l, a+c)
			x1.set(l, (b-d)*w[0])
			x2.set(l, (a-c)*w[1])
			x3.set(l, (b+d)*w[2])
		}
	}
}

// radixOddGo pairs inputs t and r-t, whose roots are conjugate: their sum meets
// only cosines, and their difference only sines.
func radixOddGo(x []quad, s *stage) {
	r, m := s.radix, s.span
	var sums, diffs [maxRadix/2 + 1]complex128
	for j := range m {
		w := s.twiddles[j*(r-1):]
		for l := range 4 {
			first := x[j].at(l)
			total := first
			for t := 1; 2*t < r; t++ {
				a, b := x[j+t*m].at(l), x[j+(r-t)*m].at(l)
				sums[t], diffs[t] = a+b, timesI(a-b)
				total += a + b
			}
			x[j].set(l, total)
			for k := 1; 2*k < r; k++ {
				even, odd := first, 0i
				for t, turn := 1, 0; 2*t < r; t++ {
					turn += k
					if turn >= r {
						turn -= r
					}
					c, sn := real(s.unit[turn]), imag(s.unit[turn])
					even += factors{c, c}.times(sums[t])
					odd += factors{sn, sn}.times(diffs[t])
				}
				x[j+k*m].set(l, (even+odd)*w[k-1])
				x[j+(r-k)*m].set(l, (even-odd)*w[r-k-1])
			}
		}
	}
}
