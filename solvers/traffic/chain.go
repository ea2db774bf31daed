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

// stationary returns the stationary law of a chain from the entries off the
// diagonal of its generator or transition matrix. The elimination of Grassmann,
// Taksar and Heyman never subtracts, so rare states keep their relative accuracy.
func stationary(name string, q matrix) ([]float64, error) {
	n := len(q)
	root, stray := recurrentState(q)
	if stray >= 0 {
		return nil, fmt.Errorf("%s has no single stationary state: states %d and %d cannot reach each other", name, min(root, stray), max(root, stray))
	}
	a := q.clone()
	a[0], a[root] = a[root], a[0]
	for _, row := range a {
		row[0], row[root] = row[root], row[0]
	}
	for k := n - 1; k > 0; k-- {
		out := floats.Sum(a[k][:k])
		for _, row := range a[:k] {
			if row[k] != 0 {
				row[k] /= out
				floats.AddScaled(row[:k], row[k], a[k][:k])
			}
		}
	}
	pi := make([]float64, n)
	pi[0] = 1
	for k := 1; k < n; k++ {
		for i := range k {
			pi[k] += pi[i] * a[i][k]
		}
		floats.Scale(1/(1+pi[k]), pi[:k+1])
	}
	pi[0], pi[root] = pi[root], pi[0]
	if floats.HasNaN(pi) {
		return nil, fmt.Errorf("the entries of %s differ by more than the range of a float", name)
	}
	return pi, nil
}

// recurrentState returns a state that the chain keeps coming back to, and a
// state that cannot reach it, or -1.
func recurrentState(q matrix) (root, stray int) {
	seen := make([]bool, len(q))
	var markAncestors func(j int)
	markAncestors = func(j int) {
		seen[j] = true
		for i, row := range q {
			if !seen[i] && row[j] > 0 {
				markAncestors(i)
			}
		}
	}
	// The last state to start a search reaches none of the earlier starts.
	for j := range q {
		if !seen[j] {
			root = j
			markAncestors(j)
		}
	}
	clear(seen)
	markAncestors(root)
	return root, slices.Index(seen, false)
}
