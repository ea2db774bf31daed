package queue

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
)

// The matrix algorithms here add and multiply non-negative numbers only, which
// keeps the relative accuracy of small entries. Gonum's general inverse and
// exponential lose it when rates differ by many orders of magnitude.

// occupancy returns the mean time that a chain spends in each state, from each
// start, before it leaves. It moves by the rates off the diagonal of rates, and
// leaves by those in exit. Pivots are found by summing, after Grassmann, Taksar
// and Heyman.
func occupancy(rates *mat.Dense, exit []float64) *mat.Dense {
	n := len(exit)
	a, times, exit, pivots := mat.DenseCopyOf(rates), identity(n), slices.Clone(exit), make([]float64, n)
	for k := range n {
		onward := a.RawRowView(k)[k+1:]
		pivots[k] = exit[k] + floats.Sum(onward)
		for i := k + 1; i < n; i++ {
			if share := a.At(i, k) / pivots[k]; share > 0 {
				floats.AddScaled(a.RawRowView(i)[k+1:], share, onward)
				floats.AddScaled(times.RawRowView(i), share, times.RawRowView(k))
				exit[i] += share * exit[k]
			}
		}
	}
	for k := n - 1; k >= 0; k-- {
		for j := k + 1; j < n; j++ {
			floats.AddScaled(times.RawRowView(k), a.At(k, j), times.RawRowView(j))
		}
		floats.Scale(1/pivots[k], times.RawRowView(k))
	}
	return times
}

var errCritical = errors.New("the load is too close to the number of servers for the matrix-geometric method")

// firstPassage returns G, the law of the phase in which a stable QBD first
// reaches the level below, by Latouche and Ramaswami's logarithmic reduction.
func firstPassage(ctx context.Context, up, local, down *mat.Dense) (*mat.Dense, error) {
	stay := occupancy(local, rowSums(sum(up, down)))
	up, down = dense.Product(stay, up), dense.Product(stay, down)
	passage, unfinished := down, up
	for range 100 {
		if err := ctx.Err(); err != nil || floats.Max(rowSums(unfinished)) < 1e-30 {
			return passage, err
		}
		local = sum(dense.Product(up, down), dense.Product(down, up))
		up, down = dense.Product(up, up), dense.Product(down, down)
		stay = occupancy(local, rowSums(sum(up, down)))
		up, down = dense.Product(stay, up), dense.Product(stay, down)
		passage, unfinished = sum(passage, dense.Product(unfinished, down)), dense.Product(unfinished, up)
	}
	return nil, errCritical
}

// powerSum returns I + R + R² + ..., as the product of I + R^(2^k).
func powerSum(ctx context.Context, r *mat.Dense) (*mat.Dense, error) {
	n, _ := r.Dims()
	total := identity(n)
	for range 60 {
		total, r = sum(total, dense.Product(total, r)), dense.Product(r, r)
		if err := ctx.Err(); err != nil || mat.Sum(r) < 1e-30 {
			return total, err
		}
	}
	return nil, errCritical
}

// exponential returns exp(at) for a matrix that is negative on its diagonal only,
// by a Taylor series of the shifted matrix and squaring.
func exponential(ctx context.Context, a *mat.Dense, t float64) (*mat.Dense, error) {
	n, _ := a.Dims()
	shift := fastestRate(a)
	positive := sum(a, scaled(shift, identity(n)))
	squarings := max(int(math.Log2(shift+mat.Norm(positive, 1))+math.Log2(min(t, 1e300)))+4, 0)
	h := math.Ldexp(min(t, 1e300), -squarings)
	e := identity(n)
	for k := 12.0; k > 0 && ctx.Err() == nil; k-- {
		e = sum(identity(n), scaled(h/k, dense.Product(positive, e)))
	}
	e = scaled(math.Exp(-shift*h), e)
	for ; squarings > 0 && mat.Sum(e) > 0 && ctx.Err() == nil; squarings-- {
		e = dense.Product(e, e)
	}
	return e, ctx.Err()
}

// fastestRate returns the largest rate of leaving a state of a generator.
func fastestRate(a *mat.Dense) (rate float64) {
	n, _ := a.Dims()
	for i := range n {
		rate = max(rate, -a.At(i, i))
	}
	return rate
}

// alike reports whether two matrices differ by no more than rounding.
func alike(a, b *mat.Dense) bool {
	return a == b || floats.EqualFunc(a.RawMatrix().Data, b.RawMatrix().Data, func(x, y float64) bool { return math.Abs(x-y) <= 5e-16*x })
}

func fromRows(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows), slices.Concat(rows...))
}

func identity(n int) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

func sum(a, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Add(a, b)
	return &m
}

func scaled(factor float64, a mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Scale(factor, a)
	return &m
}

func kronecker(a, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Kronecker(a, b)
	return &m
}

func rowSums(a *mat.Dense) []float64 {
	n, _ := a.Dims()
	sums := make([]float64, n)
	for i := range sums {
		sums[i] = floats.Sum(a.RawRowView(i))
	}
	return sums
}

func rowTimes(row []float64, a *mat.Dense) []float64 {
	out := make([]float64, len(row))
	for i, w := range row {
		floats.AddScaled(out, w, a.RawRowView(i))
	}
	return out
}
