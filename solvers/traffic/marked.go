package traffic

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// markedChain is a Markov chain in discrete time that draws a value, from a law
// of its own, on each transition.
type markedChain struct {
	p     matrix
	pi    []float64
	moves []choice
	laws  [][]dist.Dist // a row of one law serves every transition from its state
}

// newMarkedChain validates the law of each transition that can happen.
func newMarkedChain(transitions [][]float64, name string, laws [][]dist.Dist, valid func(name string, d dist.Dist) error) (markedChain, error) {
	p, err := readTransitions("transitions", transitions)
	if err != nil {
		return markedChain{}, err
	}
	if len(laws) != len(p) {
		return markedChain{}, fmt.Errorf("%s has %d entries; it needs one for each of the %d states", name, len(laws), len(p))
	}
	c := markedChain{p: p, moves: rowChoices(p), laws: cloneRows(laws)}
	for i, row := range laws {
		if len(row) != 1 && len(row) != len(p) {
			return markedChain{}, fmt.Errorf("%s[%d] has %d entries; it needs one for each of the %d states", name, i, len(row), len(p))
		}
		for j, law := range row {
			label := fmt.Sprintf("%s[%d]", name, i)
			if len(row) > 1 {
				label += fmt.Sprintf("[%d]", j)
			}
			if len(row) == 1 || p[i][j] > 0 || law == nil {
				if err := valid(label, law); err != nil {
					return markedChain{}, err
				}
			}
		}
	}
	c.pi, err = numeric.Stationary("transitions", p)
	return c, err
}

// byState turns one law for each state into the rows that a markedChain takes.
func byState(laws []dist.Dist) [][]dist.Dist {
	rows := make([][]dist.Dist, len(laws))
	for i, law := range laws {
		rows[i] = []dist.Dist{law}
	}
	return rows
}

// lawsParam shows the laws as a list if they depend on the state alone.
func (c markedChain) lawsParam(name string) Param {
	var list []dist.Dist
	for _, row := range c.laws {
		if len(row) > 1 {
			return Param{name, c.laws}
		}
		list = append(list, row[0])
	}
	return Param{name, list}
}

// column is the place in laws[i] of the law of the transition from i to j.
func (c markedChain) column(i, j int) int { return min(j, len(c.laws[i])-1) }

func (c markedChain) law(i, j int) dist.Dist { return c.laws[i][c.column(i, j)] }

// each visits the transitions of the stationary chain, with their probabilities.
func (c markedChain) each(visit func(i, j int, probability float64)) {
	for _, i := range recurrent(c.pi) {
		for _, j := range c.moves[i].index {
			visit(i, j, c.pi[i]*c.p[i][j])
		}
	}
}

// moments returns the mean and variance of the value of a transition.
func (c markedChain) moments() (mean, variance float64) {
	c.each(func(i, j int, w float64) { mean += w * c.law(i, j).Mean() })
	c.each(func(i, j int, w float64) {
		d := c.law(i, j)
		variance += w * (d.Variance() + (d.Mean()-mean)*(d.Mean()-mean))
	})
	return mean, variance
}

// deflated returns P - 1π, whose powers are those of P less their limit.
func (c markedChain) deflated() matrix {
	a := c.p.clone()
	for _, row := range a {
		floats.Sub(row, c.pi)
	}
	return a
}

// walk is a realisation of a markedChain.
type walk struct {
	moves  []choice
	values [][]draws
	state  int
	r      *rng.Stream
}

func (c markedChain) walkFrom(state int, r *rng.Stream) *walk {
	w := &walk{c.moves, make([][]draws, len(c.laws)), state, r}
	for i, row := range c.laws {
		for _, law := range row {
			w.values[i] = append(w.values[i], newDraws(law, r))
		}
	}
	return w
}

// Fill writes the values of the next transitions.
func (w *walk) Fill(values []float64) {
	for k := range values {
		row := w.values[w.state]
		w.state = w.moves[w.state].draw(w.r)
		values[k] = row[min(w.state, len(row)-1)].next()
	}
}
