package queue

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/queue/internal/walk"
)

// crommelin solves M/D/c. Over one service time all who are in service leave, so the
// number waiting follows Lindley's recursion, with steps of the Poisson arrivals
// less c (Crommelin 1932).
func (m model) crommelin(ctx context.Context) (Result, error) {
	arrivals := poissonSteps(m.load)
	queue, err := walk.Steps{First: arrivals.First - m.Servers, Chances: arrivals.Chances}.Maximum(ctx, true)
	if err != nil {
		return Result{}, err
	}
	// With t = kD - u, a wait exceeds t if the queue and the arrivals during u make
	// kc customers or more (Franx 2001).
	tail := func(_ context.Context, t float64) (p, doubt float64, err error) {
		k := math.Floor(t/m.mean) + 1
		if k*float64(m.Servers) > 1e18 {
			return 0, 0, nil
		}
		during := poissonSteps(m.load * (k - t/m.mean))
		for i, chance := range during.Chances {
			short := int(k)*m.Servers - during.First - i - 1
			p += chance * queue.Tail(short)
			doubt += chance * queue.Doubt(short)
		}
		return p, doubt, nil
	}
	r := Result{Method: "crommelin", admitted: 1, MeanWait: queue.Mean / m.rate, waitTail: doubting(tail)}
	r.WaitProbability, _, _ = tail(ctx, 0)
	// Those present are those who waited one service time ago, and the arrivals since.
	r.states = func(ctx context.Context) ([]float64, error) {
		var states, waiting []float64 // waiting holds the latest chance first
		for rest := 1.0; rest > negligibleRest && len(states) <= m.Servers+longestListed && ctx.Err() == nil; {
			var p float64
			if n := len(states) - arrivals.First; n >= 0 {
				waiting = append([]float64{max(queue.Tail(n-1)-queue.Tail(n), 0)}, waiting[:min(n, len(arrivals.Chances)-1)]...)
				p = floats.Dot(waiting, arrivals.Chances[:len(waiting)])
			}
			states = append(states, p)
			rest -= p
		}
		return states, ctx.Err()
	}
	return r, nil
}

// poissonSteps lists a Poisson law as far as its chances exceed 1e-300.
func poissonSteps(mean float64) walk.Steps {
	if mean == 0 {
		return walk.Steps{Chances: []float64{1}}
	}
	s := walk.Steps{First: int(max(mean-40*math.Sqrt(mean), 0))}
	for n := float64(s.First); ; n++ {
		chance := math.Exp(numeric.LogPoisson(n, mean))
		switch {
		case chance > 1e-300:
			s.Chances = append(s.Chances, chance)
		case n > mean:
			return s
		default:
			s.First++
		}
	}
}
