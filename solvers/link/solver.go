package link

import (
	"context"
	"fmt"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// question is what a call fixes besides the source, the capacity and the buffer.
type question struct {
	Options
	measure measure
	// fades is the share of time in which the channel fails.
	fades float64
}

func newQuestion(l Link, m measure, o Options) question {
	return question{Options: o, measure: m, fades: 1 - l.Working()}
}

// framed tells whether the channel fades in frames of a known length.
func (q question) framed() bool { return q.fades > 0 && q.Frame > 0 }

// solver is the chosen method with its model of one source.
type solver struct {
	method
	model
	question
	mean float64
}

// choose binds the method that q names, or else the best one that applies.
func choose(ctx context.Context, s traffic.Source, q question) (solver, error) {
	if err := q.validate(); err != nil {
		return solver{}, err
	}
	_, data := s.(recording)
	if q.measure == lossMeasure && !data && !(s.Mean() > 0) {
		return solver{}, fmt.Errorf("the mean rate is %g; loss is a share of the work, so it must be positive", s.Mean())
	}
	candidates := methods()
	if q.framed() {
		candidates = slices.Insert(candidates, 0, simulationMethod())
	}
	for _, m := range candidates {
		if q.Method != "" && q.Method != m.name {
			continue
		}
		v, applies, err := m.solver(ctx, s, q)
		if ctx.Err() != nil { // which makes a method look unfit
			return solver{}, ctx.Err()
		}
		if applies || err != nil {
			return v, err
		}
		if q.Method != "" {
			return solver{}, misfit(ctx, m, s)
		}
	}
	if _, err := traffic.VarianceContext(ctx, s, traffic.DefaultDt(s)); err != nil {
		return solver{}, fmt.Errorf("no method applies: %w", err)
	}
	return solver{}, fmt.Errorf("no method gives the %s of %v; replay a generated path", q.measure, s)
}

// solver binds m to s, unless it does not apply or leaves the default to a later method.
func (m method) solver(ctx context.Context, s traffic.Source, q question) (v solver, applies bool, err error) {
	constant, varying := traffic.SplitConstant(s)
	whole := m.whole || m.followsFrames && q.framed() // a constant flow queues in a fade
	if varying != nil && constant != 0 && !whole {
		v, applies, err = m.solver(ctx, varying, q)
		return solver{m, besideConstant{v, constant}, q, s.Mean()}, applies, err
	}
	if q.Method == "" && m.yields != nil && m.yields(ctx, s, q) {
		return v, false, nil
	}
	bound := m.bind(ctx, s, q)
	_, loses := bound.(lossSolver)
	switch {
	case bound == nil:
		return v, false, nil
	case q.measure != lossMeasure || loses:
		return solver{m, bound, q, s.Mean()}, true, nil
	case q.Method != "":
		return v, false, fmt.Errorf("method %q gives the overflow of this traffic, but not its loss", m.name)
	}
	return v, false, nil
}

// misfit explains that m does not apply to s.
func misfit(ctx context.Context, m method, s traffic.Source) error {
	list, err := Methods(ctx, s)
	if err != nil {
		return err
	}
	others := "no method applies"
	for i, other := range list {
		if i == 0 {
			others = "use " + other.Name
		} else {
			others += " or " + other.Name
		}
	}
	return fmt.Errorf("method %q is for %s, not for %v; %s", m.name, m.takes, s, others)
}

// bounded tells whether the backlog stays finite at any capacity, since the
// buffer is finite or the traffic ends.
func (v solver) bounded() bool { return v.ends || v.measure == lossMeasure }

func (v solver) unstable(l Link) bool { return !v.bounded() && l.Usable() <= v.mean }

// stable refuses an overloaded link.
func (v solver) stable(l Link) error {
	if v.unstable(l) {
		return l.Stable(v.mean)
	}
	return nil
}

// conclude raises the doubts about an answer.
func (v solver) conclude(ctx context.Context, a answer) error {
	switch {
	case a.Working() == 1, v.followsFrames && v.framed():
	case v.Frame > 0:
		job.Warn(ctx, "method %q takes no account of the frame, and takes the fading channel as a steady link of capacity times "+
			"availability", v.name)
	case !v.fading:
		job.Warn(ctx, "the fading channel is taken as a steady link of capacity times availability, "+
			"which is optimistic unless fades are far shorter than the time to fill the buffer; give the frame for the real answer")
	}
	if v.Memo != nil {
		v.Memo.method = v.name
	}
	a.measure = v.measure
	return v.review(ctx, a)
}
