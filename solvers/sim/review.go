package sim

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/job"
)

// review raises the doubts about a finished run, at most one of each kind.
func (s *stage) review(ctx context.Context) {
	if s.doubt != "" {
		job.Warn(ctx, "%s, so the interval cannot be trusted", s.doubt)
	}
	if j, share := s.unsettled(); share > s.run.precision() && s.run.Warmup != NoWarmup {
		job.Warn(ctx, "the warm-up is too short: %.3g%% of %s comes from busy periods that outlast it, so the result may be too low; raise warmup or budget",
			math.Ceil(100*min(share, 1)), s.measures[j].name)
	}
	never, short, thin := -1, -1, -1
	for j, m := range s.measures {
		x := &s.samples[j]
		switch {
		case !m.main || m.impossible:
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
	if never >= 0 {
		job.Warn(ctx, "%s was 0 in all %d replications, which gives only an upper bound, %.3g%s",
			s.measures[never].name, s.count, s.estimate(never).Hi, s.advice)
	}
	if short >= 0 {
		s.warnOfBudget(ctx, short)
	}
	if thin >= 0 && s.doubt == "" {
		job.Warn(ctx, "%s rests on very few of the %d replications, so its interval is rough%s", s.measures[thin].name, s.count, s.advice)
	}
}

func (s *stage) warnOfBudget(ctx context.Context, j int) {
	stopped := fmt.Sprintf("the run stopped at its budget, after %.3g steps,", s.spent)
	if s.calls {
		stopped = fmt.Sprintf("the run stopped at its budget, after %d calls,", s.count)
	}
	name, got := s.measures[j].name, reach(s.estimate(j))
	switch {
	case math.IsInf(got, 1):
		job.Warn(ctx, "%s with no relative precision for %s", stopped, name)
	case got <= s.run.precision() || s.samples[j].hits < leastHits/2:
		job.Warn(ctx, "%s while %s rests on very few replications, so its interval is rough; raise budget%s", stopped, name, s.advice)
	default:
		job.Warn(ctx, "%s with a precision of %.2g for %s where %g was wanted; that needs a budget of about %.1g%s",
			stopped, got, name, s.run.precision(), s.spent+1.5*s.steps*s.need(j), s.advice)
	}
}
