package numeric

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
)

// Stationary returns the stationary law of a chain from the entries off the
// diagonal of its generator or transition matrix. The elimination of Grassmann,
// Taksar and Heyman never subtracts, so rare states keep their relative accuracy.
// Errors call the matrix by the given name.
func Stationary(name string, q [][]float64) ([]float64, error) {
	n := len(q)
	root, stray := recurrentState(q)
	if stray >= 0 {
		return nil, fmt.Errorf("%s has no single stationary state: states %d and %d cannot reach each other", name, min(root, stray), max(root, stray))
	}
	a := make([][]float64, n)
	for i, row := range q {
		a[i] = slices.Clone(row)
	}
	a[0], a[root] = a[root], a[0]
	for _, row := range a {
		row[0], row[root] = row[root], row[0]
	}
	for k := n - 1; k > 0; k-- {
		job.Checkpoint()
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
func recurrentState(q [][]float64) (root, stray int) {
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
