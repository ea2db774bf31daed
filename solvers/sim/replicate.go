package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
)

// An Experiment runs replication i, with all its randomness from r, and returns
// its figures by name. It is called from many goroutines at once, and must always
// give the same names.
type Experiment func(ctx context.Context, i int, r *rng.Stream) (names []string, values []float64, err error)

// ReplicateResult holds the mean of each figure of an [Experiment].
type ReplicateResult struct {
	Names []string
	Means []series.Estimate
	Effort
}

// Replicate repeats an experiment until every figure has the run's precision. The
// default budget is 100,000 calls, or 1,000 if those would not be enough.
func Replicate(ctx context.Context, experiment Experiment, run Run) (ReplicateResult, error) {
	if err := run.validate(); err != nil {
		return ReplicateResult{}, err
	}
	if run.Length != 0 || run.Warmup != 0 {
		return ReplicateResult{}, errors.New("length and warmup are the experiment's own affair")
	}
	// The first call tells what there is to measure.
	names, first, err := experiment(ctx, 0, rng.New(run.Seed).Split(0).Split(0))
	if err != nil {
		return ReplicateResult{}, err
	}
	if len(names) == 0 {
		return ReplicateResult{}, errors.New("replication 0 gave no number")
	}
	sys := engine.System{Cost: 1, Fixed: engine.Span{Length: 1}, Episode: 1, Calls: true}
	for _, name := range names {
		sys.Measures = append(sys.Measures, engine.Measure{Name: name, Most: math.Inf(1), Signed: true, Size: 1, Main: true})
	}
	sys.Prepare = engine.Ready(func(ctx context.Context, r *engine.Replica) (err error) {
		got, values := names, first
		if r.Index > 0 {
			if got, values, err = experiment(ctx, r.Index, r.Stream); err != nil {
				return err
			}
		}
		if !slices.Equal(got, names) || len(values) != len(names) {
			return fmt.Errorf("replication %d gave %v, but the first gave %v", r.Index, got, names)
		}
		for j, v := range values {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("replication %d gave %g for %s; it must be finite", r.Index, v, names[j])
			}
			r.Tallies[j] = engine.Tally{Sum: v, Weight: 1}
		}
		r.Steps = 1
		return nil
	})
	plan := run.plan()
	if run.Budget == 0 {
		plan.Budget = engine.Budget{Patience: 1e3, Limit: 1e5}
	}
	s, err := engine.Simulate(ctx, sys, plan)
	if s == nil {
		return ReplicateResult{}, err
	}
	result := ReplicateResult{Names: names, Effort: effortOf(s, err)}
	for j, name := range names {
		result.Means = append(result.Means, s.Estimate(j))
		index := s.TailIndex(j)
		if index < 2 && err == nil {
			job.Warn(ctx, "the variance of %s appears to be infinite (its tail index is about %.2g), so the interval cannot be trusted",
				name, index)
		}
	}
	return result, err
}
