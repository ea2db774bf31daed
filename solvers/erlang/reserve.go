package erlang

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
)

// MultirateReserved is [Multirate] with trunk reservation: a call of class i is admitted only if
// reserve[i] servers stay free after it. Guard channels for handover are the case of one width.
//
// All classes have exponential holding times of one mean. The result is exact for one width, and
// for several up to 200,000 states. Beyond that it warns, and is the approximation of Roberts (1983).
func MultirateReserved(ctx context.Context, servers int, loads, widths, reserve []float64) ([]float64, error) {
	if len(reserve) != len(loads) {
		return nil, fmt.Errorf("loads has %d values and reserve has %d; each class needs one of each", len(loads), len(reserve))
	}
	err := check.First(checkClasses(servers, loads, widths), check.Each("reserve", reserve, func(name string, v float64) error {
		return check.That(v >= 0 && v == math.Floor(v), name, v, "be a whole number of servers")
	}))
	if err != nil {
		return nil, err
	}
	if floats.Max(reserve) == 0 {
		return Multirate(ctx, servers, loads, widths)
	}
	if err := check.First(check.Closed("servers", float64(servers), 0, 1e8), job.Reserve(ctx, float64(servers))); err != nil {
		return nil, err
	}
	g := reservedGroup{servers: servers, loads: loads, widths: widths, reserve: reserve}
	var busy []float64
	if floats.Min(widths) < floats.Max(widths) {
		busy, err = g.busyByChain(ctx)
	}
	if errors.Is(err, errManyStates) {
		job.Warn(ctx, "the calls of these widths have too many states for an exact answer, so it is Roberts' approximation, "+
			"which is usually within some tens of percent")
	} else if err != nil {
		return nil, err
	}
	if busy == nil {
		busy = g.busyByRecursion(ctx)
	}
	blocking := make([]float64, len(loads))
	for i := range blocking {
		refusedFrom := int(max(float64(servers)-widths[i]-reserve[i]+1, 0))
		blocking[i] = min(floats.Sum(busy[refusedFrom:])/floats.Sum(busy), 1)
	}
	return blocking, ctx.Err()
}

type reservedGroup struct {
	servers                int
	loads, widths, reserve []float64
}

func (g reservedGroup) admits(class, busy int) bool {
	return float64(busy)+g.widths[class]+g.reserve[class] <= float64(g.servers)
}

// busyByRecursion returns weights of 0, 1, 2, ... busy servers.
func (g reservedGroup) busyByRecursion(ctx context.Context) []float64 {
	q := make([]float64, g.servers+1)
	q[0] = 1
	live := 0 // the weights before it have underflowed
	for j := 1; j <= g.servers && ctx.Err() == nil; j++ {
		for i, w := range g.widths {
			if w <= float64(j) && g.admits(i, j-int(w)) {
				q[j] += g.loads[i] * w * q[j-int(w)] / float64(j)
			}
		}
		if q[j] > 1e100 {
			floats.Scale(1/q[j], q[live:j+1])
			for q[live] == 0 {
				live++
			}
		}
	}
	return q
}

var errManyStates = errors.New("too many states")

// busyByChain returns the law of the busy servers. A state counts the calls of each width.
func (g reservedGroup) busyByChain(ctx context.Context) ([]float64, error) {
	type calls [8]int32
	widths := slices.Compact(slices.Sorted(slices.Values(g.widths)))
	if len(widths) > len(calls{}) {
		return nil, errManyStates
	}
	busyIn := func(s calls) (busy int) {
		for k, w := range widths {
			busy += int(float64(s[k]) * w)
		}
		return busy
	}
	count := 0
	chain, states, err := markov.Explore(ctx, []calls{{}}, func(s calls, add func(calls, float64)) error {
		count++
		if count > 200_000 {
			return errManyStates
		}
		for i, w := range g.widths {
			next := s
			next[slices.Index(widths, w)]++
			if g.admits(i, busyIn(s)) {
				add(next, g.loads[i])
			}
		}
		for k := range widths {
			next := s
			next[k]--
			add(next, float64(s[k]))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	law, err := chain.Stationary(ctx)
	busy := make([]float64, g.servers+1)
	for i, p := range law {
		busy[busyIn(states[i])] += p
	}
	return busy, err
}
