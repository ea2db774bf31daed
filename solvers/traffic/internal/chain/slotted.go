package chain

import (
	"context"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
)

// Slotted is the second-order theory of the values that a [Marked] chain draws, one
// a slot. Their covariance at lag k ≥ 1 is left · (P - 1π)^(k-1) · right.
type Slotted struct {
	// Mean and Variance are those of one value.
	Mean, Variance float64
	chain          Marked
	left, right    []float64
}

// NewSlotted returns the theory of c.
func NewSlotted(c Marked) Slotted {
	s := Slotted{chain: c, left: make([]float64, len(c.P)), right: make([]float64, len(c.P))}
	s.Mean, s.Variance = c.Moments()
	c.Each(func(i, j int, probability float64) {
		excess := c.Law(i, j).Mean() - s.Mean
		s.left[j] += probability * excess
		s.right[i] += c.P[i][j] * excess
	})
	return s
}

// SumVariance returns the variance of the sum of n values. Once ctx is cancelled it means nothing.
func (s Slotted) SumVariance(ctx context.Context, n int) float64 {
	_, _, twice := s.powerSums(ctx, n, s.right)
	return max(0, float64(n)*s.Variance+2*floats.Dot(s.left, twice))
}

// Covariance returns that of two sums of width values each, lag ≥ 1 widths apart.
func (s Slotted) Covariance(ctx context.Context, lag, width int) (float64, error) {
	v, _, _ := s.powerSums(ctx, (lag-1)*width, s.right)
	_, v, _ = s.powerSums(ctx, width, v)
	_, v, _ = s.powerSums(ctx, width, v)
	return floats.Dot(s.left, v), ctx.Err()
}

// Density returns Σ γ(k) exp(-iωk) over all lags, or reports that the chain is
// periodic and has a line at ω.
func (s Slotted) Density(ctx context.Context, omega float64) (density float64, line bool, err error) {
	x, err := resolvent(ctx, cmplx.Rect(1, omega), s.chain.deflated(), s.right)
	if err != nil {
		return 0, false, err
	}
	density = s.Variance
	pole := 1e13 * floats.Norm(s.right, 1)
	for i, l := range s.left {
		if omega > 0 && cmplx.Abs(x[i]) > pole {
			return 0, true, nil
		}
		density += 2 * l * real(x[i])
	}
	return density, false, nil
}

// powerSums returns A^n v, Σ A^k v and Σ (n-1-k) A^k v over k < n, for
// A = P - 1π, from a power of a bordered matrix. Once ctx is cancelled they mean nothing.
func (s Slotted) powerSums(ctx context.Context, n int, v []float64) (power, once, twice []float64) {
	size := len(v)
	b := mat.NewDense(size+2, size+2, nil)
	for i, row := range s.chain.deflated() {
		b.SetRow(i, append(row, v[i], 0))
	}
	b.Set(size, size, 1)
	b.Set(size, size+1, 1)
	b.Set(size+1, size+1, 1)
	// The power acts on three columns: v itself, and the two of the border.
	columns := mat.NewDense(size+2, 3, nil)
	columns.SetCol(0, append(slices.Clone(v), 0, 0))
	columns.Set(size, 1, 1)
	columns.Set(size+1, 2, 1)
	// Squaring pays only while many steps remain.
	for ; n > max(size/16, 2); n /= 2 {
		if n%2 == 1 {
			columns = dense.Times(ctx, b, columns)
		}
		b = dense.Times(ctx, b, b)
	}
	for range n {
		columns = dense.Times(ctx, b, columns)
	}
	return mat.Col(nil, 0, columns)[:size], mat.Col(nil, 1, columns)[:size], mat.Col(nil, 2, columns)[:size]
}
