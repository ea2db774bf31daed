package markov

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Stationary returns the stationary law of a chain, by the elimination of
// Grassmann, Taksar and Heyman (1985). States that the chain leaves for good get
// 0. Errors call the matrix by the given name.
func Stationary(ctx context.Context, name string, rates *mat.Dense) ([]float64, error) {
	n, _ := rates.Dims()
	if err := checkSquare(rates, n); err != nil {
		return nil, err
	}
	root, stray := recurrentState(n, func(j int, visit func(i int)) {
		for i := range n {
			if rates.At(i, j) > 0 {
				visit(i)
			}
		}
	})
	if stray >= 0 {
		return nil, fmt.Errorf("%s has no single stationary state: states %d and %d cannot reach each other",
			name, min(root, stray), max(root, stray))
	}
	// Every state leads to the root, so with the root last no other pivot is zero.
	last := n - 1
	exit := make([]float64, n)
	exit[last] = 1
	f, err := eliminate(ctx, swapped(rates, root, last), exit, bySum)
	if errors.Is(err, ErrEndless) {
		return nil, beyondFloats(name)
	}
	if err != nil {
		return nil, err
	}
	// Once state i has its probability, pi[:i] gains its flow into the earlier states.
	pi := make([]float64, n)
	pi[last] = 1
	for i := last; i >= 0; i-- {
		row := f.lu.RawRowView(i)
		if i < last {
			// The probabilities so far keep a sum of 1, so that none overflows.
			inflow := pi[i]
			floats.Scale(row[i]/(row[i]+inflow), pi)
			pi[i] = inflow / (row[i] + inflow)
		}
		floats.AddScaled(pi[:i], pi[i], row[:i])
	}
	pi[root], pi[last] = pi[last], pi[root]
	if floats.HasNaN(pi) {
		return nil, beyondFloats(name)
	}
	return pi, nil
}

func beyondFloats(name string) error {
	return fmt.Errorf("the entries of %s differ by more than the range of a float", name)
}

// swapped returns the rates with states i and j in each other's place.
func swapped(rates *mat.Dense, i, j int) *mat.Dense {
	a := mat.DenseCopyOf(rates)
	a.SetRow(i, rates.RawRowView(j))
	a.SetRow(j, rates.RawRowView(i))
	n, _ := a.Dims()
	for k := range n {
		row := a.RawRowView(k)
		row[i], row[j] = row[j], row[i]
	}
	return a
}

// recurrentState returns a state that the chain keeps coming back to, and a state
// that cannot reach it, or -1. sources visits the states that move to state j.
func recurrentState(n int, sources func(j int, visit func(i int))) (root, stray int) {
	seen := make([]bool, n)
	var pending []int
	visit := func(i int) {
		if !seen[i] {
			seen[i] = true
			pending = append(pending, i)
		}
	}
	markAncestors := func(j int) {
		visit(j)
		for len(pending) > 0 {
			next := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			sources(next, visit)
		}
	}
	// The last state to start a search reaches none of the earlier starts.
	for j := range n {
		if !seen[j] {
			root = j
			markAncestors(j)
		}
	}
	clear(seen)
	markAncestors(root)
	return root, slices.Index(seen, false)
}
