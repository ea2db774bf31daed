package sim

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
)

// The values follow from the formulas of Cobham (1954), and the tails by Laplace inversion.
func TestClassesAtOneServer(t *testing.T) {
	ctx, wantWarning := listening(t)
	classes := queue.Classes{
		{Gaps: exponential(1 / 0.4), Service: must(dist.NewGamma(2, 0.25))},
		{Gaps: exponential(1 / 0.25), Service: exponential(1)},
		{Gaps: exponential(1 / 0.1), Service: exponential(3)},
	}
	for discipline, want := range map[queue.Discipline][2]float64{
		queue.FIFO:       {5.9, 7.9},
		queue.Priority:   {3.78409090909, 11.9090909091},
		queue.Preemptive: {1.98863636364, 14.3636363636},
		queue.Sharing:    {4, 12},
	} {
		got := must(Queue(ctx, queue.Spec{Classes: &classes, Servers: 1, Discipline: discipline}, rough))
		wantWarning("")
		wantCovered(t, fmt.Sprint(discipline, " class 1"), got.Classes[1].MeanSojourn, want[0])
		wantCovered(t, fmt.Sprint(discipline, " class 2"), got.Classes[2].MeanSojourn, want[1])
		wantCovered(t, "its number", got.Classes[2].MeanInSystem, 0.1*want[1])
		wantCovered(t, "the utilization", got.Utilization, 0.75)
		switch discipline {
		case queue.Priority:
			wantCovered(t, "the chance of a wait", got.Classes[0].WaitProbability, 0.75)
			wantCovered(t, "the tail of the wait", must(got.Classes[2].WaitCCDF(ctx, 6)), 0.398644901964)
		case queue.Preemptive:
			wantCovered(t, "the chance of a wait", got.Classes[0].WaitProbability, 0.2)
			wantCovered(t, "the tail of the sojourn", must(got.Classes[2].SojournCCDF(ctx, 6)), 0.645163705081)
		}
	}
}

// The values are those of Baccelli and Hebuterne (1981).
func TestPatience(t *testing.T) {
	ctx, wantWarning := listening(t)
	spec := queue.Spec{Gaps: exponential(0.1), Service: exponential(1), Servers: 10, Patience: must(dist.NewUniform(0, 4))}
	run := rough
	run.Warmup, run.Length = 1000, 8000
	wantCovered(t, "uniform patience", must(Queue(ctx, spec, run)).Abandonment, 0.0863045823629)
	spec.Patience = fixed(2)
	got := must(Queue(ctx, spec, run))
	wantCovered(t, "fixed patience", got.Abandonment, 0.0405511457392)
	if longer := must(got.WaitCCDF(ctx, 2)); longer.Value != 0 {
		t.Errorf("%v wait beyond their patience", longer)
	}
	wantWarning("")
}

func TestSojournTailOnTheFastPath(t *testing.T) {
	ctx := t.Context()
	spec := queue.Spec{Gaps: exponential(2), Service: exponential(1), Servers: 1}
	wantCovered(t, "M/M/1", must(must(Queue(ctx, spec, strict)).SojournCCDF(ctx, 3)), math.Exp(-1.5))
	spec.Places = 1
	wantCovered(t, "M/M/1/1", must(must(Queue(ctx, spec, strict)).SojournCCDF(ctx, 3)), math.Exp(-3))
}

// The events span far more services than a float could resolve without moving its origin,
// and many of them fall on the very end of a service.
func TestCalendarAgreesWithTheFastPath(t *testing.T) {
	r := rng.New(1)
	events := series.Events{Times: make([]float64, 5000)}
	for i := 1; i < len(events.Times); i++ {
		events.Times[i] = events.Times[i-1] + 0.25*float64(r.IntN(4)) + 1e9*float64(one(i%500 == 0))
	}
	for _, spec := range []queue.Spec{{Servers: 3}, {Servers: 2, Places: 4}, {Servers: 1, Places: 1}} {
		spec.Service = fixed(0.75)
		want := must(Replay(t.Context(), events, spec, Run{Replications: 2}))
		for _, spec.Discipline = range []queue.Discipline{queue.Priority, queue.Preemptive} {
			got := must(Replay(t.Context(), events, spec, Run{Replications: 2}))
			same := got.Blocking.Value == want.Blocking.Value && got.WaitProbability.Value == want.WaitProbability.Value
			if !same || math.Abs(got.MeanWait.Value-want.MeanWait.Value) > 1e-12 || math.Abs(got.Utilization.Value/want.Utilization.Value-1) > 1e-9 {
				t.Errorf("%v gives\n%v, and the fast path\n%v", spec, got, want)
			}
		}
	}
}

// A job of length 4 comes at 0 and another at 1. One of length 2 and higher priority comes
// at 2, and a last one long after.
func TestMeasuredClassesByHand(t *testing.T) {
	start := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	events := []series.Events{
		{Times: []float64{0, 98}, Origin: start.Add(2 * time.Second)},
		{Times: []float64{0, 1, 200}, Origin: start},
	}
	classes := queue.Classes{{Service: fixed(2)}, {Service: fixed(4)}}
	for discipline, waits := range map[queue.Discipline][2]float64{
		queue.FIFO:       {6, 3},
		queue.Priority:   {2, 5},
		queue.Preemptive: {0, 2 + 5},
		queue.Sharing:    {4, 5 + 5}, // they end at 8, 9 and 10
	} {
		got := must(ReplayClasses(t.Context(), events, queue.Spec{Classes: &classes, Servers: 1, Discipline: discipline}, Run{Replications: 2}))
		high, low := 2*got.Classes[0].MeanWait.Value, 3*got.Classes[1].MeanWait.Value
		if math.Abs(high-waits[0]) > 1e-9 || math.Abs(low-waits[1]) > 1e-9 {
			t.Errorf("%s: the classes wait %g and %g in all, want %v", discipline, high, low, waits)
		}
	}
}
