package traffic

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
)

// linearSystem is the function left · exp(Au) · right of the time u.
type linearSystem struct {
	a           matrix
	left, right []float64
}

// reduced returns the same function with fewer states, where right stirs only a
// few modes of A, as in a ring or a crowd of on-off sources. Arnoldi's iteration
// finds them. norm is the size of A.
func (s linearSystem) reduced(norm float64) linearSystem {
	const most = 16
	size := floats.Norm(s.right, 2)
	if len(s.a) <= most || size == 0 {
		return s
	}
	basis, h := [][]float64{floats.ScaleTo(make([]float64, len(s.a)), 1/size, s.right)}, newMatrix(most+1)
	for k := range most {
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
		if h[k+1][k] = floats.Norm(next, 2); h[k+1][k] > noise {
			basis = append(basis, floats.ScaleTo(next, 1/h[k+1][k], next))
			continue
		}
		small := linearSystem{newMatrix(k + 1), make([]float64, k+1), make([]float64, k+1)}
		for i, v := range basis {
			copy(small.a[i], h[i])
			small.left[i] = floats.Dot(s.left, v)
		}
		small.right[0] = size
		return small
	}
	return s
}

var errStiff = errors.New("the chain's rates and the time scale differ by more than a float can resolve")

// phi returns φ_k(tA) v for k = 0, 1, 2, where φ_0 = exp and φ_k(z) = Σ z^j/(j+k)!.
// A bordered exponential gives them for a short step, which is then doubled.
// Squaring the bordered matrix itself would multiply the rounding error of its
// unit diagonal by t.
func (s linearSystem) phi(t float64, v []float64) (phi [3]*mat.VecDense, err error) {
	n, scale := len(v), max(floats.Norm(v, 1), 1e-300)
	a := mat.NewDense(n+2, n+2, nil)
	for i, row := range s.a {
		floats.ScaleTo(a.RawRowView(i)[:n], t, row)
	}
	norm := mat.Norm(a, 1)
	if !(norm < 1e150) {
		return phi, errStiff
	}
	_, doublings := math.Frexp(max(norm, 0.5))
	a.Scale(math.Ldexp(1, -doublings), a)
	for i, x := range v {
		a.Set(i, n, x/scale)
	}
	a.Set(n, n+1, 1)
	bordered := shortExp(a)
	e, square := mat.DenseCopyOf(bordered.Slice(0, n, 0, n)), mat.NewDense(n, n, nil)
	phi[0] = mat.NewVecDense(n, nil)
	for k := range 2 {
		phi[k+1] = mat.NewVecDense(n, mat.Col(nil, n+k, bordered)[:n])
		phi[k+1].ScaleVec(scale, phi[k+1])
	}
	for range doublings {
		// φ_2(2z) = ((e^z + 1) φ_2 + φ_1)/4 and φ_1(2z) = (e^z + 1) φ_1/2.
		for k := 2; k > 0; k-- {
			phi[0].MulVec(e, phi[k])
			phi[k].AddVec(phi[k], phi[0])
			if k == 2 {
				phi[2].AddVec(phi[2], phi[1])
			}
			phi[k].ScaleVec(0.5/float64(k), phi[k])
		}
		if mat.Norm(e, 1) > 0 {
			dense.Mul(square, e, e)
			e, square = square, e
		}
	}
	phi[0].MulVec(e, mat.NewVecDense(n, v))
	if !(mat.Norm(e, math.Inf(1)) < 1e6) {
		return phi, errStiff
	}
	return phi, nil
}

// shortExp returns exp(a) for a norm of at most 1. It sums twenty terms of the
// series by Paterson and Stockmeyer's scheme, as a polynomial in a⁴, since
// gonum's Exp cannot be interrupted.
func shortExp(a *mat.Dense) *mat.Dense {
	n, _ := a.Dims()
	square := dense.Product(a, a)
	powers, fourth := [...]*mat.Dense{a, square, dense.Product(square, a)}, dense.Product(square, square)
	sum := mat.NewDense(n, n, nil)
	for k := 16; ; k -= 4 {
		weight := 1 / math.Gamma(float64(k+1))
		for i := range n {
			sum.RawRowView(i)[i] += weight
		}
		for j, power := range powers {
			weight /= float64(k + j + 1)
			floats.AddScaled(sum.RawMatrix().Data, weight, power.RawMatrix().Data)
		}
		if k == 0 {
			return sum
		}
		sum = dense.Product(sum, fourth)
	}
}
