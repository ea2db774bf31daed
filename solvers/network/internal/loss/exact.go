package loss

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// mostCells bounds the states of the links, each of which takes a float.
const mostCells = 1 << 26

// ExactWork returns about how many steps Exact takes.
func (n Network) ExactWork() float64 { return min(n.linkWork(), n.routeWork()) }

func (n Network) linkWork() float64 {
	cells := 1.0
	for _, c := range n.Circuits {
		cells *= float64(c + 1)
	}
	if cells > mostCells {
		return math.Inf(1)
	}
	return cells * float64(len(n.Routes))
}

func (n Network) routeWork() float64 {
	states := 1.0
	for _, route := range n.Routes {
		states *= float64(1 + mostCalls(route, n.Circuits))
	}
	return states * float64(len(n.Routes))
}

// mostCalls returns how many calls of a route fit into the free circuits.
func mostCalls(route Route, free []int) int {
	most := math.MaxInt
	for _, l := range route.Links {
		most = min(most, free[l]/route.Width)
	}
	return most
}

// Exact sums the product form over the states of the links or those of the routes,
// whichever are fewer.
func (n Network) Exact(ctx context.Context) (Solution, error) {
	s := &sums{Network: n, Solution: n.newSolution(), free: append([]int(nil), n.Circuits...), logUnit: math.Inf(-1)}
	if n.linkWork() <= n.routeWork() {
		if err := s.overLinks(ctx); err != nil {
			return Solution{}, err
		}
	} else {
		s.overRoutes(ctx, 0, 0)
	}
	s.scale(1 / s.total)
	return s.Solution, ctx.Err()
}

// sums gathers the weights of states, in units of exp(logUnit).
type sums struct {
	Network
	Solution
	total, logUnit float64
	// free holds the circuits that are free in the present state, of which there have been count.
	free  []int
	count int
}

func (s *sums) scale(factor float64) {
	s.total *= factor
	for _, list := range [][]float64{s.Blocking, s.Admitted, s.Full} {
		for i := range list {
			list[i] *= factor
		}
	}
}

// add counts the present state.
func (s *sums) add(logWeight float64) {
	const headroom = 30
	if logWeight > s.logUnit+headroom {
		s.scale(math.Exp(s.logUnit - logWeight))
		s.logUnit = logWeight
	}
	weight := math.Exp(logWeight - s.logUnit)
	s.total += weight
	for r, route := range s.Routes {
		if fits(route, s.free) {
			s.Admitted[r] += weight
		} else {
			s.Blocking[r] += weight
		}
	}
	for l, free := range s.free {
		if free == 0 {
			s.Full[l] += weight
		}
	}
}

func fits(route Route, circuits []int) bool {
	for _, l := range route.Links {
		if circuits[l] < route.Width {
			return false
		}
	}
	return true
}

// overRoutes adds the states that have the present calls on the routes before r.
func (s *sums) overRoutes(ctx context.Context, r int, logWeight float64) (going bool) {
	if r == len(s.Routes) {
		s.add(logWeight)
		s.count++
		return s.count%4096 != 0 || ctx.Err() == nil
	}
	route := s.Routes[r]
	calls := 0
	for {
		going = s.overRoutes(ctx, r+1, logWeight)
		if !going || route.Load == 0 || !fits(route, s.free) {
			break
		}
		calls++
		s.take(route, 1)
		logWeight += math.Log(route.Load / float64(calls))
	}
	s.take(route, -calls)
	return going
}

func (s *sums) take(route Route, calls int) {
	for _, l := range route.Links {
		s.free[l] -= calls * route.Width
	}
}

// overLinks adds every combination of busy circuits. Its weight q follows from the recursion
// of Kaufman and Roberts on any link l that is in use (Dziong and Roberts 1987):
// busy[l] q(busy) = Σ load · width · q(busy less one call), over the routes through l.
func (s *sums) overLinks(ctx context.Context) error {
	strides, cells := make([]int, len(s.Circuits)), 1
	for l, c := range s.Circuits {
		strides[l] = cells
		cells *= c + 1
	}
	if err := job.Reserve(ctx, float64(cells)); err != nil {
		return err
	}
	offsets, logLoads := make([]int, len(s.Routes)), make([]float64, len(s.Routes))
	for r, route := range s.Routes {
		logLoads[r] = math.Log(route.Load * float64(route.Width))
		for _, l := range route.Links {
			offsets[r] += route.Width * strides[l]
		}
	}
	through := s.routesThrough()
	logWeights, busy := make([]float64, cells), make([]int, len(s.Circuits))
	var terms []float64
	s.add(0)
	for cell := 1; cell < cells; cell++ {
		if cell%4096 == 0 && ctx.Err() != nil {
			break
		}
		l := 0
		for ; s.free[l] == 0; l++ {
			busy[l], s.free[l] = 0, s.Circuits[l]
		}
		busy[l]++
		s.free[l]--
		terms = terms[:0]
		for _, r := range through[l] {
			if fits(s.Routes[r], busy) {
				terms = append(terms, logLoads[r]+logWeights[cell-offsets[r]])
			}
		}
		logWeights[cell] = numeric.LogSumExp(terms...) - math.Log(float64(busy[l]))
		if !math.IsInf(logWeights[cell], -1) {
			s.add(logWeights[cell])
		}
	}
	return ctx.Err()
}
