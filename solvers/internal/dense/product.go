package dense

import (
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/job"
)

// Product returns a·b.
func Product(a, b mat.Matrix) *mat.Dense {
	rows, _ := a.Dims()
	_, columns := b.Dims()
	p := mat.NewDense(rows, columns, nil)
	Mul(p, a, b)
	return p
}

// Mul sets dst to a·b. It must have the right shape, and be neither a nor b.
func Mul(dst *mat.Dense, a, b mat.Matrix) {
	rows, inner := a.Dims()
	_, columns := b.Dims()
	band := max(1, step/inner/columns)
	if job.Checkpoint(); band >= rows {
		dst.Mul(a, b)
		return
	}
	left, ok := a.(*mat.Dense)
	if !ok {
		left = mat.DenseCopyOf(a)
	}
	for from := 0; from < rows; from += band {
		job.Checkpoint()
		to := min(from+band, rows)
		dst.Slice(from, to, 0, columns).(*mat.Dense).Mul(left.Slice(from, to, 0, inner), b)
	}
}
