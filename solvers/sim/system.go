package sim

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/rng"
)

// block is the number of values drawn at once: enough to hide an interface call,
// few enough for the first-level cache.
const block = 512

// A system is what the engine replicates. Lengths are in its own unit: customers,
// slots or time.
type system struct {
	measures []measure
	// prepare does the work that replications of one span share.
	prepare func(context.Context, span) (trial, error)
	// cost is the expected number of steps per unit of length.
	cost float64
	// settling is a first guess at the warm-up.
	settling float64
	// grain, if set, is what lengths must be multiples of.
	grain float64
	// longest, if set, bounds an automatic warm-up and length together.
	longest float64
	// fixed, if set, is the only span there is.
	fixed span
	// episode is the least length that a cluster of unseen events is assumed to have.
	episode float64
	// missed is a share by which every figure may be too low, whatever the sample.
	missed float64
	// doubt, if set, says why the intervals cannot be trusted.
	doubt string
	// calls marks steps that are the calls of an experiment.
	calls bool
	// advice ends the warning of a run that fell short.
	advice string
}

// A trial runs one replication, and looks at the context every block.
type trial func(context.Context, *replica) error

// A span is the extent of one replication.
type span struct{ warmup, length float64 }

func (s span) total() float64 { return s.warmup + s.length }

// oldAge is the age beyond which a busy period could have begun before the
// replication did.
func (s span) oldAge() float64 { return max(s.warmup, s.length/16) }

// A measure is a figure that a system estimates, as a ratio of sums over all
// replications.
type measure struct {
	name string
	// most bounds the figure from above. Only a signed one can be negative.
	most   float64
	signed bool
	// size is the figure's typical value while its event lasts.
	size float64
	// blur is the length of work that a mean backlog's slots do not resolve.
	blur float64
	// main figures must reach the precision, and gauges judge the warm-up.
	main, gauge bool
	// impossible marks a figure that is zero by construction.
	impossible bool
	// wild marks a figure of infinite variance, whose interval has no upper end.
	wild bool
}

func probability(name string) measure { return measure{name: name, most: 1, size: 1} }

func amount(name string, size float64) measure {
	return measure{name: name, most: math.Inf(1), size: size}
}

// A tally holds the numerator and denominator of a measure.
//
// A queue that starts empty is in the steady state once the steady queue would
// have emptied too. So the start can only spoil what accrues in busy periods older
// than the warm-up, and old is that part of sum.
type tally struct{ sum, weight, old float64 }

func (t *tally) add(o tally) {
	t.sum, t.weight, t.old = t.sum+o.sum, t.weight+o.weight, t.old+o.old
}

// A replica is one replication: its place in the run, and what it has found.
type replica struct {
	index   int
	stream  *rng.Stream
	tallies []tally
	// steps is the work done, and episode the longest busy period.
	steps, episode float64
	// report shows progress, which was last done at so many steps.
	report   func()
	reported float64
}

// spend counts work, and now and then shows the progress of a long replication.
func (r *replica) spend(steps float64) {
	if r.steps += steps; r.steps > r.reported+1<<22 {
		r.reported = r.steps
		r.report()
	}
}
