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
	sys := system{cost: 1, fixed: span{length: 1}, episode: 1, calls: true}
	for _, name := range names {
		sys.measures = append(sys.measures, measure{name: name, most: math.Inf(1), signed: true, size: 1, main: true})
	}
	sys.prepare = ready(func(ctx context.Context, r *replica) (err error) {
		got, values := names, first
		if r.index > 0 {
			if got, values, err = experiment(ctx, r.index, r.stream); err != nil {
				return err
			}
		}
		if !slices.Equal(got, names) || len(values) != len(names) {
			return fmt.Errorf("replication %d gave %v, but the first gave %v", r.index, got, names)
		}
		for j, v := range values {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("replication %d gave %g for %s; it must be finite", r.index, v, names[j])
			}
			r.tallies[j] = tally{sum: v, weight: 1}
		}
		r.steps = 1
		return nil
	})
	calls := budget{1e3, 1e5}
	if run.Budget > 0 {
		calls = run.stepBudget()
	}
	s, err := simulate(ctx, sys, run, calls)
	if s == nil {
		return ReplicateResult{}, err
	}
	result := ReplicateResult{Names: names, Effort: s.effort(err)}
	for j, name := range names {
		result.Means = append(result.Means, s.estimate(j))
		if index := s.samples[j].tailIndex(); index < 2 && err == nil {
			job.Warn(ctx, "the variance of %s appears to be infinite (its tail index is about %.2g), so the interval cannot be trusted", name, index)
		}
	}
	return result, err
}

// ready is the preparation of a trial that needs none.
func ready(t trial) func(context.Context, span) (trial, error) {
	return func(context.Context, span) (trial, error) { return t, nil }
}
