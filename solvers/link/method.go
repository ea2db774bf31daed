package link

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/solvers/internal/check"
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
		heavyTailMethod(),
		workloadMethod(),
		pointwiseMethod(),
		simulationMethod(),
		windowsMethod(),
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
	bind func(ctx context.Context, s traffic.Source, q question) model
	// yields, if set, tells when a later method makes the better default.
	yields func(ctx context.Context, s traffic.Source, q question) bool
	// whole is set if bind wants constant flows too. Otherwise they are taken off the capacity for it.
	whole bool
	// fading is set if the method is meant for a fading channel too.
	fading bool
	// followsFrames is set if it follows the frames of a fading channel.
	followsFrames bool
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
	// Frame is the time for which a fading channel works or fails as a whole,
	// independently of other frames. If it is zero, fades count as very short.
	Frame float64
	// Seed picks the paths of [Simulation].
	Seed uint64
	// Memo, if not nil, keeps what calls about the same source can share.
	Memo *Memo
}

// A Memo spares later calls about one source its simulation. The zero value is ready
// to use. It serves one goroutine, and must never be used with another source.
type Memo struct {
	simulated *simulated
	method    string
}

// Method returns the name of the method that gave the latest answer.
func (m *Memo) Method() string { return m.method }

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
	best, _ := choose(ctx, s, question{measure: overflowMeasure}) // fails only if the list is empty
	for _, m := range methods() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		_, applies, _ := m.solver(ctx, s, question{Options: Options{Method: m.name}}) // fails only for loss
		if applies {
			list = append(list, Method{m.name, m.assumes, m.name == best.name})
		}
	}
	return list, ctx.Err()
}

func (o Options) validate() error {
	names := MethodNames()
	if o.Method != "" && !slices.Contains(names, o.Method) {
		return fmt.Errorf("method is %q; it must be one of %s", o.Method, strings.Join(names, ", "))
	}
	if o.Constant != 0 && o.Method != huslerPiterbarg {
		return fmt.Errorf("constant belongs to method %q alone", huslerPiterbarg)
	}
	return check.First(check.NonNegative("constant", o.Constant), check.NonNegative("frame", o.Frame))
}
