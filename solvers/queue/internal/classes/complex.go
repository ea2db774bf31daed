package classes

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// matrix is a small complex matrix. Gonum can neither multiply nor invert its own.
type matrix [][]complex128

func zeros(rows, columns int) matrix {
	return slices.Collect(slices.Chunk(make([]complex128, rows*columns), columns))
}

func complexOf(a *mat.Dense) matrix {
	m := zeros(a.Dims())
	for i, row := range m {
		for j, v := range a.RawRowView(i) {
			row[j] = complex(v, 0)
		}
	}
	return m
}

func rowOf(values []float64) matrix { return complexOf(mat.NewDense(1, len(values), values)) }

func columnOf(values []float64) matrix { return complexOf(mat.NewDense(len(values), 1, values)) }

func (a matrix) times(b matrix) matrix {
	product := zeros(len(a), len(b[0]))
	for i, row := range a {
		for k, v := range row {
			if v != 0 {
				cmplxs.AddScaled(product[i], v, b[k])
			}
		}
	}
	return product
}

func (a matrix) plus(b matrix) matrix {
	sum := a.scaled(1)
	for i, row := range sum {
		cmplxs.Add(row, b[i])
	}
	return sum
}

func (a matrix) scaled(factor complex128) matrix {
	m := zeros(len(a), len(a[0]))
	for i, row := range m {
		cmplxs.ScaleTo(row, factor, a[i])
	}
	return m
}

// shifted returns a + sI.
func (a matrix) shifted(s complex128) matrix {
	m := a.scaled(1)
	for i, row := range m {
		row[i] += s
	}
	return m
}

// resolvent returns (sI - a)⁻¹, by Gauss and Jordan with partial pivoting.
func (a matrix) resolvent(s complex128) matrix {
	m := a.scaled(-1).shifted(s)
	inverse := zeros(len(a), len(a)).shifted(1)
	for k := range m {
		best := k
		for i := k + 1; i < len(m); i++ {
			if cmplx.Abs(m[i][k]) > cmplx.Abs(m[best][k]) {
				best = i
			}
		}
		m[k], m[best] = m[best], m[k]
		inverse[k], inverse[best] = inverse[best], inverse[k]
		cmplxs.Scale(1/m[k][k], inverse[k])
		cmplxs.Scale(1/m[k][k], m[k])
		for i, row := range m {
			if factor := -row[k]; i != k && factor != 0 {
				cmplxs.AddScaled(inverse[i], factor, inverse[k])
				cmplxs.AddScaled(row, factor, m[k])
			}
		}
	}
	return inverse
}

func (a matrix) sum() (sum complex128) {
	for _, row := range a {
		sum += cmplxs.Sum(row)
	}
	return sum
}

func (a matrix) size() (sum float64) {
	for _, row := range a {
		for _, v := range row {
			sum += math.Abs(real(v)) + math.Abs(imag(v))
		}
	}
	return sum
}

// mostDoublings is far more than the ratio of any two time scales needs.
const mostDoublings = 100

// integrator returns ∫ exp(Kx) C exp(Ux) dx over x > 0 for one K, by the doubling
// of Smith (1968) on the Cayley transforms of K and U.
type integrator struct {
	shift     complex128
	resolvent matrix
	// powers holds the transform of K, its square, its fourth power and so on.
	powers []matrix
}

// newIntegrator takes a K that is negative only on its diagonal, whose exponential
// dies out, and a shift no less than the size of any diagonal entry of K or U.
func newIntegrator(k *mat.Dense, shift float64) integrator {
	g := integrator{shift: complex(shift, 0)}
	g.resolvent = complexOf(k).resolvent(g.shift)
	power := complexOf(k).shifted(g.shift).times(g.resolvent)
	for len(g.powers) < mostDoublings && power.size() > 1e-20 {
		g.powers = append(g.powers, power)
		power = power.times(power)
	}
	return g
}

func (g integrator) integral(c, u matrix) matrix {
	resolvent := u.resolvent(g.shift)
	right := u.shifted(g.shift).times(resolvent)
	sum := g.resolvent.times(c).times(resolvent).scaled(2 * g.shift)
	for _, left := range g.powers {
		sum = sum.plus(left.times(sum).times(right))
		right = right.times(right)
	}
	return sum
}
