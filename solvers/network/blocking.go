package network

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/network/internal/loss"
)

// LossSpec describes a network of circuits. Calls arrive at random, and one that does not
// find its circuits on every link of its route is lost. Only the mean of their holding
// times matters.
type LossSpec struct {
	Links  []Link
	Routes []Route
}

// A Link is a group of circuits.
type Link struct {
	Name     string
	Circuits int
}

// A Route is calls that take the same links.
type Route struct {
	Name string
	// Load is offered, in erlangs of calls.
	Load float64
	// Links are indexes into those of the [LossSpec].
	Links []int
	// Width is the circuits that a call takes on each. Zero means 1.
	Width int
}

// LossResult is the steady state of a network of circuits, in the order of its spec.
type LossResult struct {
	Method Method
	Routes []RouteLoss
	Links  []LinkLoss
}

// RouteLoss gives the share of a route's calls that are lost, and the erlangs of calls that are carried.
type RouteLoss struct{ Blocking, Carried float64 }

// LinkLoss gives the share of time in which a link has no free circuit, and the mean number that are busy.
type LinkLoss struct{ Blocking, Carried float64 }

// The steps that an exact sum may take by default, and where it is asked for.
const (
	quickLossWork   = 5e7
	patientLossWork = 1e10
)

// Blocking solves a network of circuits, by the method [Exact] or [FixedPoint]. [Best] takes
// the first if that is quick, and else warns. Parts that share no call are solved apart.
func Blocking(ctx context.Context, s LossSpec, method Method) (LossResult, error) {
	if !slices.Contains([]Method{Best, Exact, FixedPoint}, method) {
		return LossResult{}, fmt.Errorf("method is %q; it must be exact or fixed_point", method)
	}
	whole, err := s.network()
	if err != nil {
		return LossResult{}, err
	}
	result := LossResult{Method: cmp.Or(method, Exact), Routes: make([]RouteLoss, len(s.Routes)), Links: make([]LinkLoss, len(s.Links))}
	for _, part := range whole.Parts() {
		solve, work := part.Exact, part.ExactWork()
		switch {
		case len(part.Circuits) == 1: // the fixed point of one link is exact, at any size
			solve = part.FixedPoint
		case method == Exact && work > patientLossWork:
			return LossResult{}, fmt.Errorf("the network is %w, with %d links that share calls; use method %q",
				errTooLarge, len(part.Circuits), FixedPoint)
		case method == FixedPoint || method == Best && work > quickLossWork:
			solve, result.Method = part.FixedPoint, FixedPoint
		}
		solution, err := solve(ctx)
		if err != nil {
			return LossResult{}, err
		}
		result.add(part, solution)
	}
	if method == Best && result.Method == FixedPoint {
		job.Warn(ctx, "the network is too large to be solved exactly in a moment, so the blocking is an approximation, "+
			"by method %q, which takes the links as independent", FixedPoint)
	}
	return result, nil
}

func (r LossResult) add(part loss.Part, solution loss.Solution) {
	for k, l := range part.LinkIndexes {
		r.Links[l].Blocking = solution.Full[k]
	}
	for k, route := range part.Routes {
		carried := route.Load * solution.Admitted[k]
		r.Routes[part.RouteIndexes[k]] = RouteLoss{Blocking: solution.Blocking[k], Carried: carried}
		for _, l := range route.Links {
			r.Links[part.LinkIndexes[l]].Carried += carried * float64(route.Width)
		}
	}
}

// network validates s.
func (s LossSpec) network() (loss.Network, error) {
	var n loss.Network
	if err := check.First(check.NotEmpty("links", len(s.Links)), check.NotEmpty("routes", len(s.Routes))); err != nil {
		return n, err
	}
	const mostCircuits = 1e9
	for _, l := range s.Links {
		if err := check.Closed(fmt.Sprintf("the number of circuits of link %q", l.Name), float64(l.Circuits), 0, mostCircuits); err != nil {
			return n, err
		}
		n.Circuits = append(n.Circuits, l.Circuits)
	}
	for r, route := range s.Routes {
		width := cmp.Or(route.Width, 1)
		err := check.First(
			check.Closed("load", route.Load, 0, 1e15),
			check.Closed("width", float64(width), 1, mostCircuits),
			check.NotEmpty("links", len(route.Links)),
			s.checkLinks(route.Links))
		if err != nil {
			return n, fmt.Errorf("route %d: %w", r, err)
		}
		n.Routes = append(n.Routes, loss.Route{Load: route.Load, Links: route.Links, Width: width})
	}
	return n, nil
}

func (s LossSpec) checkLinks(links []int) error {
	seen := map[int]bool{}
	for _, l := range links {
		if l < 0 || l >= len(s.Links) {
			return fmt.Errorf("it takes link %d, but there are only %d", l, len(s.Links))
		}
		if seen[l] {
			return fmt.Errorf("it takes link %q twice", s.Links[l].Name)
		}
		seen[l] = true
	}
	return nil
}
