package queue

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/dense"
)

// crew is identical servers with a phase-type service. Its state says how many of
// the busy ones are in each phase, which takes far fewer states than following each
// server (Ramaswami and Lucantoni 1985).
type crew struct {
	initial, exit []float64
	generator     *mat.Dense
}

func newCrew(service dist.PhaseType) crew {
	return crew{service.Initial(), service.Exit(), dense.FromRows(service.Generator())}
}

// ways returns the number of ways to put the busy servers into the phases.
func ways(busy, phases int) float64 {
	count := 1.0
	for i := 1; i <= min(busy, phases-1); i++ {
		count = count * float64(max(busy, phases-1)+i) / float64(i)
	}
	return count
}

func (c crew) size(busy int) int { return int(ways(busy, len(c.exit))) }

// number returns the place of a state among those with as many busy servers, by
// the combinatorial number system.
func number(counts []int) int {
	var place float64
	busy := 0
	for i, count := range counts[:len(counts)-1] {
		busy += count
		if busy > 0 {
			place += ways(busy-1, i+2)
		}
	}
	return int(place)
}

// rates returns a matrix from the states with busy servers to those with after.
// moves calls add for each move out of a state, with the phases that lose and gain a
// server, or -1.
func (c crew) rates(busy, after int, moves func(counts []int, add func(from, to int, rate float64))) *mat.Dense {
	m := mat.NewDense(c.size(busy), c.size(after), nil)
	counts := make([]int, len(c.exit))
	add := func(from, to int, rate float64) {
		if rate == 0 {
			return
		}
		next := slices.Clone(counts)
		if from >= 0 {
			next[from]--
		}
		if to >= 0 {
			next[to]++
		}
		m.RawRowView(number(counts))[number(next)] += rate
	}
	var fill func(phase, left int)
	fill = func(phase, left int) {
		if phase == len(counts)-1 {
			counts[phase] = left
			moves(counts, add)
			return
		}
		for counts[phase] = 0; counts[phase] <= left; counts[phase]++ {
			fill(phase+1, left-counts[phase])
		}
	}
	fill(0, busy)
	return m
}

// within returns the rates at which services change their phase, with a diagonal of 0.
func (c crew) within(busy int) *mat.Dense {
	return c.rates(busy, busy, func(counts []int, add func(int, int, float64)) {
		for from, count := range counts {
			for to, rate := range c.generator.RawRowView(from) {
				if to != from {
					add(from, to, float64(count)*rate)
				}
			}
		}
	})
}

// starting returns the chances of the states after one more server starts.
func (c crew) starting(busy int) *mat.Dense {
	return c.rates(busy, busy+1, func(_ []int, add func(int, int, float64)) {
		for to, chance := range c.initial {
			add(-1, to, chance)
		}
	})
}

// finishing returns the rates at which a server falls idle.
func (c crew) finishing(busy int) *mat.Dense {
	return c.rates(busy, busy-1, func(counts []int, add func(int, int, float64)) {
		for from, count := range counts {
			add(from, -1, float64(count)*c.exit[from])
		}
	})
}

// restarting returns the rates at which a server finishes and starts again at once.
func (c crew) restarting(busy int) *mat.Dense {
	return c.rates(busy, busy, func(counts []int, add func(int, int, float64)) {
		for from, count := range counts {
			for to, chance := range c.initial {
				add(from, to, float64(count)*c.exit[from]*chance)
			}
		}
	})
}
