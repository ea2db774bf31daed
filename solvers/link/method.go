package link

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// methods lists every method, the most trusted first. A new one needs a file
// with its [method] and a line here.
func methods() []method {
	return []method{
		replayMethod(),
		envelopeMethod(),
		generalizedGammaMethod(),
		norrosMethod(),
		huslerPiterbargMethod(),
		markovFluidMethod(),
		workloadMethod(),
		pointwiseMethod(),
		heavyTailMethod(),
		quasiStationaryMethod(),
		effectiveBandwidthMethod(),
		maximumVarianceMethod(),
		movingExponentialMethod(),
		exponentialTailMethod(),
	}
}

// A method is one way to find the backlog's distribution.
type method struct {
	name string
	// takes names the traffic that it applies to, and assumes what else must hold.
	takes, assumes string
	// bind returns the model for a source, or nil if the method does not apply.
	// It is cheap, and does not warn.
	bind func(ctx context.Context, s traffic.Source, o Options) model
	// yields, if set, tells when a later method makes the better default.
	yields func(s traffic.Source) bool
	// fading is set if the method is meant for a fading channel too.
	fading bool
	// ends is set if the traffic ends, so that any capacity has an answer.
	ends bool
}

// A model is a method bound to a source, for the length of one call. Its rate is
// the usable capacity, which exceeds the source's mean.
//
// The tail is all that a model must compute: capacity, buffer, density and
// moments follow from it numerically. A model that knows better also implements
// [rateSolver], [bufferSolver], [densitySolver] or [momentSolver].
type model interface {
	// tail returns P(Q > x), or more than 1 where a formula breaks down. It does
	// not rise with rate or x. Searches call it at trial points, so it never warns.
	tail(ctx context.Context, rate, x float64) (float64, error)
	// review is called once, at the answer, to warn about it or refuse it.
	review(ctx context.Context, a answer) error
}

// A lossSolver gives the share of the work that a buffer of x drops, at any positive rate.
type lossSolver interface {
	loss(ctx context.Context, rate, x float64) (float64, error)
}

// answer is the link at which a call ends.
type answer struct {
	Link
	measure measure
	// target is the share that the call aimed at, or 0.
	target float64
	// zero tells that the call's result is 0.
	zero bool
}

// Options choose the method. The zero value picks the best one that applies.
type Options struct {
	// Method is one of [MethodNames].
	Method string
	// Constant is the factor of the "husler_piterbarg" asymptote, which is
	// estimated if zero.
	Constant float64
}

// Method describes one way to solve a link.
type Method struct {
	Name string
	// Assumes says what must hold for its answers to be right.
	Assumes string
	// Default marks the method that is used when none is named.
	Default bool
}

// MethodNames returns the names of all methods.
func MethodNames() []string {
	var names []string
	for _, m := range methods() {
		names = append(names, m.name)
	}
	return names
}

// Methods lists the methods that apply to s.
func Methods(ctx context.Context, s traffic.Source) ([]Method, error) {
	var list []Method
	best, _ := choose(ctx, s, overflowMeasure, Options{}) // fails only if the list is empty
	for _, m := range methods() {
		if m.bind(ctx, s, Options{}) != nil {
			list = append(list, Method{m.name, m.assumes, m.name == best.name})
		}
	}
	return list, ctx.Err()
}

// solver is the chosen method with its model of one source.
type solver struct {
	method
	model
	measure measure
	mean    float64
}

// choose binds the method that o names, or else the best one that applies.
func choose(ctx context.Context, s traffic.Source, asked measure, o Options) (solver, error) {
	if err := o.validate(); err != nil {
		return solver{}, err
	}
	for _, m := range methods() {
		if o.Method != m.name && (o.Method != "" || m.yields != nil && m.yields(s)) {
			continue
		}
		bound := m.bind(ctx, s, o)
		_, loses := bound.(lossSolver)
		switch {
		case bound != nil && (loses || asked != lossMeasure):
			return solver{m, bound, asked, s.Mean()}, nil
		case o.Method == "":
		case bound == nil:
			return solver{}, misfit(ctx, m, s)
		default:
			return solver{}, fmt.Errorf("method %q gives overflow, but no loss", m.name)
		}
	}
	if err := ctx.Err(); err != nil {
		return solver{}, err
	}
	if asked == lossMeasure {
		return solver{}, fmt.Errorf("no method gives the loss of %v; simulate it, or replay a generated path", s)
	}
	if _, err := s.Variance(traffic.DefaultDt(s)); err != nil {
		return solver{}, fmt.Errorf("no method applies: %w", err)
	}
	return solver{}, fmt.Errorf("no method applies to %v, whose variance is infinite; simulate it, or replay a generated path", s)
}

func (o Options) validate() error {
	if names := MethodNames(); o.Method != "" && !slices.Contains(names, o.Method) {
		return fmt.Errorf("method is %q; it must be one of %s", o.Method, strings.Join(names, ", "))
	}
	if o.Constant != 0 && o.Method != huslerPiterbarg {
		return fmt.Errorf("constant belongs to method %q alone", huslerPiterbarg)
	}
	return check.NonNegative("constant", o.Constant)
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
	if !v.fading {
		warnFading(ctx, a.Link)
	}
	a.measure = v.measure
	return v.review(ctx, a)
}

func warnFading(ctx context.Context, l Link) {
	if l.Working() < 1 {
		job.Warn(ctx, "the fading channel is taken as a steady link of capacity times availability, which is optimistic unless fades are far shorter than the time to fill the buffer")
	}
}
