package qos

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
)

// Discipline is the way in which a link divides its capacity among the classes that wait.
type Discipline string

// The disciplines.
const (
	// FIFO serves work in the order of its arrival, whatever its class.
	FIFO Discipline = "fifo"
	// Priority serves a class only with what those before it leave.
	Priority Discipline = "priority"
	// Weighted divides the capacity max-min fairly by weight: the generalized
	// processor sharing of Parekh and Gallager (1993).
	Weighted Discipline = "weighted"
)

// Link is a link that several classes share.
type Link struct {
	Capacity   float64
	Discipline Discipline
	// Weights are the classes' shares under [Weighted], in any scale. Nil makes them equal.
	Weights []float64
	// WholePackets sends each packet of events to its end, as a real link does. [Weighted] then
	// is self-clocked fair queueing (Golestani 1994). Otherwise the link may interrupt a packet.
	WholePackets bool
}

// forClasses validates the link, and gives it a weight for each class, the largest being 1.
func (l Link) forClasses(classes int) (Link, error) {
	switch {
	case !slices.Contains([]Discipline{FIFO, Priority, Weighted}, l.Discipline):
		return l, fmt.Errorf("the discipline is %q; it must be %q, %q or %q", l.Discipline, FIFO, Priority, Weighted)
	case l.Weights == nil:
		l.Weights = slices.Repeat([]float64{1}, classes)
	case l.Discipline != Weighted:
		return l, fmt.Errorf("weights belong to the discipline %q, not to %q", Weighted, l.Discipline)
	case len(l.Weights) != classes:
		return l, fmt.Errorf("there are %d weights for %d classes", len(l.Weights), classes)
	}
	if err := check.First(moderate("capacity", l.Capacity), check.Each("weights", l.Weights, moderate)); err != nil {
		return l, err
	}
	l.Weights = floats.ScaleTo(make([]float64, classes), 1/floats.Max(l.Weights), l.Weights)
	return l, nil
}

// moderate keeps the products of rates, times and weights within a float.
func moderate(name string, v float64) error {
	return check.First(check.Positive(name, v), check.Closed(name, v, 1e-60, 1e60))
}

// offer returns how much of a supply class i could take, when the others demand so much. It is not for [FIFO].
func (l Link) offer(i int, demands []float64, supply float64) float64 {
	if l.Discipline == Priority {
		return max(0, supply-floats.Sum(demands[:i]))
	}
	// Raise a level of service per weight, which those who need less leave to the rest.
	level := 0.0
	for {
		rest, weight := supply, l.Weights[i]
		for j, demand := range demands {
			switch {
			case j == i:
			case demand <= level*l.Weights[j]:
				rest -= demand
			default:
				weight += l.Weights[j]
			}
		}
		if rest/weight <= level {
			return level * l.Weights[i]
		}
		level = rest / weight
	}
}

// clearing returns the time in which class i gets so much service, if nothing more arrives. It is not for [FIFO].
func (l Link) clearing(i int, work float64, backlogs []float64) float64 {
	if l.Discipline == Priority {
		return (work + floats.Sum(backlogs[:i])) / l.Capacity
	}
	total := work
	for j, backlog := range backlogs {
		if j != i {
			total += math.Min(backlog, work*l.Weights[j]/l.Weights[i])
		}
	}
	return total / l.Capacity
}
