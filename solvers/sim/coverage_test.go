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
	fluid := must(link.Overflow(ctx, voices(10), link.Link{Capacity: 5.5, Buffer: 1}, link.Options{}))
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
		{"Markov fluid", fluid, func(run Run) series.Estimate {
			run.Precision = 0.15
			return must(Link(ctx, voices(10), steady(5.5, 1), LinkRun{Run: run}))[0].Overflow
		}},
		{"two queues in line", 4, func(run Run) series.Estimate {
			run.Length, run.Warmup, run.Precision = 400, 100, 0.1
			return must(Network(ctx, line(0.5, 1, 1), run)).Classes[0].MeanSojourn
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
		var held int
		var width, squares float64
		for seed := range uint64(runs) {
			e := c.run(Run{Seed: seed})
			held += one(e.Covers(c.truth))
			width += (e.Hi - e.Lo) / runs
			squares += (e.Value - c.truth) * (e.Value - c.truth) / runs
		}
		// An interval could hold the truth by being needlessly wide.
		excess := width / (2 * 1.96 * math.Sqrt(squares))
		t.Logf("%s: %d of %d, and %.2f times the least width", c.name, held, runs, excess)
		if excess > 1.5 {
			t.Errorf("%s: the intervals are %.2f times as wide as the errors need", c.name, excess)
		}
		if held < 0.9*runs {
			t.Errorf("%s: only %d of %d intervals hold %g", c.name, held, runs, c.truth)
		}
	}
}
