package dist

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/lazy"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// phaseChain is the absorbing Markov chain behind a [PhaseType].
type phaseChain struct {
	initial []float64
	// moves holds the rates between phases, with zeros on the diagonal; exit the
	// rates of ending; and leave the sum of both for each phase.
	moves       [][]float64
	exit, leave []float64
	// occupation factors the negated generator.
	occupation factors
	// sojourn is the mean time spent in each phase, and jumps the mean number of
	// phases visited.
	sojourn     []float64
	mean, jumps float64
	// start draws the first phase, and next the following one or, last, the end.
	start picker
	next  []picker
	// steps starts the transition matrices over ever longer times.
	steps func() *phaseStep
}

func newPhaseChain(initial []float64, moves [][]float64, exit []float64) (*phaseChain, error) {
	n := len(initial)
	c := &phaseChain{initial: slices.Clone(initial), moves: moves, exit: exit, start: newPicker(initial)}
	c.steps = lazy.Value(c.firstStep)
	floats.Scale(1/floats.Sum(initial), c.initial)
	for i, row := range moves {
		c.leave = append(c.leave, floats.Sum(row)+exit[i])
		c.next = append(c.next, newPicker(append(slices.Clone(row), exit[i])))
	}
	c.sojourn = make([]float64, n)
	var ok bool
	if c.occupation, ok = c.factor(0); !ok {
		return nil, errors.New("generator has phases that never end; every phase must lead to one whose row sums to less than 0")
	}
	for j := range c.sojourn {
		column := make([]float64, n)
		column[j] = 1
		c.occupation.solve(column)
		c.sojourn[j] = floats.Dot(c.initial, column)
	}
	c.mean, c.jumps = floats.Sum(c.sojourn), floats.Dot(c.sojourn, c.leave)
	return c, check.Positive("the mean", c.mean)
}

// factors holds the LU factors of sI - generator, with the signs off the
// diagonal dropped.
type factors [][]float64

// factor eliminates in the manner of Grassmann, Taksar and Heyman: each pivot
// is a sum of rates and never a difference. It fails if s is at or beyond the
// decay rate of the tail.
func (c *phaseChain) factor(s float64) (lu factors, ok bool) {
	lu = square(len(c.exit))
	loss := slices.Clone(c.exit)
	for i, row := range c.moves {
		copy(lu[i], row)
		// A phase that is never visited must not make the transform diverge.
		if c.sojourn[i] > 0 {
			loss[i] += s
		}
	}
	for k, pivot := range lu {
		if pivot[k] = loss[k] + floats.Sum(pivot[k+1:]); !(pivot[k] > 0) {
			return nil, false
		}
		for i := k + 1; i < len(lu); i++ {
			if row := lu[i]; row[k] != 0 {
				row[k] /= pivot[k]
				floats.AddScaled(row[k+1:], row[k], pivot[k+1:])
				loss[i] += row[k] * loss[k]
			}
		}
	}
	return lu, true
}

// solve replaces b by (sI - generator)⁻¹ b.
func (lu factors) solve(b []float64) {
	for i, row := range lu {
		b[i] += floats.Dot(row[:i], b[:i])
	}
	for i, row := range slices.Backward(lu) {
		b[i] = (b[i] + floats.Dot(row[i+1:], b[i+1:])) / row[i]
	}
}

// advance returns where the mass that starts as from is after time t: in each
// phase, or ended. Gonum's matrix exponential is accurate only relative to its
// largest entry, and loses the tails.
func (c *phaseChain) advance(from []float64, t float64) (alive []float64, ended float64) {
	n := len(from)
	rate := slices.Max(c.leave)
	switch ticks := rate * t; {
	case math.IsNaN(t):
		return slices.Repeat([]float64{nan}, n), nan
	case t == inf:
		return make([]float64, n), floats.Sum(from)
	case ticks <= 30*float64(n):
		v := c.uniformize(append(slices.Clone(from), 0), ticks, n)
		return v[:n], v[n]
	}
	// The binary digits of t say which of the doubled steps to take.
	span := c.shortStep()
	v, next := append(slices.Clone(from), 0), make([]float64, n+1)
	if steps := t / span; steps < 1<<53 {
		v = c.uniformize(v, rate*span*(steps-math.Floor(steps)), 0)
	}
	for step := c.steps(); ; step, span = step.doubled(), 2*span {
		if step.final {
			return make([]float64, n), floats.Sum(from)
		}
		steps := t / span
		if steps < 1<<53 && uint64(steps)%2 == 1 {
			clear(next)
			for i, mass := range v {
				floats.AddScaled(next, mass, step.moves.RawRowView(i))
			}
			v, next = next, v
		}
		if steps < 2 {
			return v[:n], v[n]
		}
	}
}

// uniformize runs the chain from v, whose last entry is the ended mass, for a
// Poisson number of ticks at the fastest rate. It takes extra more ticks than
// the Poisson weights ask for, so that the rare long paths count.
func (c *phaseChain) uniformize(v []float64, ticks float64, extra int) []float64 {
	n, rate := len(c.exit), slices.Max(c.leave)
	sum, next := make([]float64, n+1), make([]float64, n+1)
	for k := range int(ticks+9*math.Sqrt(ticks)) + 14 + extra {
		if k%64 == 0 {
			job.Checkpoint()
		}
		floats.AddScaled(sum, math.Exp(numeric.LogPoisson(float64(k), ticks)), v)
		clear(next)
		next[n] = v[n]
		for i, mass := range v[:n] {
			if mass != 0 {
				floats.AddScaled(next[:n], mass/rate, c.moves[i])
				next[i] += mass * (1 - c.leave[i]/rate)
				next[n] += mass * (c.exit[i] / rate)
			}
		}
		v, next = next, v
	}
	return sum
}

func square(n int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, n*n), n))
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
