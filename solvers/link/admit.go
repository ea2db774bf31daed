package link

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// maxAdmitted fits an int on every platform.
const maxAdmitted = math.MaxInt32 - 1

// Admit returns how many independent copies of s the link can carry, beside the
// existing classes of traffic, while [Overflow] of their sum is at most overflow.
func Admit(ctx context.Context, s traffic.Source, existing []traffic.Part, l Link, overflow float64, o Options) (int, error) {
	return AdmitFor(ctx, s, existing, l, Target{Overflow: overflow}, o)
}

// AdmitFor is [Admit] for any target.
func AdmitFor(ctx context.Context, s traffic.Source, existing []traffic.Part, l Link, t Target, o Options) (int, error) {
	if err := check.First(l.Validate(), t.Validate(), o.validate()); err != nil {
		return 0, err
	}
	memo := o.Memo
	o.Memo = nil // each count is another source
	g := t.goalOn(l)
	l.Buffer = g.buffer(l.Usable())
	if !(s.Mean() > 0) {
		return 0, errors.New("the source's mean rate must be positive to count how many fit")
	}
	a := admission{newcomer: s, link: l, goal: g, question: newQuestion(l, g.measure, o)}
	for i, class := range existing {
		if err := check.Count(fmt.Sprintf("existing[%d].count", i), class.Count, 0); err != nil {
			return 0, err
		}
		var err error
		if a.existing, err = withCopies(a.existing, class.Source, class.Count); err != nil {
			return 0, err
		}
	}
	n, err := a.search(job.Quiet(ctx))
	if err != nil {
		return 0, err
	}
	return n, a.review(ctx, n, memo)
}

type admission struct {
	newcomer traffic.Source
	existing traffic.Source // nil on an empty link
	link     Link
	goal     goal
	question question
}

// withCopies adds n copies of s to base. Nil stands for no traffic.
func withCopies(base, s traffic.Source, n int) (sum traffic.Source, err error) {
	if n == 0 {
		return base, nil
	}
	if n > 1 {
		if s, err = traffic.Copies(s, n); err != nil {
			return nil, err
		}
	}
	if base == nil {
		return s, nil
	}
	return traffic.Superpose(base, s)
}

// excess returns the logarithm of the measure with n newcomers over its target, and their solver.
func (a admission) excess(ctx context.Context, n int) (solver, float64, error) {
	sum, err := withCopies(a.existing, a.newcomer, n)
	if err != nil {
		return solver{}, 0, err
	}
	v, err := choose(ctx, sum, a.question)
	overloaded := a.link.Usable() <= sum.Mean() && a.goal.measure != lossMeasure
	if overloaded && (err == nil || n > 1) {
		return v, math.Inf(1), nil
	}
	if err != nil {
		return v, 0, err
	}
	p, err := v.at(ctx, a.link.Usable(), a.link.Buffer)
	return v, math.Log(p / a.goal.share), err
}

// search finds the least count that does not fit. A count that the method cannot
// solve is an error only if the answer depends on it.
func (a admission) search(ctx context.Context) (int, error) {
	// Half of what the mean rate allows is a first stride that saves most of the doubling.
	room := a.link.Usable()
	if a.existing != nil {
		room -= a.existing.Mean()
	}
	stride := int(max(1, min(room/a.newcomer.Mean()/2, maxAdmitted/2)))
	unsolved := map[int]error{}
	misfit, err := search.Whole(ctx, 1, maxAdmitted, stride, func(n int) (float64, error) {
		_, excess, err := a.excess(ctx, n)
		if err != nil {
			unsolved[n] = err
			return math.Inf(-1), ctx.Err()
		}
		return 1e-300 - excess, nil // a count that just meets the target fits
	})
	fit := misfit - 1
	switch {
	case err != nil:
		return 0, err
	case fit == maxAdmitted:
		return 0, fmt.Errorf("capacity is %g, which carries more than %d such sources", a.link.Capacity, fit)
	case unsolved[misfit] != nil && fit > 0:
		return 0, fmt.Errorf("at least %d fit, but for one more, %w", fit, unsolved[misfit])
	}
	return fit, unsolved[misfit]
}

// review raises the doubts about the count, or about refusing the first newcomer.
func (a admission) review(ctx context.Context, n int, memo *Memo) error {
	if n == 0 && a.existing != nil {
		_, excess, err := a.excess(job.Quiet(ctx), 0)
		if err == nil && excess > 0 {
			job.Warn(ctx, "the existing traffic alone misses the %s target", a.goal.measure)
		}
	}
	v, _, err := a.excess(job.Quiet(ctx), max(n, 1))
	if err != nil || v.unstable(a.link) {
		return err
	}
	v.Memo = memo
	return v.conclude(ctx, answer{Link: a.link})
}
