// Package loss solves networks of circuits with fixed routes (Kelly 1991).
package loss

// A Network is links, by their circuits, and the routes over them.
type Network struct {
	Circuits []int
	Routes   []Route
}

// A Route offers Load erlangs of calls, each of which takes Width circuits on all its Links.
type Route struct {
	Load  float64
	Links []int
	Width int
}

// A Solution gives the chances that a call of each route is lost and that it is admitted,
// each to full relative accuracy, and that each link is full.
type Solution struct{ Blocking, Admitted, Full []float64 }

func (n Network) newSolution() Solution {
	return Solution{
		Blocking: make([]float64, len(n.Routes)),
		Admitted: make([]float64, len(n.Routes)),
		Full:     make([]float64, len(n.Circuits)),
	}
}

// A Part is a network within a larger one, with which it shares no call. The indexes are
// those that its links and routes have there.
type Part struct {
	Network
	LinkIndexes, RouteIndexes []int
}

// Parts splits a network into those that are independent.
func (n Network) Parts() []Part {
	through := n.routesThrough()
	local := make([]int, len(n.Circuits)) // 1 + the index of a link within its part
	taken := make([]bool, len(n.Routes))
	var parts []Part
	for first := range n.Circuits {
		if local[first] > 0 {
			continue
		}
		var p Part
		place := func(l int) int {
			if local[l] == 0 {
				p.LinkIndexes = append(p.LinkIndexes, l)
				p.Circuits = append(p.Circuits, n.Circuits[l])
				local[l] = len(p.Circuits)
			}
			return local[l] - 1
		}
		for k := place(first); k < len(p.LinkIndexes); k++ {
			for _, r := range through[p.LinkIndexes[k]] {
				if taken[r] {
					continue
				}
				taken[r] = true
				route := Route{Load: n.Routes[r].Load, Width: n.Routes[r].Width}
				for _, l := range n.Routes[r].Links {
					route.Links = append(route.Links, place(l))
				}
				p.Routes = append(p.Routes, route)
				p.RouteIndexes = append(p.RouteIndexes, r)
			}
		}
		parts = append(parts, p)
	}
	return parts
}

// routesThrough lists the routes of each link.
func (n Network) routesThrough() [][]int {
	through := make([][]int, len(n.Circuits))
	for r, route := range n.Routes {
		for _, l := range route.Links {
			through[l] = append(through[l], r)
		}
	}
	return through
}
