package queue

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/job"
)

// erlangLoss solves M/G/c/c, which feels only the mean of the service law.
func (m model) erlangLoss() (Result, error) {
	s, err := erlang.Loss(float64(m.Servers), m.load)
	return Result{
		Method: "erlang_b", Blocking: s.Blocking, admitted: s.Carried / m.load,
		states: func(ctx context.Context) ([]float64, error) { return m.poissonStates(ctx, m.Servers, 1) },
	}, err
}

// erlangDelay solves M/M/c.
func (m model) erlangDelay() (Result, error) {
	c := float64(m.Servers)
	p, err := erlang.C(c, m.load)
	slack := (c - m.load) / c
	r := m.geometric("erlang_c", p, slack)
	r.states = func(ctx context.Context) ([]float64, error) {
		states, err := m.poissonStates(ctx, m.Servers-1, 1-p)
		return appendGeometric(states, p, m.load/c, slack), err
	}
	return r, err
}

// birthDeath solves M/M/c/K.
func (m model) birthDeath(ctx context.Context) (Result, error) {
	seen, err := m.poissonStates(ctx, m.Places, 1)
	if err != nil {
		return Result{}, err
	}
	return m.fromStates("birth_death", seen), nil
}

// poissonStates returns the birth-death weights of the states 0 to last, scaled
// to the given total. It works outwards from the largest, so none overflows.
func (m model) poissonStates(ctx context.Context, last int, total float64) ([]float64, error) {
	if err := job.Reserve(ctx, 2*float64(last)); err != nil {
		return nil, err
	}
	mode := last
	if m.load < float64(m.Servers) {
		mode = min(int(m.load), last)
	}
	w := make([]float64, last+1)
	w[mode] = resetWeight
	for k := mode; k > 0 && w[k] > droppedWeight; k-- {
		w[k-1] = w[k] * float64(min(k, m.Servers)) / m.load
	}
	for k := mode; k < last && w[k] > droppedWeight; k++ {
		w[k+1] = w[k] * m.load / float64(min(k+1, m.Servers))
	}
	floats.Scale(total/floats.Sum(w), w)
	return w, nil
}
