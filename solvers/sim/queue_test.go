package sim

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func TestQueueAgreesWithTheSolver(t *testing.T) {
	ctx, wantWarning := listening(t)
	slow := must(traffic.NewMMPP([][]float64{{-1e-4, 1e-4}, {1e-4, -1e-4}}, []float64{0.2, 2}))
	for _, spec := range []queue.Spec{
		{Gaps: exponential(1.25), Service: fixed(1), Servers: 1},
		{Gaps: lomax(1.5, 0.125), Service: exponential(1), Servers: 10, Places: 20},
		{Gaps: lomax(2.5, 0.4), Service: exponential(1), Servers: 4},
		{Gaps: exponential(0.5), Service: exponential(1), Servers: 1, Places: 300},
		{Gaps: must(dist.NewLomax(0.8, 0.2)), Service: exponential(1), Servers: 1, Places: 3},
		{Gaps: exponential(0.1), Service: lomax(1.3, 1), Servers: 10, Places: 10},
		{Source: slow, Service: exponential(1), Servers: 1, Places: 4},
	} {
		want := must(queue.Solve(t.Context(), spec))
		run := strict
		run.Precision = 0.1
		got := must(Queue(ctx, spec, run))
		wantWarning("")
		check := func(name string, e series.Estimate, truth float64) {
			if math.Abs(e.Value-truth) > 1e-9 {
				wantCovered(t, fmt.Sprint(spec, " ", name), e, truth)
			}
		}
		check("blocking", got.Blocking, want.Blocking)
		check("wait_probability", got.WaitProbability, want.WaitProbability)
		check("mean_wait", got.MeanWait, want.MeanWait)
		check("mean_wait_offered", got.MeanWaitOffered, want.MeanWaitOffered)
		check("mean_sojourn", got.MeanSojourn, want.MeanSojourn)
		check("mean_in_system", got.MeanInSystem, want.MeanInSystem)
		check("utilization", got.Utilization, want.Utilization)
		if spec.Places == 20 {
			check("wait_ccdf", must(got.WaitCCDF(ctx, 0.5)), must(want.WaitCCDF(ctx, 0.5)))
			for k, p := range must(want.ArrivalStates(ctx)) {
				check(fmt.Sprint("state ", k), got.ArrivalStates[k], p)
			}
		}
	}
}

func TestStationsAgree(t *testing.T) {
	start := clock{horizon: 50}
	for _, pair := range [][2]station{
		{&lindley{}, newPooled(start, 1, 0, nil)},
		{newListed(start, 1, 1, nil), newPooled(start, 1, 1, nil)},
		{newListed(start, 2, 6, []float64{3, 1}), newPooled(start, 2, 6, []float64{3, 1})},
	} {
		r, gaps, services := rng.New(1), make([]float64, block), make([]float64, block)
		for range 20 {
			lomax(1.5, 1).Fill(r, gaps)
			r.FillExp(services)
			other, otherServices := slices.Clone(gaps), slices.Clone(services)
			n, work := pair[0].serve(gaps, services)
			m, otherWork := pair[1].serve(other, otherServices)
			if work != otherWork || !slices.EqualFunc(gaps[:n], other[:m], func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
				t.Fatalf("%T and %T differ", pair[0], pair[1])
			}
		}
	}
}

func TestReplay(t *testing.T) {
	events := series.Events{Times: []float64{0, 0.5, 0.75, 4, 4.5}}
	r := must(Replay(t.Context(), events, queue.Spec{Service: fixed(1), Servers: 1, Places: 2}, Run{}))
	// The third is turned away, and the second and fifth wait 0.5.
	if r.Blocking.Value != 0.2 || r.MeanWait.Value != 0.25 || r.Length != 5 {
		t.Errorf("got blocking %v and a mean wait of %v, over %g", r.Blocking, r.MeanWait, r.Length)
	}
}

func TestRoundingMakesNobodyWait(t *testing.T) {
	spec := queue.Spec{Source: must(traffic.NewBernoulli(1, 0.1)), Service: fixed(0.3), Servers: 3, Places: 3}
	if r := must(Queue(t.Context(), spec, Run{Replications: 4})); r.Blocking.Value != 0 {
		t.Errorf("blocking is %v", r.Blocking)
	}
}

func TestQueueWarnsOfInfiniteVariance(t *testing.T) {
	ctx, wantWarning := listening(t)
	must(Queue(ctx, queue.Spec{Gaps: exponential(2), Service: lomax(2.5, 1), Servers: 1}, Run{Budget: 1e6}))
	wantWarning("infinite variance, so the interval cannot be trusted")
}
