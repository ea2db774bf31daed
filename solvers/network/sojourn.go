package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/network/internal/states"
	"github.com/tscript/tscript/solvers/queue"
)

// A tail gives the chance that a sojourn exceeds t.
type tail = func(ctx context.Context, t float64) (float64, error)

// sojourns finds the law of each class's sojourn when it is first asked for.
type sojourns struct {
	plan Plan

	mu sync.Mutex
	// solution is that of the network's chain, or nil until it is needed.
	solution *states.Solution
	tails    map[int]tail
}

func (s *sojourns) tail(ctx context.Context, class int) (tail, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.tails[class] != nil {
		return s.tails[class], nil
	}
	found, err := s.find(ctx, class)
	if errors.Is(err, ErrNoFormula) || errors.Is(err, states.ErrTooMany) {
		found = func(context.Context, float64) (float64, error) {
			return 0, fmt.Errorf("the law of the sojourn of class %q has no formula, and no chain of a size that can be solved; %w",
				s.plan.Classes[class].Name, ErrNoFormula)
		}
	} else if err != nil {
		return nil, err
	}
	if s.tails == nil {
		s.tails = map[int]tail{}
	}
	s.tails[class] = found
	return found, nil
}

func (s *sojourns) find(ctx context.Context, class int) (found tail, err error) {
	stays, ok := s.plan.independentStays(class)
	if ok {
		return s.plan.tailOfSum(class, stays)
	}
	if s.solution == nil {
		s.solution, err = s.plan.solveChain(ctx, quickStates)
		if err != nil {
			return nil, err
		}
	}
	tagged, err := s.solution.Sojourn(ctx, class, mostStates)
	if err != nil {
		return nil, err
	}
	return tagged.Tail(ctx)
}

// A stay is a visit to an M/M/c or M/G/∞ queue: with some chance an exponential wait, and then a service.
type stay struct {
	waitChance, waitRate float64
	service              dist.PhaseType
}

// independentStays returns the stays of a class by station, if they are independent. They
// are so in an open product-form network wherever no job can be overtaken, nor its effects
// (Reich 1957, Walrand and Varaiya 1980). Only the first and the last queue of a path may
// have several servers (Burke 1969).
func (p Plan) independentStays(r int) ([]*stay, bool) {
	if !p.open() || p.productFormObstacle() != "" || !p.singlePaths() {
		return nil, false
	}
	c := p.Classes[r]
	stays, phases := make([]*stay, len(p.Stations)), 0
	for i, law := range c.Service {
		if law == nil {
			continue
		}
		s := p.Stations[i]
		service, ok := dist.AsPhaseType(law)
		if !ok || p.contended(i) && s.Discipline == queue.Sharing || s.Servers > 1 && p.betweenQueues(c, i) {
			return nil, false
		}
		stays[i] = &stay{service: service}
		phases += 1 + len(service.Exit())
		if p.contended(i) {
			stays[i].waitChance, _ = erlang.C(float64(s.Servers), p.Loads[i]) // the station is stable
			stays[i].waitRate = (float64(s.Servers) - p.Loads[i]) / law.Mean()
		}
	}
	const mostPhases = 1000
	return stays, phases <= mostPhases
}

// singlePaths reports whether the routes of all classes together leave at most one way
// from any station to another, and none back to itself.
func (p Plan) singlePaths() bool {
	next := make([][]int, len(p.Stations))
	for i := range p.Stations {
		for j := range p.Stations {
			if slices.ContainsFunc(p.Classes, func(c Class) bool { return c.Routing[i][j] > 0 }) {
				next[i] = append(next[i], j)
			}
		}
	}
	for start := range next {
		seen := make([]bool, len(next))
		for pending := []int{start}; len(pending) > 0; pending = pending[1:] {
			if seen[pending[0]] {
				return false
			}
			seen[pending[0]] = true
			pending = append(pending, next[pending[0]]...)
		}
	}
	return true
}

// betweenQueues reports whether a class may have to wait both before station i and after it.
func (p Plan) betweenQueues(c Class, i int) bool {
	here := make([]float64, len(p.Stations))
	here[i] = 1
	waitsAmong := func(marked []bool) bool {
		for j := range marked {
			if marked[j] && j != i && p.contended(j) {
				return true
			}
		}
		return false
	}
	before := spread(here, func(from, to int) bool { return c.Routing[to][from] > 0 })
	return waitsAmong(before) && waitsAmong(reachable(here, c.Routing))
}

// tailOfSum chains the phases of the stays along the routes. Each station has a phase for
// its wait, followed by those of its service.
func (p Plan) tailOfSum(r int, stays []*stay) (tail, error) {
	first, n := make([]int, len(stays)), 0
	for i, s := range stays {
		if s != nil {
			first[i] = n
			n += 1 + len(s.service.Exit())
		}
	}
	// serve and arrive spread a mass over the phases in which a service, or a stay, begins.
	serve := func(row []float64, i int, mass float64) {
		floats.AddScaled(row[first[i]+1:][:len(stays[i].service.Exit())], mass, stays[i].service.Initial())
	}
	arrive := func(row, chances []float64, mass float64) {
		for j, chance := range chances {
			if chance > 0 {
				row[first[j]] += mass * chance * stays[j].waitChance
				serve(row, j, mass*chance*(1-stays[j].waitChance))
			}
		}
	}
	c := p.Classes[r]
	start, exits := make([]float64, n), make([]float64, n)
	moves := mat.NewDense(n, n, nil)
	arrive(start, c.Enter, 1)
	for i, s := range stays {
		if s == nil {
			continue
		}
		serve(moves.RawRowView(first[i]), i, cmp.Or(s.waitRate, 1/s.service.Mean()))
		generator := s.service.Generator()
		for phase, rate := range s.service.Exit() {
			k := first[i] + 1 + phase
			copy(moves.RawRowView(k)[first[i]+1:], generator[phase])
			moves.Set(k, k, 0)
			arrive(moves.RawRowView(k), c.Routing[i], rate)
			exits[k] = rate * leaving(c.Routing[i])
		}
	}
	chain, err := markov.NewTransient(moves, exits)
	return func(ctx context.Context, t float64) (float64, error) {
		alive, _, err := chain.At(ctx, start, t)
		return floats.Sum(alive), err
	}, err
}
