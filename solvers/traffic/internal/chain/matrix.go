// Package chain holds what the sources that a Markov chain drives have in common:
// their matrices, superposition, covariances, effective bandwidths and walks.
package chain

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/markov"
)

// MaxStates is the largest Markov chain that a source holds as a matrix.
const MaxStates = 1024

// RowTolerance lets a matrix printed with six digits be read back.
const RowTolerance = 1e-5

// Matrix is a square matrix, by rows.
type Matrix [][]float64

// NewMatrix returns n rows of n zeros.
func NewMatrix(n int) Matrix {
	m, cells := make(Matrix, n), make([]float64, n*n)
	for i := range m {
		m[i] = cells[i*n : (i+1)*n : (i+1)*n]
	}
	return m
}

// Clone returns a copy of m.
func (m Matrix) Clone() Matrix {
	c := NewMatrix(len(m))
	for i, row := range m {
		copy(c[i], row)
	}
	return c
}

// Balance sets each diagonal entry so that its row sums to zero.
func (m Matrix) Balance() Matrix {
	for i, row := range m {
		row[i] = 0
		row[i] -= floats.Sum(row)
	}
	return m
}

// ReadMatrix copies a square matrix of finite entries that are not negative,
// except on the diagonal if that is signed.
func ReadMatrix(name string, rows [][]float64, signedDiagonal bool) (Matrix, error) {
	if len(rows) < 1 || len(rows) > MaxStates {
		return nil, fmt.Errorf("%s has %d rows; it must have from 1 to %d", name, len(rows), MaxStates)
	}
	for i, row := range rows {
		if len(row) != len(rows) {
			return nil, fmt.Errorf("%s must be square, but it has %d rows and row %d has %d entries", name, len(rows), i, len(row))
		}
		for j, v := range row {
			if !(math.Abs(v) <= 1e300) {
				return nil, fmt.Errorf("%s[%d][%d] is %g; it must be finite", name, i, j, v)
			}
			if v < 0 && (i != j || !signedDiagonal) {
				return nil, fmt.Errorf("%s[%d][%d] is %g; it must not be negative", name, i, j, v)
			}
		}
	}
	return Matrix(rows).Clone(), nil
}

// ReadGenerator copies the rate matrix of a chain in continuous time.
func ReadGenerator(name string, rows [][]float64) (Matrix, error) {
	q, err := ReadMatrix(name, rows, true)
	if err != nil {
		return nil, err
	}
	for i, row := range q {
		sum := floats.Sum(row)
		if math.Abs(sum) > RowTolerance*math.Abs(row[i]) {
			return nil, fmt.Errorf("row %d of %s sums to %.6g; each row must sum to 0", i, name, sum)
		}
	}
	return q.Balance(), nil
}

// Stationary returns the stationary law of rates or transitions, which an error
// calls name. [MaxStates] keeps it to a fraction of a second, so that the
// constructors of sources need no context.
func (m Matrix) Stationary(name string) ([]float64, error) {
	return markov.Stationary(context.Background(), name, dense.FromRows(m))
}

// readTransitions copies the transition matrix of a chain in discrete time.
func readTransitions(name string, rows [][]float64) (Matrix, error) {
	p, err := ReadMatrix(name, rows, false)
	if err != nil {
		return nil, err
	}
	for i, row := range p {
		sum := floats.Sum(row)
		if math.Abs(sum-1) > RowTolerance {
			return nil, fmt.Errorf("row %d of %s sums to %.6g; each row must sum to 1", i, name, sum)
		}
		floats.Scale(1/sum, row)
	}
	return p, nil
}

// ReadRates copies one rate for each of n states.
func ReadRates(rates []float64, n int) ([]float64, error) {
	if len(rates) != n {
		return nil, fmt.Errorf("rates has %d entries; it needs one for each of the %d states", len(rates), n)
	}
	for i, v := range rates {
		if !(v >= 0 && v <= 1e300) {
			return nil, fmt.Errorf("rates[%d] is %g; it must be finite and not negative", i, v)
		}
	}
	return slices.Clone(rates), nil
}
