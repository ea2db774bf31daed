package chain

import (
	"context"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// walk is a realisation of a Marked.
type walk struct {
	moves  []Choice
	values [][]stream.Draws
	state  int
	r      *rng.Stream
}

// Walk returns the values of the transitions from a state on.
func (c Marked) Walk(ctx context.Context, state int, r *rng.Stream) stream.Path {
	w := &walk{c.moves, make([][]stream.Draws, len(c.Laws)), state, r}
	for i, row := range c.Laws {
		for _, law := range row {
			w.values[i] = append(w.values[i], stream.NewDraws(ctx, law, r))
		}
	}
	return w
}

// Fill writes the values of the next transitions.
func (w *walk) Fill(values []float64) {
	for k := range values {
		row := w.values[w.state]
		w.state = w.moves[w.state].Draw(w.r)
		values[k] = row[min(w.state, len(row)-1)].Draw()
	}
}

// Arrivals returns those of a Markovian arrival process from the given state. Of n
// states, moves[i] leads from i to j in silence, or at n + j with an arrival.
func Arrivals(ctx context.Context, moves []Choice, state int, r *rng.Stream) stream.Events {
	return &arrivals{ctx, moves, state, r}
}

type arrivals struct {
	ctx   context.Context
	moves []Choice
	state int
	r     *rng.Stream
}

func (a *arrivals) Next(gaps, sizes []float64) {
	stream.Set(sizes, 1)
	n := len(a.moves)
	state, silent := a.state, 0
	for i := range gaps {
		gap := 0.0
		for {
			from := &a.moves[state]
			gap += a.r.Exp() / from.Total
			state = from.Draw(a.r)
			if state >= n {
				break
			}
			silent++
			if silent%(1<<16) == 0 && a.ctx.Err() != nil {
				return
			}
		}
		gaps[i] = gap
		state -= n
	}
	a.state = state
}

// Segments returns those of a fluid that has a rate in each state, from the given one.
func Segments(moves []Choice, rates []float64, state int, r *rng.Stream) stream.Events {
	if moves[state].Total == 0 {
		return stream.Steady(rates[state])
	}
	return &segments{moves, rates, state, r}
}

type segments struct {
	moves []Choice
	rates []float64
	state int
	r     *rng.Stream
}

func (s *segments) Next(durations, rates []float64) {
	for i := range durations {
		from := &s.moves[s.state]
		durations[i] = s.r.Exp() / from.Total
		rates[i] = s.rates[s.state]
		s.state = from.Draw(s.r)
	}
}
