package numeric

import (
	"math/cmplx"

	"github.com/tscript/tscript/solvers/job"
)

// SolveComplex solves n linear equations whose right side is column n of entry,
// by elimination with partial pivoting. gonum factorises real matrices only.
func SolveComplex(n int, entry func(i, j int) complex128) []complex128 {
	rows := make([][]complex128, n)
	for i := range rows {
		rows[i] = make([]complex128, n+1)
		for j := range rows[i] {
			rows[i][j] = entry(i, j)
		}
	}
	for k := range n {
		if k%8 == 7 {
			job.Checkpoint()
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
	return x
}
