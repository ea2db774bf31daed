package bindings

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim"
)

func simReplicate() runtime.Func {
	return runtime.Func{
		Name: "replicate",
		Help: "Calls a function with fresh random draws until the mean of its result is precise. " +
			"For a number or a truth value it returns an estimate, with the further field `replications`. " +
			"For a map of them it returns an estimate for each key, and all must be precise.",
		Example: `sim.replicate(func() { return dist.exponential({mean: 1}).sample(10).max() })`,
		Params: []runtime.Param{
			{Name: "fn", Kind: runtime.Callable,
				Help: "One replication. It may take its number, from 0, and may read but not change the script's variables."},
			simRunParam("The most calls. It is 100,000; a hopeless run stops at 1,000."),
		},
		Returns: "estimate|map",
		Run:     runSimReplicate,
	}
}

// simCaller calls a script's function as an experiment, and passes on what the
// calls print and warn of in the order of their numbers.
type simCaller struct {
	call     *runtime.Call
	fn       *runtime.Isolated
	numbered bool

	mu      sync.Mutex
	waiting map[int]simSaid
	next    int
	keyed   bool
}

type simSaid struct {
	runtime.Outcome
	failed bool
}

func runSimReplicate(c *runtime.Call) (any, error) {
	fn := runtime.Arg[*runtime.Function](c, "fn")
	if n := fn.Params(); n > 1 {
		return nil, fmt.Errorf("fn has %d parameters; it must have none, or one for the replication's number", n)
	}
	caller := &simCaller{call: c, fn: fn.Isolate(1), numbered: fn.Params() == 1, waiting: map[int]simSaid{}}
	r, err := sim.Replicate(provenance.Unordered(bind.Context(c)), caller.experiment, simRun(c))
	var fields runtime.Record
	for j, name := range r.Names {
		fields = append(fields, runtime.Field{Name: name, Value: r.Means[j]})
	}
	count := runtime.Field{Name: "replications", Value: r.Replications}
	if err == nil && !caller.keyed {
		return detailed{r.Means[0], runtime.Record{count}}, nil
	}
	if fields.Get(count.Name) == nil {
		fields = append(fields, count)
	}
	return simFinish(c, fields, r.Effort, err)
}

func (s *simCaller) experiment(ctx context.Context, i int, r *rng.Stream) (names []string, values []float64, err error) {
	var args []any
	if s.numbered {
		args = []any{i}
	}
	outcome, err := s.fn.Call(ctx, r.Uint64(), args...)
	record, keyed := cells.Record(outcome.Value)
	if i == 0 {
		s.keyed = keyed
	}
	if !keyed {
		record = runtime.Record{{Name: "value", Value: outcome.Value}}
	}
	// A solver's record may hold lists and methods, which are left out; a script's own map may not.
	_, lenient := outcome.Value.(runtime.Record)
	for _, f := range record {
		if x, ok := simNumber(f.Value); ok {
			names, values = append(names, f.Name), append(values, x)
		} else if err == nil && !lenient {
			err = fmt.Errorf("the result's %s is not a number; fn must return a number, a truth value or a map of them", f.Name)
		}
	}
	if err != nil {
		err = fmt.Errorf("in replication %d: %w", i, err)
	}
	outcome.Value = nil
	return names, values, cmp.Or(err, s.pass(i, simSaid{outcome, err != nil}))
}

func simNumber(v any) (float64, bool) {
	if truth, ok := v.(bool); ok {
		if truth {
			return 1, true
		}
		return 0, true
	}
	return asNumber(v)
}

// pass lets the calls speak whose turn has come, up to and with the first that failed.
func (s *simCaller) pass(i int, said simSaid) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.waiting[i] = said
	for {
		said, ok := s.waiting[s.next]
		if !ok {
			return nil
		}
		delete(s.waiting, s.next)
		if err := s.call.Replay(said.Outcome); err != nil || said.failed {
			return err
		}
		s.next++
	}
}
