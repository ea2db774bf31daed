package loss

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/job"
)

// A link is what the fixed point knows of one link.
type link struct {
	circuits int
	routes   []int
	// widths are those of its calls, and always 1 first. passing holds the logarithm of the
	// chance that it has room for each.
	widths, passing []float64
	// last is the latest change in passing, and step the share of a change that is taken.
	last []float64
	step float64
}

// leastPassing keeps the logarithm for a link without room finite, so that it can be subtracted again.
const leastPassing = -800

func (k *link) slot(width int) int { return slices.Index(k.widths, float64(width)) }

// FixedPoint takes the links as independent, each offered the calls that the others let
// through (Kelly 1986). With several widths each link is a multirate group (Chung and
// Ross 1993). The links are solved in turn, which for one width is a descent on Kelly's
// convex function, and so cannot cycle as solving all at once does.
func (n Network) FixedPoint(ctx context.Context) (Solution, error) {
	links := make([]*link, len(n.Circuits))
	for l, routes := range n.routesThrough() {
		k := &link{circuits: n.Circuits[l], routes: routes, widths: []float64{1}, step: 1}
		for _, r := range routes {
			if k.slot(n.Routes[r].Width) < 0 {
				k.widths = append(k.widths, float64(n.Routes[r].Width))
			}
		}
		k.passing, k.last = make([]float64, len(k.widths)), make([]float64, len(k.widths))
		links[l] = k
	}
	const tolerance, mostRounds = 1e-11, 100_000
	first := 0.0
	for round := range mostRounds {
		change := 0.0
		for _, k := range links {
			moved, err := n.update(ctx, links, k)
			if err != nil {
				return Solution{}, err
			}
			change = max(change, moved)
		}
		if change <= tolerance || len(links) == 1 {
			return n.solutionOf(links), nil
		}
		if round == 0 {
			first = change
		}
		job.Progress(ctx, "solving the links", max(math.Log(change/first)/math.Log(tolerance/first), 0))
	}
	return Solution{}, errors.New("the fixed point does not settle; calls of several widths can give it more than one")
}

// passing returns the logarithm of the chance that a route's links have room, leaving one out.
func passing(links []*link, route Route, except *link) (sum float64) {
	for _, l := range route.Links {
		if links[l] != except {
			sum += links[l].passing[links[l].slot(route.Width)]
		}
	}
	return sum
}

// update solves one link for the calls that reach it, and returns its relative change.
func (n Network) update(ctx context.Context, links []*link, k *link) (change float64, err error) {
	loads := make([]float64, len(k.widths))
	for _, r := range k.routes {
		route := n.Routes[r]
		loads[k.slot(route.Width)] += route.Load * math.Exp(passing(links, route, k))
	}
	blocking, err := k.blocking(ctx, loads)
	if err != nil {
		return 0, err
	}
	agreement := 0.0
	for w, b := range blocking {
		next := max(math.Log1p(-b), leastPassing)
		move := next - k.passing[w]
		// Rounding alone moves the logarithm of 1 - b by about 1e-16/(1 - b).
		if math.Abs(move) > 1e-290 && math.Abs(move)*(1-b) > 1e-14*b {
			change = max(change, math.Abs(move/min(next, k.passing[w])))
		}
		agreement += move * k.last[w]
		k.last[w] = move
		k.passing[w] = k.step*next + (1-k.step)*k.passing[w]
	}
	// With several widths, steps shorten while successive rounds pull against each other.
	if agreement < 0 && len(k.widths) > 1 {
		k.step = max(0.7*k.step, 0.05)
	} else {
		k.step = min(1.1*k.step, 1)
	}
	return change, ctx.Err()
}

// blocking returns that of each width, for the loads that the link is offered.
func (k *link) blocking(ctx context.Context, loads []float64) ([]float64, error) {
	if len(loads) > 1 && k.circuits > 0 {
		return erlang.Multirate(ctx, k.circuits, loads, k.widths)
	}
	if k.circuits == 0 {
		return slices.Repeat([]float64{1}, len(loads)), nil
	}
	b, err := erlang.B(float64(k.circuits), loads[0])
	return []float64{b}, err
}

func (n Network) solutionOf(links []*link) Solution {
	s := n.newSolution()
	for r, route := range n.Routes {
		logAdmitted := passing(links, route, nil)
		s.Blocking[r] = 0 - math.Expm1(logAdmitted)
		s.Admitted[r] = math.Exp(logAdmitted)
	}
	for l, k := range links {
		s.Full[l] = 0 - math.Expm1(k.passing[0])
	}
	return s
}
