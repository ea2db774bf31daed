package classes

import (
	"context"
	"math"
	"slices"
)

// Preempted is one class of M/M/c under preemption, where all classes have one mean
// service time. A customer's state is the number of customers ahead of it.
type Preempted struct {
	// Free holds the chances that it finds 0 to c-1 of its own and higher classes, and
	// Busy that it finds more.
	Free []float64
	Busy float64
	// Load is that of its own and higher classes, and HigherLoad that of the higher ones.
	Load, HigherLoad, Mean float64
}

// Waits returns the chance of a wait and the tails, but not the mean.
func (p Preempted) Waits(ctx context.Context) (Waits, error) {
	// Whether there is a wait does not depend on the length of the queue.
	w, err := p.tagged(append(slices.Clone(p.Free), p.Busy)).waits(ctx, Waits{Admitted: 1})
	w.Wait = p.tail(func(w Waits) Tail { return w.Wait })
	w.Sojourn = p.tail(func(w Waits) Tail { return w.Sojourn })
	return w, err
}

// tail returns one of the tails of the chain that lists the queue too.
func (p Preempted) tail(choose func(Waits) Tail) Tail {
	return func(ctx context.Context, t float64) (float64, float64, error) {
		found, ratio := slices.Clone(p.Free), p.Load/float64(len(p.Free))
		for rest := p.Busy; rest > 1e-16*p.Busy; rest *= ratio {
			if len(found) > mostStates {
				return 0, 0, ErrTooLarge
			}
			found = append(found, rest*(1-ratio))
		}
		w, err := p.tagged(found).waits(ctx, Waits{})
		if err != nil {
			return 0, 0, err
		}
		return choose(w)(ctx, t)
	}
}

func (p Preempted) tagged(found []float64) tagged[int] {
	const gone = -1
	servers := len(p.Free)
	// Beyond what is found, the higher classes climb this far with a chance below 1e-16.
	top := len(found) + int(min(-37/math.Log(p.HigherLoad/float64(servers)), mostStates))
	g := tagged[int]{gone: gone, doubt: 1e-14 * p.Busy, chances: found}
	for ahead := range found {
		g.starts = append(g.starts, ahead)
	}
	g.delay = func(ahead int) float64 { return float64(min(ahead/servers, 1)) }
	g.moves = func(ahead int, add func(int, float64)) {
		if ahead == gone {
			return
		}
		add(min(ahead+1, top), p.HigherLoad/p.Mean)
		add(ahead-1, float64(min(ahead, servers))/p.Mean)
		add(gone, (1-g.delay(ahead))/p.Mean)
	}
	return g
}
