package chain

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/markov"
)

// linearSystem is the function left · exp(Au) · right of the time u.
type linearSystem struct {
	a           Matrix
	left, right []float64
}

// maxModes is the most modes that a system is searched for.
const maxModes = 16

// reduced returns the same function with fewer states, where right stirs only a
// few modes of A, as in a ring or a crowd of on-off sources. Arnoldi's iteration
// (1951) finds them. norm is the size of A.
func (s linearSystem) reduced(norm float64) linearSystem {
	size := floats.Norm(s.right, 2)
	if len(s.a) <= maxModes || size == 0 {
		return s
	}
	basis := [][]float64{floats.ScaleTo(make([]float64, len(s.a)), 1/size, s.right)}
	h := NewMatrix(maxModes + 1) // A in that basis
	for k := range maxModes {
		next := make([]float64, len(s.a))
		for i, row := range s.a {
			next[i] = floats.Dot(row, basis[k])
		}
		for range 2 { // the second pass removes the rounding error of the first
			for i, v := range basis {
				share := floats.Dot(v, next)
				h[i][k] += share
				floats.AddScaled(next, -share, v)
			}
		}
		// A short step magnifies the rounding error that the next one sees.
		noise := 1e-14 * norm
		if k > 0 {
			noise = max(noise, min(noise*norm/h[k][k-1], 1e-6*h[k][k-1]))
		}
		h[k+1][k] = floats.Norm(next, 2)
		if !(h[k+1][k] > noise) {
			return s.within(basis, h, size)
		}
		basis = append(basis, floats.ScaleTo(next, 1/h[k+1][k], next))
	}
	return s
}

// within returns s in an orthonormal basis, in which A is h and right is size times the first vector.
func (s linearSystem) within(basis [][]float64, h Matrix, size float64) linearSystem {
	n := len(basis)
	small := linearSystem{NewMatrix(n), make([]float64, n), make([]float64, n)}
	for i, v := range basis {
		copy(small.a[i], h[i])
		small.left[i] = floats.Dot(s.left, v)
	}
	small.right[0] = size
	return small
}

var errStiff = errors.New("the chain's rates and the time scale differ by more than a float can resolve")

// phi returns φ_k(tA) v for k = 0, 1, 2, where φ_0 = exp and φ_k(z) = Σ z^j/(j+k)!.
// A bordered exponential gives them for a short step, which is then doubled
// (Skaflestad and Wright 2009). Squaring the bordered matrix itself would multiply
// the rounding error of its unit diagonal by t.
func (s linearSystem) phi(ctx context.Context, t float64, v []float64) (phi [3][]float64, err error) {
	if err := ctx.Err(); err != nil {
		return phi, err // before the matrices are made, for callers that try many times
	}
	n := len(v)
	scale := max(floats.Norm(v, 1), 1e-300)
	bordered := mat.NewDense(n+2, n+2, nil)
	for i, row := range s.a {
		floats.ScaleTo(bordered.RawRowView(i)[:n], t, row)
	}
	norm := mat.Norm(bordered, 1)
	if !(norm < 1e150) {
		return phi, errStiff
	}
	_, doublings := math.Frexp(max(norm, 0.5))
	bordered.Scale(math.Ldexp(1, -doublings), bordered)
	for i, x := range v {
		bordered.Set(i, n, x/scale)
	}
	bordered.Set(n, n+1, 1)
	short, err := markov.Exp(ctx, bordered, 1)
	if err != nil {
		return phi, err
	}
	exp := mat.DenseCopyOf(dense.Part(short, 0, n, 0, n))
	first, second := mat.Col(nil, n, short)[:n], mat.Col(nil, n+1, short)[:n]
	floats.Scale(scale, first)
	floats.Scale(scale, second)
	square := mat.NewDense(n, n, nil)
	for range doublings {
		// φ_2(2z) = ((e^z + 1) φ_2 + φ_1)/4 and φ_1(2z) = (e^z + 1) φ_1/2.
		floats.Add(second, dense.TimesColumn(exp, second))
		floats.Add(second, first)
		floats.Scale(0.25, second)
		floats.Add(first, dense.TimesColumn(exp, first))
		floats.Scale(0.5, first)
		if mat.Norm(exp, 1) > 0 {
			dense.TimesInto(ctx, square, exp, exp)
			exp, square = square, exp
		}
		if err := ctx.Err(); err != nil {
			return phi, err
		}
	}
	if !(mat.Norm(exp, math.Inf(1)) < 1e6) {
		return phi, errStiff
	}
	return [3][]float64{dense.TimesColumn(exp, v), first, second}, nil
}
