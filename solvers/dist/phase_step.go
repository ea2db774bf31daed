package dist

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/internal/lazy"
)

// keptEntries bounds the matrices that one law keeps, to 8 MiB.
const keptEntries = 1 << 20

// phaseStep is the transition matrix of a [phaseChain] over some time, with the
// end as its last state. Steps are kept, so that a probability of a stiff law
// costs products of vectors only.
type phaseStep struct {
	moves *mat.Dense
	// final says that all the mass has ended.
	final   bool
	doubled func() *phaseStep
}

// shortStep is the time of the first step: a power of 2, of at most one tick.
func (c *phaseChain) shortStep() float64 {
	_, exponent := math.Frexp(slices.Max(c.leave))
	return math.Ldexp(1, -exponent)
}

func (c *phaseChain) firstStep() *phaseStep {
	n := len(c.exit)
	moves := mat.NewDense(n+1, n+1, nil)
	for i := range n {
		start := make([]float64, n+1)
		start[i] = 1
		moves.SetRow(i, c.uniformize(start, slices.Max(c.leave)*c.shortStep(), 0))
	}
	moves.Set(n, n, 1)
	return newPhaseStep(moves, keptEntries)
}

// newPhaseStep keeps the steps that follow while they fit in room.
func newPhaseStep(moves *mat.Dense, room int) *phaseStep {
	size, _ := moves.Dims()
	var left float64
	for i := range size - 1 {
		// Restoring each row's sum keeps rounding from doubling at every step.
		row := moves.RawRowView(i)
		floats.Scale(1/floats.Sum(row), row)
		left += floats.Sum(row[:size-1])
	}
	s := &phaseStep{moves: moves, final: left == 0}
	s.doubled = func() *phaseStep { return newPhaseStep(dense.Product(moves, moves), room-size*size) }
	if room > 0 {
		s.doubled = lazy.Value(s.doubled)
	}
	return s
}
