// Package states solves a small network by listing the states of its Markov chain.
//
// A state tells which jobs are where, in what order, and in which phase of service. The
// law of a sojourn comes from a second chain, which follows one tagged job until it
// leaves (Melamed and Yadin 1984).
package states

import (
	"errors"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/queue"
)

// A Model is a valid network with phase-type laws and Markovian arrivals.
type Model struct {
	Stations []Station
	Classes  []Class
	Hold     bool
}

// A Station has Places, or else if open classes come to it a Cutoff: the number of jobs
// beyond which the chain ignores their arrivals.
type Station struct {
	Servers, Places, Cutoff int
	Discipline              queue.Discipline
}

// A Class is open with the matrices D0 and D1 of its arrivals, or closed with Jobs.
type Class struct {
	D0, D1 [][]float64
	Jobs   int
	// Laws holds the service at each station, and last the thinking. Any may be nil.
	Laws    []*Law
	Enter   []float64
	Routing [][]float64
	// Leave is what each row of Routing lacks of 1.
	Leave []float64
}

// A Law is a phase-type law.
type Law struct {
	// first lists the phases in which it can begin.
	first   []int16
	initial []float64
	moves   [][]float64
	exit    []float64
}

// NewLaw returns the phases of a law, if it has any.
func NewLaw(d dist.Dist) (*Law, bool) {
	phases, ok := dist.AsPhaseType(d)
	if !ok {
		return nil, false
	}
	law := &Law{initial: phases.Initial(), moves: phases.Generator(), exit: phases.Exit()}
	total := 0.0
	for phase, p := range law.initial {
		if p > 0 {
			law.first = append(law.first, int16(phase))
			total += p
		}
	}
	return law, total > 1-1e-9
}

// ErrTooMany reports a chain beyond the given number of states.
var ErrTooMany = errors.New("the chain has too many states")

// DeadlockError reports stations that can all be full and hold jobs for each other.
type DeadlockError struct{ Stations []int }

func (e DeadlockError) Error() string {
	return fmt.Sprint("a deadlock among the stations ", e.Stations)
}
