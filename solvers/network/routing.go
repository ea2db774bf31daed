package network

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/markov"
)

// A Hop is a step that jobs of a class take with some chance. From is empty where they
// enter, and To where they leave.
type Hop struct {
	Class, From, To string
	Chance          float64
}

// Hops lists the routing of all classes.
func (p Plan) Hops() []Hop {
	var hops []Hop
	for _, c := range p.Classes {
		add := func(from, to string, chance float64) {
			if chance > 0 {
				hops = append(hops, Hop{Class: c.Name, From: from, To: to, Chance: chance})
			}
		}
		for j, chance := range c.Enter {
			add("", p.Stations[j].Name, chance)
		}
		for i, row := range c.Routing {
			for j, chance := range row {
				add(p.Stations[i].Name, p.Stations[j].Name, chance)
			}
			if c.Service[i] != nil {
				add(p.Stations[i].Name, "", leaving(row))
			}
		}
	}
	return hops
}

// fillRoute gives a valid class slices of its own, with the default entry and routing written out.
func (c *Class) fillRoute() {
	n := len(c.Service)
	c.Service = slices.Clone(c.Service)
	var served []int
	for i, law := range c.Service {
		if law != nil {
			served = append(served, i)
		}
	}
	enter := make([]float64, n)
	if copy(enter, c.Enter) == 0 {
		enter[served[0]] = 1
	}
	c.Enter = wholeIfNearly(enter)

	routing := make([][]float64, n)
	for i := range routing {
		routing[i] = make([]float64, n)
	}
	for i, row := range c.Routing {
		copy(routing[i], row)
		wholeIfNearly(routing[i])
	}
	for k := 1; c.Routing == nil && k < len(served); k++ {
		routing[served[k-1]][served[k]] = 1
	}
	c.Routing = routing
}

// wholeIfNearly scales chances that only rounding keeps from summing to 1.
func wholeIfNearly(chances []float64) []float64 {
	sum := floats.Sum(chances)
	if sum > 1-1e-12 {
		floats.Scale(1/sum, chances)
	}
	return chances
}

// leaving returns what a filled row of routing lacks of 1.
func leaving(row []float64) float64 {
	rest := 1 - floats.Sum(row)
	if math.Abs(rest) < 1e-12 {
		return 0
	}
	return rest
}

// endRounds lets the jobs of a closed class that never leave do so on their way back to
// where they entered. They then enter there again, so that only the counting changes.
func (c *Class) endRounds() {
	entry := slices.Index(c.Enter, 1)
	if !c.Closed() || entry < 0 {
		return
	}
	for i, row := range c.Routing {
		if c.Service[i] != nil && leaving(row) > 0 {
			return
		}
	}
	for _, row := range c.Routing {
		row[entry] = 0
	}
}

// trapped returns a station that the class visits and can never leave the network from, or -1.
func (c *Class) trapped() int {
	exits := make([]float64, len(c.Routing))
	for i, row := range c.Routing {
		exits[i] = leaving(row)
	}
	escapes := spread(exits, func(from, to int) bool { return c.Routing[to][from] > 0 })
	return slices.Index(escapes, false)
}

// reachable tells which stations a job can come to.
func reachable(enter []float64, routing [][]float64) []bool {
	return spread(enter, func(from, to int) bool { return routing[from][to] > 0 })
}

// spread marks the stations with a positive start, and all that they lead to.
func spread(start []float64, leads func(from, to int) bool) []bool {
	marked := make([]bool, len(start))
	var pending []int
	for i, p := range start {
		if p > 0 {
			marked[i] = true
			pending = append(pending, i)
		}
	}
	for k := 0; k < len(pending); k++ {
		for to := range marked {
			if !marked[to] && leads(pending[k], to) {
				marked[to] = true
				pending = append(pending, to)
			}
		}
	}
	return marked
}

// visitCounts returns the mean visits to each station of a job that is sure to leave.
func visitCounts(ctx context.Context, enter []float64, routing [][]float64) ([]float64, error) {
	walk, err := newWalk(ctx, routing)
	if err != nil {
		return nil, err
	}
	return walk.Spent(enter), nil
}

// newWalk returns the chain in which each visit takes one unit of time.
func newWalk(ctx context.Context, routing [][]float64) (markov.Absorbing, error) {
	n := len(routing)
	moves := mat.NewDense(n, n, nil)
	exits := make([]float64, n)
	for i, row := range routing {
		moves.SetRow(i, row)
		exits[i] = leaving(row)
	}
	return markov.NewAbsorbing(ctx, moves, exits)
}
