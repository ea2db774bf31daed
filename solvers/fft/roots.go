package fft

import (
	"math"
	"math/bits"
)

// root returns exp(-2πi k/n) for k ≥ 0. Whole quarter turns are taken out in
// integers, so the error does not grow with the angle.
func root(k, n int) complex128 {
	k %= n
	quarter := (4*k + n/2) / n
	s, c := math.Sincos(math.Pi / 2 * float64(4*k-quarter*n) / float64(n))
	switch quarter % 4 {
	case 0:
		return complex(c, -s)
	case 1:
		return complex(-s, -c)
	case 2:
		return complex(-c, s)
	}
	return complex(s, c)
}

// roots gives all n-th roots of unity from two tables of about √n entries,
// which stay in the cache where one table of n would not.
type roots struct {
	coarse, fine []complex128
	shift        uint
}

func newRoots(n int) roots {
	shift := uint(bits.Len(uint(n)) / 2)
	r := roots{make([]complex128, n>>shift+1), make([]complex128, 1<<shift), shift}
	for i := range r.coarse {
		r.coarse[i] = root(i<<shift, n)
	}
	for i := range r.fine {
		r.fine[i] = root(i, n)
	}
	return r
}

// at returns exp(-2πi k/n) for 0 ≤ k ≤ n.
func (r *roots) at(k int) complex128 {
	return r.coarse[k>>(r.shift&63)] * r.fine[k&(len(r.fine)-1)]
}
