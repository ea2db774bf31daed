package engine

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/job"
)

// review raises the doubts about a finished run, at most one of each kind.
func (s *Stage) review(ctx context.Context) {
	if s.Doubt != "" {
		job.Warn(ctx, "%s, so the interval cannot be trusted", s.Doubt)
	}
	gauge, share := s.unsettled()
	if share > s.run.Precision && s.run.Warmup != NoWarmup {
		job.Warn(ctx, "the warm-up is too short: %.3g%% of %s comes from busy periods that outlast it, "+
			"so the result may be too low; raise warmup or budget", math.Ceil(100*min(share, 1)), s.Measures[gauge].Name)
	}
	// The main figures that were never seen, that lack precision, and that rest on few replications.
	never, short, thin := -1, -1, -1
	for j, m := range s.Measures {
		x := &s.samples[j]
		switch {
		case !m.Main || m.Impossible:
		case x.hits == 0:
			if never < 0 {
				never = j
			}
		case s.run.Replications == 0 && s.need(j) > 1:
			if short < 0 || s.need(j) > s.need(short) {
				short = j
			}
		case x.hits < min(x.count, leastHits)/2 || x.count >= firstBatch && x.dominance() > dominant:
			thin = j
		}
	}
	if never >= 0 && s.samples[never].total.Weight == 0 {
		job.Warn(ctx, "%s is unknown, since none of the %d replications had anything to measure it on", s.Measures[never].Name, s.count)
	} else if never >= 0 {
		job.Warn(ctx, "%s was 0 in all %d replications, which gives only an upper bound, %.3g%s",
			s.Measures[never].Name, s.count, s.Estimate(never).Hi, s.Advice)
	}
	if short >= 0 {
		s.warnOfBudget(ctx, short)
	}
	if thin >= 0 && s.Doubt == "" {
		job.Warn(ctx, "%s rests on very few of the %d replications, so its interval is rough%s", s.Measures[thin].Name, s.count, s.Advice)
	}
}

func (s *Stage) warnOfBudget(ctx context.Context, j int) {
	stopped := fmt.Sprintf("the run stopped at its budget, after %.3g steps,", s.spent)
	if s.Calls {
		stopped = fmt.Sprintf("the run stopped at its budget, after %d calls,", s.count)
	}
	name, got := s.Measures[j].Name, reach(s.Estimate(j))
	switch {
	case math.IsInf(got, 1):
		job.Warn(ctx, "%s with no relative precision for %s", stopped, name)
	case got <= s.run.Precision || s.samples[j].hits < leastHits/2:
		job.Warn(ctx, "%s while %s rests on very few replications, so its interval is rough; raise budget%s", stopped, name, s.Advice)
	default:
		job.Warn(ctx, "%s with a precision of %.2g for %s where %g was wanted; that needs a budget of about %.1g%s",
			stopped, got, name, s.run.Precision, s.spent+1.5*s.steps*s.need(j), s.Advice)
	}
}
