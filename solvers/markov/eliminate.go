package markov

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
)

// ErrEndless reports that a chain which should end may go on for ever.
var ErrEndless = errors.New("some states of the chain never lead to its end")

// factors is a chain after Gaussian elimination. Row i describes state i with the
// earlier states censored, that is, watched only while it is in state i or later.
type factors struct {
	// lu holds, left of its diagonal, the rate into each earlier state at the time
	// of that state's elimination; on it the pivot, which is the rate of leaving;
	// and right of it the chance that each later state comes next.
	lu *mat.Dense
	// Row i is zero from column ends[i] on, which makes a banded chain cheap.
	ends []int
}

// censored holds the rates out of a state once the earlier ones are censored: to
// each later state, out of the chain, and back to itself.
type censored struct {
	onward        []float64
	exit, returns float64
}

// A pivotRule returns the rate of leaving a state.
type pivotRule func(s *censored) float64

// bySum is the rule of Grassmann, Taksar and Heyman (1985). It adds up the ways
// of leaving, where Gauss would subtract the returns from the diagonal.
func bySum(s *censored) float64 { return s.exit + floats.Sum(s.onward) }

// eliminate factors a copy of rates. It fails with [ErrEndless] at the first
// pivot that is not positive.
func eliminate(ctx context.Context, rates *mat.Dense, exit []float64, rule pivotRule) (factors, error) {
	n := len(exit)
	f := factors{lu: dense.Scaled(1, rates), ends: make([]int, n)}
	exit = slices.Clone(exit)
	var state censored
	for i := range n {
		if err := ctx.Err(); err != nil {
			return factors{}, err
		}
		row := f.lu.RawRowView(i)
		for k := range i {
			if row[k] != 0 {
				floats.AddScaled(row[k+1:f.ends[k]], row[k], f.onward(k))
				exit[i] += row[k] * exit[k]
			}
		}
		f.ends[i] = n
		for f.ends[i] > i+1 && row[f.ends[i]-1] == 0 {
			f.ends[i]--
		}
		state = censored{onward: f.onward(i), exit: exit[i], returns: row[i]}
		pivot := rule(&state)
		if !(pivot > 0) {
			return factors{}, ErrEndless
		}
		row[i] = pivot
		dense.Divide(state.onward, pivot)
		exit[i] = state.exit / pivot
	}
	return f, nil
}

// onward returns the chances that state i is followed by i+1, i+2 and so on.
func (f factors) onward(i int) []float64 { return f.lu.RawRowView(i)[i+1 : f.ends[i]] }

// earnings replaces each column of b, a reward per unit of time in each state,
// by the reward until the end from each state.
func (f factors) earnings(ctx context.Context, b *mat.Dense) error {
	for i := range f.ends {
		if err := ctx.Err(); err != nil {
			return err
		}
		row, earned := f.lu.RawRowView(i), b.RawRowView(i)
		for k, rate := range row[:i] {
			if rate != 0 {
				floats.AddScaled(earned, rate, b.RawRowView(k))
			}
		}
		dense.Divide(earned, row[i])
	}
	for i := range slices.Backward(f.ends) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for j, chance := range f.onward(i) {
			if chance != 0 {
				floats.AddScaled(b.RawRowView(i), chance, b.RawRowView(i+1+j))
			}
		}
	}
	return nil
}
