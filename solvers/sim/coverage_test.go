package sim

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
)

// TestCoverage counts how often a run that stops by itself has the exact answer in
// its 95% interval.
func TestCoverage(t *testing.T) {
	ctx := t.Context()
	mm1 := queue.Spec{Gaps: exponential(1 / 0.9), Service: exponential(1), Servers: 1}
	finite := queue.Spec{Gaps: lomax(1.8, 2), Service: exponential(1), Servers: 1, Places: 5}
	skewed := must(dist.NewLognormal(0, 1))
	mean := func(draw func(*rng.Stream) float64, precision float64) func(Run) series.Estimate {
		return func(run Run) series.Estimate {
			run.Precision = precision
			return must(Replicate(ctx, drawing(draw), run)).Means[0]
		}
	}
	for _, c := range []struct {
		name  string
		truth float64
		run   func(Run) series.Estimate
	}{
		{"M/M/1 at load 0.9", 9, func(run Run) series.Estimate { return must(Queue(ctx, mm1, run)).MeanWait }},
		{"Lomax/M/1/5", 0.0850601996024053, func(run Run) series.Estimate {
			run.Length = 2000
			return must(Queue(ctx, finite, run)).Blocking
		}},
		{"Markov fluid", must(link.Overflow(ctx, voices(10), link.Link{Capacity: 5.5, Buffer: 1}, link.Options{})), func(run Run) series.Estimate {
			run.Precision = 0.15
			return must(Link(ctx, voices(10), steady(5.5, 1), LinkRun{Run: run}))[0].Overflow
		}},
		{"Aloha", 0.5 / math.E, func(run Run) series.Estimate {
			run.Length = 2000
			return must(Access(ctx, access.Spec{Protocol: access.Aloha, Load: 0.5}, run)).Throughput
		}},
		{"a lognormal mean, stopped early", skewed.Mean(), mean(skewed.Rand, 0.4)},
		{"an event seen about four times", 0.02, func(run Run) series.Estimate {
			run.Replications = 200
			return mean(func(r *rng.Stream) float64 { return float64(one(r.Float64() < 0.02)) }, 0)(run)
		}},
	} {
		const runs = 200
		held := 0
		for seed := range uint64(runs) {
			held += one(c.run(Run{Seed: seed}).Covers(c.truth))
		}
		if t.Logf("%s: %d of %d", c.name, held, runs); held < 0.9*runs {
			t.Errorf("%s: only %d of %d intervals hold %g", c.name, held, runs, c.truth)
		}
	}
}
