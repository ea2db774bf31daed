package queue

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic"
)

// maxStates is the most places, or servers, of a chain that is solved state by
// state.
const maxStates = 10_000_000

// Solve returns the exact steady state of s. Where no exact method applies, the
// error shows the simulation that will answer.
func Solve(ctx context.Context, s Spec) (Result, error) {
	if err := s.Validate(); err != nil {
		return Result{}, err
	}
	if err := s.Stable(); err != nil {
		return Result{}, err
	}
	if s.Classes != nil || s.Patience != nil || !s.Discipline.InOrder() {
		return Result{}, model{Spec: s}.needsSimulation("no exact method fits this queue")
	}
	m := newModel(s)
	r, err := m.solve(ctx)
	return m.complete(r), err
}

// model is a valid Spec, with the structure that the methods look for.
type model struct {
	Spec
	gaps                 dist.Dist // nil unless the arrivals are a renewal process
	rate, mean, load     float64   // of arrivals, of service, and their product
	poisson, exponential bool      // arrivals and service
}

func newModel(s Spec) model {
	m := model{Spec: s, gaps: s.Gaps, rate: s.Rate(), mean: s.Service.Mean(), load: s.Load()}
	if s.Source != nil {
		if gaps, ok := traffic.AsRenewal(s.Source); ok {
			m.gaps = gaps
		}
	}
	if m.gaps != nil {
		_, m.poisson = dist.ExponentialRate(m.gaps)
	}
	_, m.exponential = dist.ExponentialRate(s.Service)
	return m
}

// drain returns the rate of departures while every server is busy.
func (m model) drain() float64 { return float64(m.Servers) / m.mean }

func (m model) solve(ctx context.Context) (Result, error) {
	loss, unlimited := m.Places == m.Servers, m.Places == 0
	switch {
	case m.poisson && loss:
		return m.erlangLoss()
	case m.poisson && m.exponential && unlimited:
		return m.erlangDelay()
	case m.outOfReach():
		m.Places = 0
		return m.solve(ctx)
	case m.Places > maxStates:
		return Result{}, check.That(false, "places", float64(m.Places), "be at most 1e7 for this queue; leave it out for no limit")
	case m.Servers > maxStates:
		return Result{}, check.That(false, "servers", float64(m.Servers), "be at most 1e7 for this queue")
	case m.poisson && m.exponential:
		return m.birthDeath(ctx)
	case m.gaps != nil && m.exponential && loss:
		return m.takacsLoss(ctx)
	case m.gaps != nil && m.exponential && unlimited:
		return m.gmUnlimited(ctx)
	case m.gaps != nil && m.exponential:
		return m.gmLimited(ctx)
	case m.poisson && m.Servers == 1 && unlimited:
		return m.pollaczekKhinchine(ctx), nil
	case m.poisson && m.Servers == 1:
		return m.mg1Limited(ctx)
	case m.NeverWaits():
		return noContention(), nil
	}
	q, ok := m.asQBD()
	switch {
	case !ok:
		return Result{}, m.needsSimulation("no exact method fits this queue")
	case unlimited:
		return q.solveUnlimited(ctx)
	}
	return q.solveLimited(ctx)
}

// noContention is the result when every arrival finds the queue empty.
func noContention() Result {
	return Result{Method: "no_contention", admitted: 1, states: listed([]float64{1})}
}

func (m model) needsSimulation(why string) error {
	return fmt.Errorf("%s; simulate it with sim.queue(%v)", why, m.Spec)
}
