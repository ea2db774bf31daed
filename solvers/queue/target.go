package queue

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// A Measure is a figure of a queue that a [Target] can limit.
type Measure string

// The measures, by their names in scripts.
const (
	Blocking        Measure = "blocking"
	MeanWait        Measure = "mean_wait"
	WaitProbability Measure = "wait_probability"
)

// Target is an upper limit on a measure.
type Target struct {
	Measure Measure
	Limit   float64
	// LongerThan makes WaitProbability the chance of waiting longer than this.
	LongerThan float64
	// Class names the class that must meet the target. Without it, each must.
	Class string
}

func (t Target) validate(s Spec) error {
	if t.Class != "" && !slices.ContainsFunc(s.ClassList(), func(c Class) bool { return c.Name == t.Class }) {
		return fmt.Errorf("the target is for the class %q, but the queue has none of that name", t.Class)
	}
	if t.Measure == WaitProbability {
		return check.First(check.ClosedOpen(string(t.Measure), t.Limit, 1e-300, 1), check.NonNegative("longer_than", t.LongerThan))
	}
	if t.LongerThan != 0 {
		return fmt.Errorf("longer_than goes with wait_probability, not with %s", t.Measure)
	}
	switch t.Measure {
	case Blocking:
		return check.ClosedOpen(string(t.Measure), t.Limit, 1e-300, 1)
	case MeanWait:
		return check.Positive(string(t.Measure), t.Limit)
	}
	return fmt.Errorf("the target is %q; it must be blocking, mean_wait or wait_probability", t.Measure)
}

// excess returns the logarithm of the measure of s over its limit, for the class
// that misses it most. One that is within rounding of the limit meets it.
func (t Target) excess(ctx context.Context, s Spec) (float64, error) {
	r, err := solver{fallBack: true, brief: true}.solve(ctx, s)
	if err != nil {
		return 0, err
	}
	judged := r.Classes
	if judged == nil {
		judged = []Result{r}
	}
	var worst float64
	for _, class := range judged {
		if t.Class != "" && t.Class != class.Name {
			continue
		}
		value := class.Blocking
		switch t.Measure {
		case MeanWait:
			value = class.MeanWait
		case WaitProbability:
			if value, err = class.WaitCCDF(ctx, t.LongerThan); err != nil {
				return 0, err
			}
		}
		worst = max(worst, value)
	}
	return math.Log(worst) - math.Log(t.Limit) - 1e-12, nil
}

// trials runs the trial solutions of a search. It holds back their warnings, so
// that those of the answer alone can be raised.
type trials struct {
	Target
	warnings map[float64][]string
}

func (t Target) newTrials() trials { return trials{t, map[float64][]string{}} }

// try returns the excess of s, which is the trial at x.
func (t trials) try(ctx context.Context, x float64, s Spec) (float64, error) {
	t.warnings[x] = nil
	hold := func(message string) { t.warnings[x] = append(t.warnings[x], message) }
	return t.excess(job.With(ctx, job.Hooks{
		Warn:    hold,
		Reserve: func(bytes int64) error { return job.Reserve(ctx, float64(bytes)/8) },
		Workers: job.Workers(ctx),
	}), s)
}

// conclude raises the warnings of the trial at x.
func (t trials) conclude(ctx context.Context, x float64) {
	for _, message := range t.warnings[x] {
		job.Warn(ctx, "%s", message)
	}
}
