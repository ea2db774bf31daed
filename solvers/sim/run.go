package sim

import (
	"cmp"

	"github.com/tscript/tscript/solvers/internal/check"
)

// NoWarmup as a [Run]'s Warmup measures from the very start, with an empty queue.
const NoWarmup = -1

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

// longestSpan keeps counts of customers and slots exact in a float.
const longestSpan = 1e15

func (r Run) validate() error {
	err := check.First(
		check.Open("precision", r.precision(), 0, 1), check.Open("confidence", r.confidence(), 0, 1),
		check.Count("replications", r.Replications, 0), check.NonNegative("length", r.Length), check.NonNegative("budget", r.Budget))
	if err == nil && r.Warmup != NoWarmup {
		err = check.NonNegative("warmup", r.Warmup)
	}
	return err
}

func (r Run) precision() float64  { return cmp.Or(r.Precision, 0.05) }
func (r Run) confidence() float64 { return cmp.Or(r.Confidence, 0.95) }

// A budget bounds work, never time, so that a run repeats.
type budget struct {
	// After patience steps a run goes on only if its precision is within reach.
	patience, limit float64
}

// stepBudget is a few seconds' work, or about a minute's for a caller who has
// asked for a precision.
func (r Run) stepBudget() budget {
	switch {
	case r.Budget > 0:
		return budget{r.Budget, r.Budget}
	case r.Precision > 0:
		return budget{4e8, 1e10}
	}
	return budget{2e8, 6e8}
}
