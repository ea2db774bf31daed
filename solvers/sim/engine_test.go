package sim

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

func drawing(draw func(*rng.Stream) float64) Experiment {
	return func(_ context.Context, _ int, r *rng.Stream) ([]string, []float64, error) {
		return []string{"x"}, []float64{draw(r)}, nil
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	results := func(workers int) []any {
		ctx := job.With(t.Context(), job.Hooks{Workers: workers})
		fbm, run := must(traffic.NewFBM(1, 1, 0.7)), Run{Seed: 3, Precision: 0.2}
		tandem := must(Network(ctx, line(0.5, 1, 1), run))
		return []any{
			must(Queue(ctx, queue.Spec{Gaps: lomax(1.5, 2), Service: exponential(1), Servers: 1}, run)).MeanWait,
			must(Link(ctx, fbm, steady(2, 1, 2), LinkRun{Run: run})),
			must(Link(ctx, fbm, steady(2, 30), LinkRun{Run: run, Method: Importance, Dts: []float64{1}})),
			must(Link(ctx, must(traffic.NewPLBP(2, 1, 1.6, 1)), steady(7, 1), LinkRun{Run: run, Method: Fast})),
			must(Replicate(ctx, drawing((*rng.Stream).Exp), Run{})),
			tandem.Stations,
			must(tandem.Classes[0].SojournQuantile(ctx, 0.9)),
		}
	}
	if a, b := results(1), results(5); !reflect.DeepEqual(a, b) {
		t.Errorf("one worker gives\n%v, and five\n%v", a, b)
	}
}

func TestWarmupGrowsWithTheBusyPeriods(t *testing.T) {
	ctx, wantWarning := listening(t)
	spec := queue.Spec{Gaps: lomax(1.3, 1.25), Service: exponential(1), Servers: 1}
	got := must(Queue(ctx, spec, Run{Precision: 0.2, Confidence: 0.999}))
	wantCovered(t, "mean wait", got.MeanWait, must(queue.Solve(ctx, spec)).MeanWait)
	wantWarning("")
	spec.Gaps = exponential(1.01)
	must(Queue(ctx, spec, Run{Replications: 32, Warmup: 600, Length: 5000}))
	wantWarning("the warm-up is too short")
}

func TestUnseenEventHasAnUpperBound(t *testing.T) {
	ctx, wantWarning := listening(t)
	spec := queue.Spec{Gaps: exponential(2), Service: exponential(1), Servers: 1, Places: 60}
	if e := must(Queue(ctx, spec, Run{Budget: 2e6})).Blocking; e.Value != 0 || e.Hi < 3/2e6 || e.Hi > 1e-3 {
		t.Errorf("blocking is %v", e)
	}
	wantWarning("only an upper bound")
	never := drawing(func(*rng.Stream) float64 { return 0 })
	if e := must(Replicate(ctx, never, Run{Replications: 100})).Means[0]; math.Abs(e.Hi-(1-math.Pow(0.05, 0.01))) > 1e-12 {
		t.Errorf("100 failures give %v", e)
	}
}

func TestBudgetEndsARun(t *testing.T) {
	ctx, wantWarning := listening(t)
	if r := must(Replicate(ctx, drawing((*rng.Stream).Exp), Run{Budget: 300})); r.Replications != 300 {
		t.Errorf("there were %d replications", r.Replications)
	}
	wantWarning("stopped at its budget")
	must(Replicate(ctx, drawing(lomax(1.3, 1).Rand), Run{Replications: 5000}))
	wantWarning("appears to be infinite")
	must(Replicate(ctx, drawing((*rng.Stream).Exp), Run{Replications: 5000}))
	wantWarning("")
}

func TestOneLongReplicationShowsProgress(t *testing.T) {
	var shares []float64
	ctx := job.With(t.Context(), job.Hooks{Progress: func(_ string, share float64) { shares = append(shares, share) }})
	must(Queue(ctx, queue.Spec{Gaps: exponential(2), Service: exponential(1), Servers: 1}, Run{Replications: 1, Length: 1e7}))
	if len(shares) < 3 || !slices.IsSorted(shares) || shares[0] > 0.5 || shares[len(shares)-1] != 1 {
		t.Errorf("the progress was %v", shares)
	}
}

// interrupting cancels a run after some blocks of its draws.
type interrupting struct {
	traffic.Poisson
	cancel func()
}

type interrupted struct {
	traffic.Arrivals
	blocks int
	cancel func()
}

func (s interrupting) Arrivals(ctx context.Context, r *rng.Stream) (traffic.Arrivals, error) {
	a, err := s.Poisson.Arrivals(ctx, r)
	return &interrupted{a, 500, s.cancel}, err
}

func (a *interrupted) Next(gaps, sizes []float64) {
	if a.blocks--; a.blocks == 0 {
		a.cancel()
	}
	a.Arrivals.Next(gaps, sizes)
}

func TestCancelledRunKeepsUnfinishedReplications(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	source := interrupting{must(traffic.NewPoisson(0.5)), cancel}
	rows, err := Link(ctx, source, steady(1, 0), LinkRun{Run: Run{Length: 1e13, Warmup: 100}})
	if !errors.Is(err, context.Canceled) || len(rows) != 1 || !rows[0].Partial || math.Abs(rows[0].Overflow.Value-0.5) > 0.01 {
		t.Errorf("got %v, %v", rows, err)
	}
}
