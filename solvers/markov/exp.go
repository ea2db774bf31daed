package markov

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/dense"
)

// Exp returns exp(at) for t ≥ 0, by a Taylor series and squaring.
//
// If only the diagonal of a is negative, a shift makes every term non-negative,
// and small entries keep their relative accuracy (Xue and Ye 2013). The rounding
// error grows with the norm of at. For a generator, [Transient] avoids that.
func Exp(ctx context.Context, a *mat.Dense, t float64) (*mat.Dense, error) {
	n, _ := a.Dims()
	if err := check.First(checkSquare(a, n), check.NonNegative("t", t)); err != nil {
		return nil, err
	}
	shift := diagonalShift(a)
	shifted := dense.Sum(a, dense.Scaled(shift, dense.Identity(n)))
	norm := max(shift, mat.Norm(shifted, 1))
	if !(norm <= math.MaxFloat64) {
		return nil, errors.New("the matrix has an entry that is not finite")
	}
	squarings := int(max(math.Ceil(math.Log2(norm)+math.Log2(t)), 0))
	step := math.Ldexp(t, -squarings)
	e := dense.Scaled(math.Exp(-shift*step), taylor(ctx, dense.Scaled(step, shifted)))
	for ; squarings > 0 && mat.Norm(e, 1) > 0 && ctx.Err() == nil; squarings-- {
		e = dense.Times(ctx, e, e)
	}
	return e, ctx.Err()
}

// diagonalShift returns what must be added to the diagonal of a to leave no
// negative entry, or 0 if there is one off the diagonal.
func diagonalShift(a *mat.Dense) float64 {
	n, _ := a.Dims()
	var shift float64
	for i := range n {
		for j, entry := range a.RawRowView(i) {
			if entry < 0 && i != j {
				return 0
			}
			shift = max(shift, -entry)
		}
	}
	return shift
}

// taylor returns exp(a) for a norm of at most 1. It sums twenty terms as a
// polynomial in a⁴, which takes seven products (Paterson and Stockmeyer 1973).
func taylor(ctx context.Context, a *mat.Dense) *mat.Dense {
	n, _ := a.Dims()
	square := dense.Times(ctx, a, a)
	powers := []*mat.Dense{dense.Identity(n), a, square, dense.Times(ctx, square, a)}
	fourth := dense.Times(ctx, square, square)
	sum := mat.NewDense(n, n, nil)
	for k := 16; ; k -= 4 {
		for j, power := range powers {
			floats.AddScaled(sum.RawMatrix().Data, 1/math.Gamma(float64(k+j+1)), power.RawMatrix().Data)
		}
		if k == 0 {
			return sum
		}
		sum = dense.Times(ctx, sum, fourth)
	}
}
