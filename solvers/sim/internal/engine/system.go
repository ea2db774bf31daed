package engine

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/rng"
)

// NoWarmup as a [Run]'s Warmup measures from the very start.
const NoWarmup = -1

// A Run says how much to simulate. Replications, Length and Warmup are chosen
// automatically where they are zero.
type Run struct {
	Seed                  uint64
	Precision, Confidence float64
	Replications          int
	Length, Warmup        float64
	Budget                Budget
}

// A Budget bounds work, never time, so that a run repeats.
type Budget struct {
	// After Patience steps a run goes on only if its precision is within reach.
	Patience, Limit float64
}

// A System is what the engine replicates. Lengths are in its own unit: customers,
// slots or time.
type System struct {
	Measures []Measure
	// Prepare does the work that replications of one span share.
	Prepare func(context.Context, Span) (Trial, error)
	// Cost is the expected number of steps per unit of length.
	Cost float64
	// Settling is a first guess at the warm-up.
	Settling float64
	// Grain, if set, is what lengths must be multiples of.
	Grain float64
	// Longest, if set, bounds an automatic warm-up and length together.
	Longest float64
	// Fixed, if set, is the only span there is.
	Fixed Span
	// Episode is the least length that a cluster of unseen events is assumed to have.
	Episode float64
	// Missed is a share by which every figure may be too low, whatever the sample.
	Missed float64
	// Doubt, if set, says why the intervals cannot be trusted.
	Doubt string
	// Calls marks steps that are the calls of an experiment.
	Calls bool
	// Advice ends the warning of a run that fell short.
	Advice string
}

// A Trial runs one replication, and looks at the context every block.
type Trial func(context.Context, *Replica) error

// Ready is the preparation of a trial that needs none.
func Ready(t Trial) func(context.Context, Span) (Trial, error) {
	return func(context.Context, Span) (Trial, error) { return t, nil }
}

// A Span is the extent of one replication.
type Span struct{ Warmup, Length float64 }

// Total returns the warm-up and the length together.
func (s Span) Total() float64 { return s.Warmup + s.Length }

// OldAge is the age beyond which a busy period could have begun before the
// replication did.
func (s Span) OldAge() float64 { return max(s.Warmup, s.Length/16) }

// A Measure is a figure that a system estimates, as a ratio of sums over all
// replications.
type Measure struct {
	Name string
	// Most bounds the figure from above. Only a signed one can be negative.
	Most   float64
	Signed bool
	// Size is the figure's typical value while its event lasts.
	Size float64
	// Blur is the length of work that a mean backlog's slots do not resolve.
	Blur float64
	// Main figures must reach the precision, and gauges judge the warm-up.
	Main, Gauge bool
	// Impossible marks a figure that is zero by construction.
	Impossible bool
	// Unbounded marks a figure of infinite variance, whose interval has no upper end.
	Unbounded bool
}

// Probability returns a measure that lies in [0, 1].
func Probability(name string) Measure { return Measure{Name: name, Most: 1, Size: 1} }

// Amount returns a measure without an upper bound, of a typical size.
func Amount(name string, size float64) Measure {
	return Measure{Name: name, Most: math.Inf(1), Size: size}
}

// A Tally holds the numerator and denominator of a measure.
//
// A queue that starts empty is in the steady state once the steady queue would
// have emptied too. So the start can only spoil what accrues in busy periods older
// than the warm-up, and Old is that part of Sum.
type Tally struct{ Sum, Weight, Old float64 }

// Add adds o to t.
func (t *Tally) Add(o Tally) {
	t.Sum += o.Sum
	t.Weight += o.Weight
	t.Old += o.Old
}

// A Replica is one replication: its place in the run, and what it has found.
type Replica struct {
	Index   int
	Stream  *rng.Stream
	Tallies []Tally
	// Steps is the work done, and Episode the longest busy period.
	Steps, Episode float64
	// report shows progress, which was last done at so many steps.
	report   func()
	reported float64
}

// Spend counts work, and now and then shows the progress of a long replication.
func (r *Replica) Spend(steps float64) {
	r.Steps += steps
	if r.Steps > r.reported+1<<22 {
		r.reported = r.Steps
		r.report()
	}
}
