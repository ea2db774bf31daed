// Package dense holds what the solvers add to gonum's dense matrices: arithmetic
// that returns its result, and products that stop when a context is cancelled.
// One call of gonum's Mul takes most of a second at a thousand rows.
package dense

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// step is the multiplications between two looks at the context, some 10 ms of them.
const step = 1 << 24

// Times returns a·b. Once ctx is cancelled it leaves the product unfinished, so
// a caller must return ctx.Err() with whatever it makes of the result.
func Times(ctx context.Context, a, b *mat.Dense) *mat.Dense {
	rows, _ := a.Dims()
	_, columns := b.Dims()
	product := mat.NewDense(rows, columns, nil)
	TimesInto(ctx, product, a, b)
	return product
}

// TimesInto is [Times] into dst, which has the right shape and is neither a nor b.
func TimesInto(ctx context.Context, dst, a, b *mat.Dense) {
	rows, inner := a.Dims()
	_, columns := b.Dims()
	band := max(1, step/inner/columns)
	if rows*inner*columns <= 1<<12 { // gonum's checks would take longer than the product
		for i := range rows {
			rowTimesInto(dst.RawRowView(i), a.RawRowView(i), b)
		}
		return
	}
	for from := 0; from < rows && ctx.Err() == nil; from += band {
		to := min(from+band, rows)
		Part(dst, from, to, 0, columns).Mul(Part(a, from, to, 0, inner), b)
	}
}

// RowTimes returns row·a.
func RowTimes(row []float64, a *mat.Dense) []float64 {
	_, columns := a.Dims()
	product := make([]float64, columns)
	rowTimesInto(product, row, a)
	return product
}

func rowTimesInto(dst, row []float64, a *mat.Dense) {
	clear(dst)
	for i, weight := range row {
		if weight != 0 {
			floats.AddScaled(dst, weight, a.RawRowView(i))
		}
	}
}

// TimesColumn returns a·column.
func TimesColumn(a *mat.Dense, column []float64) []float64 {
	rows, _ := a.Dims()
	product := make([]float64, rows)
	for i := range product {
		product[i] = floats.Dot(a.RawRowView(i), column)
	}
	return product
}

// FromRows copies rows of one length, at least one, into a matrix.
func FromRows(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// Part returns rows i to k-1 and columns j to l-1 of a, sharing its storage.
func Part(a *mat.Dense, i, k, j, l int) *mat.Dense { return a.Slice(i, k, j, l).(*mat.Dense) }

// Identity returns the identity matrix of n rows.
func Identity(n int) *mat.Dense {
	identity := mat.NewDense(n, n, nil)
	for i := range n {
		identity.Set(i, i, 1)
	}
	return identity
}

// Outer returns column·row.
func Outer(column, row []float64) *mat.Dense {
	product := mat.NewDense(len(column), len(row), nil)
	for i, factor := range column {
		floats.ScaleTo(product.RawRowView(i), factor, row)
	}
	return product
}

// Sum returns a + b.
func Sum(a, b *mat.Dense) *mat.Dense {
	rows, columns := a.Dims()
	sum := mat.NewDense(rows, columns, nil)
	for i := range rows {
		floats.AddTo(sum.RawRowView(i), a.RawRowView(i), b.RawRowView(i))
	}
	return sum
}

// Scaled returns factor·a.
func Scaled(factor float64, a *mat.Dense) *mat.Dense {
	rows, columns := a.Dims()
	scaled := mat.NewDense(rows, columns, nil)
	for i := range rows {
		floats.ScaleTo(scaled.RawRowView(i), factor, a.RawRowView(i))
	}
	return scaled
}

// Kronecker returns a ⊗ b. Gonum's is several times slower on small blocks.
func Kronecker(a, b mat.Matrix) *mat.Dense {
	rows, columns := a.Dims()
	height, width := b.Dims()
	product := mat.NewDense(rows*height, columns*width, nil)
	for i := range rows {
		for j := range columns {
			factor := a.At(i, j)
			for k := 0; k < height && factor != 0; k++ {
				block := product.RawRowView(i*height + k)[j*width:][:width]
				for l := range block {
					block[l] = factor * b.At(k, l)
				}
			}
		}
	}
	return product
}

// RowSums returns the sum of each row.
func RowSums(a *mat.Dense) []float64 {
	rows, _ := a.Dims()
	sums := make([]float64, rows)
	for i := range sums {
		sums[i] = floats.Sum(a.RawRowView(i))
	}
	return sums
}

// NormalizeRows scales each row that is not zero to sum to 1. That keeps rounding
// from building up in a stochastic matrix that is squared many times.
func NormalizeRows(p *mat.Dense) {
	for i, sum := range RowSums(p) {
		if sum > 0 {
			Divide(p.RawRowView(i), sum)
		}
	}
}

// Divide divides values by a divisor, whose reciprocal may overflow.
func Divide(values []float64, divisor float64) {
	for i := range values {
		values[i] /= divisor
	}
}

// Alike reports whether two non-negative matrices of one shape differ, entry by
// entry, by no more than rounding.
func Alike(a, b *mat.Dense) bool {
	if a == b {
		return true
	}
	rows, _ := a.Dims()
	for i := range rows {
		if !floats.EqualFunc(a.RawRowView(i), b.RawRowView(i), func(x, y float64) bool { return math.Abs(x-y) <= 5e-16*x }) {
			return false
		}
	}
	return true
}
