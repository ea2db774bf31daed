package queue

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/lattice"
)

// maxStates is the most places, or servers, of a chain that is solved state by
// state.
const maxStates = 10_000_000

// ErrNoMethod matches the error of a valid question that only a simulation answers.
var ErrNoMethod = errors.New("no method fits this queue")

// noMethod is an [ErrNoMethod] that gives its reason.
type noMethod string

func (e noMethod) Error() string { return string(e) }

func (noMethod) Is(target error) bool { return target == ErrNoMethod }

const errNoExactMethod = noMethod("no exact method fits this queue")

// Solve returns the exact steady state of s. Where no exact method applies, the
// error matches [ErrNoMethod]; [Approximate] may then answer.
func Solve(ctx context.Context, s Spec) (Result, error) {
	return solver{}.solve(ctx, s)
}

// solver holds the choices of how to solve.
type solver struct {
	// fallBack allows an approximation where no exact method fits.
	fallBack bool
	// brief says that the states which arrivals see are not wanted.
	brief bool
}

func (v solver) solve(ctx context.Context, s Spec) (Result, error) {
	if err := s.Validate(); err != nil {
		return Result{}, err
	}
	if err := s.Stable(); err != nil {
		return Result{}, err
	}
	if s.Patience != nil && s.Places != s.Servers && !s.NeverWaits() {
		return solveImpatient(ctx, s)
	}
	solve := v.solveOne
	if s.Classes != nil || s.Discipline == Sharing {
		solve = v.solveClasses
	}
	r, err := solve(ctx, s)
	if err = check.First(ctx.Err(), err); err != nil {
		return Result{}, err
	}
	return r, nil
}

// solveOne solves a queue of one class that is served in order.
func (v solver) solveOne(ctx context.Context, s Spec) (Result, error) {
	m := newModel(s)
	m.brief = m.brief || v.brief
	r, err := m.solve(ctx)
	if v.fallBack && errors.Is(err, ErrNoMethod) {
		r, err = m.approximate(ctx)
	}
	return m.complete(r), err
}

// model is a valid Spec of one class, with the structure that the methods look for.
type model struct {
	Spec
	gaps                 dist.Dist // nil unless the arrivals are a renewal process
	rate, mean, load     float64   // of arrivals, of service, and their product
	poisson, exponential bool      // arrivals and service
	brief                bool
}

func newModel(s Spec) model {
	class := s.ClassList()[0]
	m := model{Spec: s, gaps: class.renewalGaps(), rate: s.Rate(), mean: s.Service.Mean(), load: s.Load()}
	m.poisson = class.poisson()
	_, m.exponential = dist.ExponentialRate(s.Service)
	m.brief = s.Servers > longestListed
	return m
}

// drain returns the rate of departures while every server is busy.
func (m model) drain() float64 { return float64(m.Servers) / m.mean }

// constant reports whether d has only one value.
func constant(d dist.Dist) bool {
	lo, hi := d.Support()
	return lo == hi
}

// tailOf returns the tail of d, for work under ctx.
func tailOf(ctx context.Context, d dist.Dist) lattice.Tail {
	return lattice.Of(dist.WithContext(ctx, d))
}

func (m model) solve(ctx context.Context) (Result, error) {
	loss, unlimited := m.Places == m.Servers, m.Places == 0
	switch {
	case m.poisson && loss:
		return m.erlangLoss()
	case m.poisson && m.exponential && unlimited:
		return m.erlangDelay()
	case m.NeverWaits():
		return m.noContention(), nil
	case m.outOfReach(ctx):
		m.Places = 0
		return m.solve(ctx)
	case m.Places > maxStates:
		return Result{}, fmt.Errorf("places is %d; it must be at most 1e7 for this queue, or have no limit", m.Places)
	case m.Servers > maxStates:
		return Result{}, fmt.Errorf("servers is %d; it must be at most 1e7 for this queue", m.Servers)
	case m.poisson && m.exponential:
		return m.birthDeath(ctx)
	case m.gaps != nil && m.exponential && loss:
		return m.takacsLoss(ctx)
	case m.gaps != nil && m.exponential && unlimited:
		return m.gmUnlimited(ctx)
	case m.gaps != nil && m.exponential:
		return m.gmLimited(ctx)
	case m.poisson && m.Servers == 1 && unlimited:
		return m.pollaczekKhinchine(ctx)
	case m.poisson && m.Servers == 1:
		return m.mg1Limited(ctx)
	case m.poisson && constant(m.Service) && unlimited:
		return m.crommelin(ctx)
	}
	return m.solveGeneral(ctx)
}

// solveGeneral tries the methods for which neither law is exponential.
func (m model) solveGeneral(ctx context.Context) (Result, error) {
	if q, ok := m.asQBD(mostExactWork); ok {
		return q.solve(ctx)
	}
	if m.Places != 0 {
		return Result{}, errNoExactMethod
	}
	if m.Servers == 1 {
		results, err := solveWorkload(ctx, m.ClassList())
		if err == nil {
			return results[0], nil
		}
		if !errors.Is(err, ErrNoMethod) {
			return Result{}, err
		}
	}
	if m.gaps != nil && (m.Servers == 1 || constant(m.Service)) {
		return m.lindley(ctx)
	}
	return Result{}, errNoExactMethod
}

// noContention is the result when every arrival finds a free server. With constant
// gaps, the customer who came k gaps earlier is still there if its service is longer.
func (m model) noContention() Result {
	r := Result{Method: "no_contention", admitted: 1}
	if m.gaps == nil || m.ClassList()[0].mostInService(1) == 1 {
		if m.Servers == 1 || m.gaps != nil {
			r.states = listed([]float64{1})
		}
		return r
	}
	if !constant(m.gaps) {
		return r
	}
	r.states = func(ctx context.Context) ([]float64, error) {
		states := []float64{1}
		for k := 1; k < m.Servers && ctx.Err() == nil; k++ {
			stays := m.Service.CCDF(math.Nextafter(float64(k)*m.gaps.Mean()*(1+1e-14), math.Inf(1)))
			if stays == 0 {
				break
			}
			states = append(states, 0)
			for n := k; n > 0; n-- {
				states[n] = states[n]*(1-stays) + states[n-1]*stays
			}
			states[0] *= 1 - stays
		}
		return states, ctx.Err()
	}
	return r
}
