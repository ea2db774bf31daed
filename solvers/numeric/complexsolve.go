package numeric

import (
	"context"
	"math/cmplx"
)

// SolveComplex solves n linear equations whose right side is column n of entry,
// by elimination with partial pivoting. gonum factorises real matrices only.
func SolveComplex(n int, entry func(i, j int) complex128) []complex128 {
	x, _ := SolveComplexContext(context.Background(), n, entry) // only a cancellation fails
	return x
}

// SolveComplexContext is [SolveComplex] that stops when ctx is cancelled.
func SolveComplexContext(ctx context.Context, n int, entry func(i, j int) complex128) ([]complex128, error) {
	rows := make([][]complex128, n)
	for i := range rows {
		rows[i] = make([]complex128, n+1)
		for j := range rows[i] {
			rows[i][j] = entry(i, j)
		}
	}
	for k := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i := k + 1; i < n; i++ {
			if cmplx.Abs(rows[i][k]) > cmplx.Abs(rows[k][k]) {
				rows[i], rows[k] = rows[k], rows[i]
			}
		}
		for _, row := range rows[k+1:] {
			if row[k] == 0 {
				continue
			}
			factor := row[k] / rows[k][k]
			for j := k + 1; j <= n; j++ {
				row[j] -= factor * rows[k][j]
			}
		}
	}
	x := make([]complex128, n)
	for i := n - 1; i >= 0; i-- {
		sum := rows[i][n]
		for j := i + 1; j < n; j++ {
			sum -= rows[i][j] * x[j]
		}
		x[i] = sum / rows[i][i]
	}
	return x, nil
}
