package chain

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
)

// Marked is a Markov chain in discrete time that draws a value, from a law
// of its own, on each transition.
type Marked struct {
	P     Matrix
	Pi    []float64
	Laws  [][]dist.Dist // a row of one law serves every transition from its state
	moves []Choice
}

// NewMarked validates the law of each transition that can happen.
func NewMarked(transitions [][]float64, name string, laws [][]dist.Dist, valid func(string, dist.Dist) error) (Marked, error) {
	p, err := readTransitions("transitions", transitions)
	if err != nil {
		return Marked{}, err
	}
	if len(laws) != len(p) {
		return Marked{}, fmt.Errorf("%s has %d entries; it needs one for each of the %d states", name, len(laws), len(p))
	}
	c := Marked{P: p, moves: RowChoices(p)}
	for i, row := range laws {
		c.Laws = append(c.Laws, slices.Clone(row))
		if len(row) != 1 && len(row) != len(p) {
			return Marked{}, fmt.Errorf("%s[%d] has %d entries; it needs one for each of the %d states", name, i, len(row), len(p))
		}
		for j, law := range row {
			label := fmt.Sprintf("%s[%d]", name, i)
			if len(row) > 1 {
				label += fmt.Sprintf("[%d]", j)
			}
			if len(row) == 1 || p[i][j] > 0 || law == nil {
				if err := valid(label, law); err != nil {
					return Marked{}, err
				}
			}
		}
	}
	c.Pi, err = p.Stationary("transitions")
	return c, err
}

// ByState turns one law for each state into the rows that a Marked takes.
func ByState(laws []dist.Dist) [][]dist.Dist {
	rows := make([][]dist.Dist, len(laws))
	for i, law := range laws {
		rows[i] = []dist.Dist{law}
	}
	return rows
}

// Column is the place in Laws[i] of the law of the transition from i to j.
func (c Marked) Column(i, j int) int { return min(j, len(c.Laws[i])-1) }

// Law returns that of the transition from i to j.
func (c Marked) Law(i, j int) dist.Dist { return c.Laws[i][c.Column(i, j)] }

// Each visits the transitions of the stationary chain, with their probabilities.
func (c Marked) Each(visit func(i, j int, probability float64)) {
	for _, i := range recurrent(c.Pi) {
		for _, j := range c.moves[i].index {
			visit(i, j, c.Pi[i]*c.P[i][j])
		}
	}
}

// Moments returns the mean and variance of the value of a transition.
func (c Marked) Moments() (mean, variance float64) {
	c.Each(func(i, j int, w float64) { mean += w * c.Law(i, j).Mean() })
	c.Each(func(i, j int, w float64) {
		d := c.Law(i, j)
		variance += w * (d.Variance() + (d.Mean()-mean)*(d.Mean()-mean))
	})
	return mean, variance
}

// deflated returns P - 1π, whose powers are those of P less their limit.
func (c Marked) deflated() Matrix {
	a := c.P.Clone()
	for _, row := range a {
		floats.Sub(row, c.Pi)
	}
	return a
}
