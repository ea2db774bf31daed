package classes

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/markov"
)

// mostStates bounds a chain, to a second or two.
const mostStates = 300_000

// tagged follows one customer through a chain until it leaves.
type tagged[S comparable] struct {
	// starts holds distinct states just after its arrival, and chances their law.
	starts  []S
	chances []float64
	// moves lists the moves out of a state. The state gone has none.
	moves func(from S, add func(to S, rate float64))
	gone  S
	// delay returns 1 less the speed at which the customer is served.
	delay func(S) float64
	// doubt is the absolute error from cutting the chain off.
	doubt float64
}

// explore is markov.Explore with a bound on the states.
func explore[S comparable](ctx context.Context, starts []S, moves func(S, func(S, float64)) error) (*markov.Chain, []S, error) {
	count := 0
	return markov.Explore(ctx, starts, func(from S, add func(S, float64)) error {
		count++
		if count > mostStates {
			return ErrTooLarge
		}
		return moves(from, add)
	})
}

// padded returns chances with zeros for the further states of a chain.
func padded(chances []float64, chain *markov.Chain) []float64 {
	masses := make([]float64, chain.Len())
	copy(masses, chances)
	return masses
}

// survival returns the chance that the given moves have not led to gone by time t.
func (g tagged[S]) survival(ctx context.Context, t float64, moves func(S, func(S, float64)) error) (float64, float64, error) {
	chain, states, err := explore(ctx, g.starts, moves)
	if err != nil {
		return 0, 0, err
	}
	masses, err := chain.At(ctx, padded(g.chances, chain), t)
	var p float64
	for i, mass := range masses {
		if states[i] != g.gone {
			p += mass
		}
	}
	return p, g.doubt, err
}

// sojourn is a [Tail].
func (g tagged[S]) sojourn(ctx context.Context, t float64) (float64, float64, error) {
	return g.survival(ctx, t, func(from S, add func(S, float64)) error {
		g.moves(from, add)
		return nil
	})
}

func (g tagged[S]) atFullSpeed(s S) bool { return s != g.gone && g.delay(s) == 0 }

// delayed returns g with its start moved on to where the customer is first delayed,
// or has gone.
func (g tagged[S]) delayed(ctx context.Context) (tagged[S], error) {
	chain, states, err := explore(ctx, g.starts, func(from S, add func(S, float64)) error {
		if g.atFullSpeed(from) {
			g.moves(from, add)
		}
		return nil
	})
	if err != nil {
		return g, err
	}
	rest, err := chain.Absorption(ctx, padded(g.chances, chain))
	g.starts, g.chances = nil, nil
	for i, chance := range rest.Chances {
		if chance > 0 {
			g.starts = append(g.starts, states[i])
			g.chances = append(g.chances, chance)
		}
	}
	return g, err
}

// waits fills in the chance of a wait and both tails.
func (g tagged[S]) waits(ctx context.Context, w Waits) (Waits, error) {
	floats.Scale(1/floats.Sum(g.chances), g.chances)
	first, err := g.delayed(ctx)
	for i, s := range first.starts {
		if s != g.gone {
			w.Probability += first.chances[i]
		}
	}
	w.Wait, w.Sojourn = first.wait, g.sojourn
	return w, err
}

// wait is a [Tail], from starts that are all delayed. It runs the chain on a clock
// that counts only the delay, and so skips the states of full speed.
func (g tagged[S]) wait(ctx context.Context, t float64) (float64, float64, error) {
	const mostSkips = 2000
	skips := map[S]tagged[S]{}
	return g.survival(ctx, t, func(from S, add func(S, float64)) (err error) {
		if from == g.gone {
			return nil
		}
		delay := g.delay(from)
		g.moves(from, func(to S, rate float64) {
			if err != nil || rate == 0 || !g.atFullSpeed(to) {
				add(to, rate/delay)
				return
			}
			next, known := skips[to]
			if !known {
				next = g
				next.starts, next.chances = []S{to}, []float64{1}
				next, err = next.delayed(ctx)
				skips[to] = next
			}
			for i, s := range next.starts {
				add(s, rate/delay*next.chances[i])
			}
		})
		if len(skips) > mostSkips {
			return ErrTooLarge
		}
		return err
	})
}
