package dist

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/markov"
)

// phaseChain is the absorbing Markov chain behind a [PhaseType].
type phaseChain struct {
	initial []float64
	// moves holds the rates between phases, with zeros on the diagonal; exit the
	// rates of ending; and leave the sum of both for each phase.
	moves       [][]float64
	exit, leave []float64
	absorbing   markov.Absorbing
	transient   *markov.Transient
	// sojourn is the mean time spent in each phase, and jumps the mean number of
	// phases visited.
	sojourn     []float64
	mean, jumps float64
	// start draws the first phase, and next the following one or, last, the end.
	start picker
	next  []picker
}

// newPhaseChain takes no context, since [MaxPhases] keeps it to a millisecond.
func newPhaseChain(initial []float64, moves [][]float64, exit []float64) (*phaseChain, error) {
	c := &phaseChain{initial: slices.Clone(initial), moves: moves, exit: exit, start: newPicker(initial)}
	floats.Scale(1/floats.Sum(initial), c.initial)
	for i, row := range moves {
		c.leave = append(c.leave, floats.Sum(row)+exit[i])
		c.next = append(c.next, newPicker(append(slices.Clone(row), exit[i])))
	}
	rates := dense.FromRows(moves)
	var err error
	c.absorbing, err = markov.NewAbsorbing(context.Background(), rates, exit)
	if err != nil {
		return nil, errors.New("generator has phases that never end; every phase must lead to one whose row sums to less than 0")
	}
	c.transient, err = markov.NewTransient(rates, exit)
	if err != nil {
		return nil, fmt.Errorf("generator: %w", err)
	}
	c.sojourn = c.absorbing.Spent(c.initial)
	c.mean = floats.Sum(c.sojourn)
	c.jumps = floats.Dot(c.sojourn, c.leave)
	return c, check.Positive("the mean", c.mean)
}

// discounted returns the chain that also ends at rate s, whose rewards are Laplace
// transforms. It fails with markov.ErrEndless if -s reaches the decay rate of the tail.
func (c *phaseChain) discounted(ctx context.Context, s float64) (markov.Absorbing, error) {
	exit := slices.Clone(c.exit)
	for i, time := range c.sojourn {
		// A phase that is never visited must not make the transform diverge.
		if time > 0 {
			exit[i] += s
		}
	}
	return markov.NewAbsorbing(ctx, dense.FromRows(c.moves), exit)
}

// advance returns where the mass that starts as from is after time t: in each
// phase, or ended. It gives NaN if t is, or after a cancellation.
func (d PhaseType) advance(from []float64, t float64) (alive []float64, ended float64) {
	alive, ended, err := d.transient.At(d.context(), from, t)
	if err != nil {
		return slices.Repeat([]float64{nan}, len(from)), nan
	}
	return alive, ended
}

func square(n int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, n*n), n))
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
