package sim

import (
	"cmp"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
)

// NoWarmup as a [Run]'s Warmup measures from the very start, with an empty queue.
const NoWarmup = engine.NoWarmup

// Run says how much to simulate. Every zero field is chosen automatically.
type Run struct {
	Seed uint64
	// Precision is the wanted reach of the main figure's interval to either side,
	// as a share of its value. The default is 0.05.
	Precision float64
	// Confidence is the level of the intervals. The default is 0.95.
	Confidence float64
	// Replications fixes their number, and turns the stop by precision off.
	Replications int
	// Length is the measured part of one replication, and Warmup what precedes
	// it: customers, attempts, or for a link time.
	Length, Warmup float64
	// Budget bounds the work of a run that stops by itself, in steps of about one
	// customer of a simple queue. For [Replicate] it counts calls.
	Budget float64
}

// Effort tells what a result rests on.
type Effort struct {
	Replications   int
	Length, Warmup float64
	// Partial marks the result of a cancelled run, which comes with the context's
	// error. It includes the replications that were cut short.
	Partial bool
}

func effortOf(s *engine.Stage, err error) Effort {
	return Effort{Replications: s.Replications(), Length: s.Length, Warmup: s.Warmup, Partial: err != nil}
}

// block is the number of values drawn at once: enough to hide an interface call,
// few enough for the first-level cache.
const block = 512

func (r Run) validate() error {
	err := check.First(
		check.Open("precision", r.precision(), 0, 1),
		check.Open("confidence", r.confidence(), 0, 1),
		check.Count("replications", r.Replications, 0),
		check.NonNegative("length", r.Length),
		check.NonNegative("budget", r.Budget))
	if err == nil && r.Warmup != NoWarmup {
		err = check.NonNegative("warmup", r.Warmup)
	}
	return err
}

func (r Run) precision() float64  { return cmp.Or(r.Precision, 0.05) }
func (r Run) confidence() float64 { return cmp.Or(r.Confidence, 0.95) }

// plan returns the run with its defaults filled in.
func (r Run) plan() engine.Run {
	return engine.Run{
		Seed: r.Seed, Precision: r.precision(), Confidence: r.confidence(), Replications: r.Replications,
		Length: r.Length, Warmup: r.Warmup, Budget: r.stepBudget(),
	}
}

// stepBudget is a few seconds' work, or about a minute's for a caller who has
// asked for a precision.
func (r Run) stepBudget() engine.Budget {
	switch {
	case r.Budget > 0:
		return engine.Budget{Patience: r.Budget, Limit: r.Budget}
	case r.Precision > 0:
		return engine.Budget{Patience: 4e8, Limit: 1e10}
	}
	return engine.Budget{Patience: 2e8, Limit: 6e8}
}
