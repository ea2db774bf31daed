package traffic

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// MaxStates is the largest Markov chain that a source holds as a matrix.
const MaxStates = 1024

// rowTolerance lets a matrix printed with six digits be read back.
const rowTolerance = 1e-5

// matrix is a square matrix, by rows.
type matrix [][]float64

func newMatrix(n int) matrix {
	m, cells := make(matrix, n), make([]float64, n*n)
	for i := range m {
		m[i] = cells[i*n : (i+1)*n : (i+1)*n]
	}
	return m
}

func (m matrix) clone() matrix {
	c := newMatrix(len(m))
	for i, row := range m {
		copy(c[i], row)
	}
	return c
}

// balance sets each diagonal entry so that its row sums to zero.
func (m matrix) balance() matrix {
	for i, row := range m {
		row[i] = 0
		row[i] -= floats.Sum(row)
	}
	return m
}

// readMatrix copies a square matrix of finite entries that are not negative,
// except on the diagonal if that is signed.
func readMatrix(name string, rows [][]float64, signedDiagonal bool) (matrix, error) {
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
	return matrix(rows).clone(), nil
}

// readGenerator copies the rate matrix of a chain in continuous time.
func readGenerator(name string, rows [][]float64) (matrix, error) {
	q, err := readMatrix(name, rows, true)
	if err != nil {
		return nil, err
	}
	for i, row := range q {
		if sum := floats.Sum(row); math.Abs(sum) > rowTolerance*math.Abs(row[i]) {
			return nil, fmt.Errorf("row %d of %s sums to %.6g; each row must sum to 0", i, name, sum)
		}
	}
	return q.balance(), nil
}

// readTransitions copies the transition matrix of a chain in discrete time.
func readTransitions(name string, rows [][]float64) (matrix, error) {
	p, err := readMatrix(name, rows, false)
	if err != nil {
		return nil, err
	}
	for i, row := range p {
		sum := floats.Sum(row)
		if math.Abs(sum-1) > rowTolerance {
			return nil, fmt.Errorf("row %d of %s sums to %.6g; each row must sum to 1", i, name, sum)
		}
		floats.Scale(1/sum, row)
	}
	return p, nil
}

// readRates copies one rate for each of n states.
func readRates(rates []float64, n int) ([]float64, error) {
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
