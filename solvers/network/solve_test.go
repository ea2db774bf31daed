package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

func TestProductFormValues(t *testing.T) {
	ctx, wantWarning := listening(t)
	routing := [][]float64{{0, 0.6, 0.3}, {0.2, 0, 0.5}, {0.1, 0, 0}}
	jackson := must(Solve(ctx, Spec{
		Stations: stationsOf(1, 3, 1),
		Classes:  []Class{{Gaps: exponential(0.5), Service: services(0.3, 1.2, 0.4), Routing: routing}},
	}, Best))
	wantNear(t, "the open sojourn", jackson.Classes[0].MeanSojourn, 3.18488478323, 1e-10)
	wantNear(t, "the number at b", jackson.Stations[1].MeanInSystem, 2.23073213331, 1e-10)
	if jackson.Bottleneck != "a" || jackson.Method != ProductForm {
		t.Errorf("the bottleneck is %q, by %q", jackson.Bottleneck, jackson.Method)
	}

	// Mean value analysis gives this one a negative throughput.
	large := Spec{Stations: stationsOf(64, 1, 8), Classes: []Class{{Jobs: 600, Think: exponential(8), Service: services(1, 0.012, 0.1)}}}
	class := must(Solve(ctx, large, Best)).Classes[0]
	wantNear(t, "the throughput of 600 jobs", class.Throughput, 63.1762877381, 1e-10)
	wantNear(t, "their sojourn", class.MeanSojourn, 1.49723419152, 1e-10)

	shared := Spec{Stations: stationsOf(1, 3, 1, Unlimited), Classes: []Class{
		{Jobs: 8, Think: exponential(10), Service: services(0.4, 0.9, 0.2, 1)},
		{Jobs: 5, Think: exponential(4), Service: services(0.7, 0.9, 0.5, 2)},
	}}
	for i := range shared.Stations {
		shared.Stations[i].Discipline = queue.Sharing
	}
	classes := must(Solve(ctx, shared, Best)).Classes
	wantNear(t, "the first class's sojourn", classes[0].MeanSojourn, 3.1278176024, 1e-10)
	wantNear(t, "the second class's throughput", classes[1].Throughput, 0.548567821057, 1e-10)
	wantWarning("")
}

// One station with thinking jobs is Engset's queue, here from idle to far beyond saturation.
func TestLargeClosedNetworksKeepTheirDigits(t *testing.T) {
	for _, c := range []struct {
		jobs, servers int
		think         float64
	}{{50_000, 500, 99}, {50_000, 500, 10}, {50_000, 500, 150}, {200_000, 1, 1000}, {3000, 2999, 1e-3}, {40, 3, 1e9}} {
		spec := Spec{Stations: stationsOf(c.servers), Classes: []Class{{Jobs: c.jobs, Think: exponential(c.think), Service: services(1)}}}
		got := must(Solve(t.Context(), spec, Exact))
		want := must(erlang.EngsetDelay(c.jobs, c.servers, 1/c.think, 1))
		wantNear(t, fmt.Sprint("the wait of ", c), got.Stations[0].MeanWait, want.MeanWait, 1e-8)
	}
}

// Like classes are one class, whatever the rates at which the convolution opens them.
func TestSplitClassIsTheSameClass(t *testing.T) {
	class := func(jobs int) Class { return Class{Jobs: jobs, Think: exponential(2), Service: services(1, 0.12, 0.1)} }
	whole := must(Solve(t.Context(), Spec{Stations: stationsOf(8, 1, 2), Classes: []Class{class(3003)}}, Exact))
	split := must(Solve(t.Context(), Spec{Stations: stationsOf(8, 1, 2), Classes: []Class{class(3), class(3000)}}, Exact))
	wantNear(t, "the sojourn", split.Classes[0].MeanSojourn, whole.Classes[0].MeanSojourn, 1e-9)
}

func TestProductFormAgreesWithTheChain(t *testing.T) {
	r := rng.New(1)
	for trial := range 12 {
		spec := Spec{Stations: stationsOf(1+r.IntN(3), 1+r.IntN(2), 2)}
		spec.Stations[1].Discipline, spec.Stations[2].Discipline = queue.Sharing, queue.Sharing
		for k := range 2 {
			class := Class{Jobs: 1 + r.IntN(3), Service: services(0.7, 0.2+r.Float64(), 0.2+r.Float64())}
			class.Routing = [][]float64{{0.1, 0.5, 0.3}, {0.4 * r.Float64(), 0, 0.5}, nil}
			if trial%2 == k {
				class.Think = must(dist.NewGamma(2, 1))
				class.Service[1] = must(dist.NewHyperexponential([]float64{0.8, 0.2}, []float64{4, 0.5}))
			}
			spec.Classes = append(spec.Classes, class)
		}
		if trial%3 == 0 {
			spec.Classes[1] = Class{Gaps: exponential(2), Service: services(0, 0, 1)}
		}
		wantSameResult(t, fmt.Sprint("network ", trial), must(Solve(t.Context(), spec, ProductForm)), must(Solve(t.Context(), spec, Chain)), 1e-7)
	}
}

func tandem(hold bool) Spec {
	return Spec{
		Stations: limited(stationsOf(1, 1, 1), 4, 3, 2),
		Classes:  []Class{{Gaps: exponential(1 / 0.9), Service: services(0.8, 1, 0.9)}},
		Hold:     hold,
	}
}

func TestFinitePlaces(t *testing.T) {
	ctx, wantWarning := listening(t)
	for hold, want := range map[bool]float64{false: 0.567951090959, true: 0.708562144825} {
		class := must(Solve(ctx, tandem(hold), Best)).Classes[0]
		wantNear(t, "the throughput", class.Throughput, want, 1e-10)
		wantNear(t, "the blocking", class.Blocking, 1-want/0.9, 1e-9)
	}
	// With one place at each station, a job finishes if its service at a outlasts the job at b.
	spec := Spec{Stations: limited(stationsOf(1, 1), 1, 1), Classes: []Class{{Gaps: exponential(1), Service: services(1, 1)}}}
	// It finds b busy with the chance 1/2, and then finishes with the chance 1/2, after a mean of 1.5 at a.
	wantNear(t, "the sojourn of those who finish", must(Solve(ctx, spec, Best)).Classes[0].MeanSojourn, 1+(0.5+0.25*1.5)/0.75, 1e-10)

	bursty := must(traffic.NewMMPP([][]float64{{-0.2, 0.2}, {0.1, -0.1}}, []float64{3, 0.5}))
	one := queue.Spec{Source: bursty, Service: exponential(1), Servers: 2, Places: 7}
	want := must(queue.Solve(ctx, one))
	got := must(Solve(ctx, Spec{Stations: limited(stationsOf(2), 7), Classes: []Class{{Source: bursty, Service: services(1)}}}, Chain))
	wantNear(t, "the blocking of one queue", got.Classes[0].Blocking, want.Blocking, 1e-9)
	wantNear(t, "its wait", got.Stations[0].MeanWait, want.MeanWait, 1e-9)
	wantWarning("")
}

// At one server with Poisson arrivals, the decomposition is the formulas of Cobham (1954).
func TestDisciplinesAtOneServer(t *testing.T) {
	ctx, wantWarning := listening(t)
	classes := []Class{
		{Gaps: exponential(1 / 0.4), Service: []dist.Dist{must(dist.NewGamma(2, 0.25))}},
		{Gaps: exponential(1 / 0.25), Service: services(1)},
		{Gaps: exponential(1 / 0.1), Service: services(3)},
	}
	for discipline, want := range map[queue.Discipline]float64{
		queue.FIFO: 5.9, queue.Priority: 3.78409090909, queue.Preemptive: 1.98863636364, queue.Sharing: 4,
	} {
		spec := Spec{Stations: []Station{{Servers: 1, Discipline: discipline}}, Classes: classes}
		wantNear(t, string(discipline), must(Solve(ctx, spec, Decomposition)).Classes[1].MeanSojourn, want, 1e-10)
		wantWarning("")
		if discipline == queue.Priority || discipline == queue.Preemptive {
			spec.Classes = classes[:2]
			wantSameResult(t, string(discipline), must(Solve(ctx, spec, Chain)), must(Solve(t.Context(), spec, Decomposition)), 1e-7)
		}
	}
}

// Fixed services make the first station M/D/1, and leave little waiting for the second.
func TestDecompositionWarns(t *testing.T) {
	ctx, wantWarning := listening(t)
	class := Class{Gaps: exponential(1.25), Service: []dist.Dist{must(dist.NewDeterministic(1)), exponential(1)}}
	got := must(Solve(ctx, Spec{Stations: stationsOf(1, 1), Classes: []Class{class}}, Best))
	wantWarning(`at "a" for a service that is not exponential, so the waits are an approximation`)
	wantNear(t, "the first wait", got.Stations[0].MeanWait, 2, 1e-12)
	if second := got.Stations[1].MeanWait; second < 2 || second > 3.5 {
		t.Errorf("the second wait is %g; it must lie between those of D/M/1 and M/M/1", second)
	}
}

func TestOneStationIsSolvedAsAQueue(t *testing.T) {
	ctx, wantWarning := listening(t)
	solve := func(c Class, places int) Result {
		return must(Solve(ctx, Spec{Stations: limited(stationsOf(1), places), Classes: []Class{c}}, Best))
	}
	fixed := []dist.Dist{must(dist.NewDeterministic(1))}
	wantNear(t, "D/D/1 at full load", solve(Class{Gaps: fixed[0], Service: fixed}, 0).Classes[0].MeanSojourn, 1, 1e-12)

	random := Class{Gaps: exponential(2), Service: fixed}
	wantNear(t, "the throughput of M/D/1/2", solve(random, 2).Classes[0].Throughput, 0.5/(math.Exp(-0.5)+0.5), 1e-9)
	wantNear(t, "the tail of M/D/1", must(solve(random, 0).SojournCCDF(ctx, 0, 1.5)), 1-0.5*math.Exp(0.25), 1e-6)
	wantWarning("")
}

// The long-run dispersion of these arrivals is 81, but they never overload a station.
func TestSlowlyVaryingArrivals(t *testing.T) {
	ctx, wantWarning := listening(t)
	tide := must(traffic.NewMMPP([][]float64{{-0.001, 0.001}, {0.001, -0.001}}, []float64{0.3, 0.7}))
	spec := Spec{Stations: stationsOf(1, 1), Classes: []Class{{Source: tide, Service: services(1, 0.5)}}}
	exact := must(Solve(ctx, spec, Best))
	wantWarning("")
	first := must(queue.Solve(ctx, queue.Spec{Source: tide, Service: exponential(1), Servers: 1}))
	wantNear(t, "the first wait", exact.Stations[0].MeanWait, first.MeanWait, 1e-6)
	wantNear(t, "the approximate sojourn", must(Solve(ctx, spec, Decomposition)).Classes[0].MeanSojourn, exact.Classes[0].MeanSojourn, 0.25)
}

// A line needs only the jobs ahead of the one that it follows. Listed backwards, it is not seen as one.
func TestLineIgnoresTheJobsBehind(t *testing.T) {
	forwards, backwards := tandem(false), tandem(false)
	slices.Reverse(backwards.Stations)
	slices.Reverse(backwards.Classes[0].Service)
	backwards.Classes[0].Enter = []float64{0, 0, 1}
	backwards.Classes[0].Routing = [][]float64{nil, {1, 0, 0}, {0, 1, 0}}
	got, want := must(Solve(t.Context(), forwards, Best)), must(Solve(t.Context(), backwards, Best))
	wantNear(t, "the sojourn", got.Classes[0].MeanSojourn, want.Classes[0].MeanSojourn, 1e-9)
	wantNear(t, "its tail", must(got.SojournCCDF(t.Context(), 0, 6)), must(want.SojournCCDF(t.Context(), 0, 6)), 1e-9)
}

func TestMeanValueIsNearTheExactAnswer(t *testing.T) {
	ctx, wantWarning := listening(t)
	for _, discipline := range queue.Disciplines() {
		spec := Spec{Stations: stationsOf(2, 1), Classes: []Class{
			{Jobs: 3, Think: exponential(4), Service: services(1, 0.3)},
			{Jobs: 4, Think: exponential(6), Service: services(1.5, 0.6)},
		}}
		spec.Stations[0].Discipline, spec.Stations[1].Discipline = discipline, discipline
		want := must(Solve(ctx, spec, Best))
		wantWarning("")
		got := must(Solve(ctx, spec, MeanValue))
		wantWarning("approximation")
		for r, c := range want.Classes {
			wantNear(t, fmt.Sprint(discipline, " class ", r), got.Classes[r].MeanSojourn, c.MeanSojourn, 0.1)
		}
	}
	crowd := Spec{Stations: stationsOf(16, 1)}
	for range 6 {
		crowd.Classes = append(crowd.Classes, Class{Jobs: 100, Think: exponential(30), Service: services(1, 0.05)})
	}
	got := must(Solve(ctx, crowd, Best))
	wantWarning("too large")
	crowd.Classes = crowd.Classes[:1]
	crowd.Classes[0].Jobs = 600
	wantNear(t, "six like classes", got.Classes[0].MeanSojourn, must(Solve(ctx, crowd, Best)).Classes[0].MeanSojourn, 0.03)
}

func TestSojournLaw(t *testing.T) {
	ctx := t.Context()
	line := Spec{Stations: stationsOf(1, 1, 1), Classes: []Class{{Gaps: exponential(1.25), Service: services(1, 0.8, 0.625)}}}
	reich := must(Solve(ctx, line, Best))
	wantNear(t, "the tail of a tandem", must(reich.SojournCCDF(ctx, 0, 20)), 0.0437319179206, 1e-9)
	wantNear(t, "its quantile", must(reich.SojournQuantile(ctx, 0, 1-0.0437319179206)), 20, 1e-8)

	// The sum of independent stays against the chain that follows one job.
	fork := Class{Gaps: exponential(5), Service: services(1, 0.5), Routing: [][]float64{{0, 0.7}, nil}}
	plan := must(NewPlan(ctx, Spec{Stations: stationsOf(2, 1), Classes: []Class{fork}}))
	tagged := must(must(plan.solveChain(ctx, mostStates)).Sojourn(ctx, 0, mostStates))
	summed := must(must(Solve(ctx, plan.Spec, Best)).SojournCCDF(ctx, 0, 3))
	wantNear(t, "the tail of a fork", summed, must(must(tagged.Tail(ctx))(ctx, 3)), 1e-7)

	// Feedback lets jobs overtake, so the sum no longer holds, but the mean is still Little's.
	fork.Routing[1] = []float64{0.3, 0}
	plan = must(NewPlan(ctx, Spec{Stations: stationsOf(1, 1), Classes: []Class{fork}}))
	if _, ok := plan.independentStays(0); ok {
		t.Error("stays with feedback count as independent")
	}
	tagged = must(must(plan.solveChain(ctx, mostStates)).Sojourn(ctx, 0, mostStates))
	wantNear(t, "the tagged mean", must(tagged.Mean(ctx)), must(Solve(ctx, plan.Spec, Best)).Classes[0].MeanSojourn, 1e-7)

	line.Classes[0].Service[1] = must(dist.NewDeterministic(0.5))
	if _, err := must(Solve(ctx, line, Best)).SojournCCDF(ctx, 0, 1); !errors.Is(err, ErrNoFormula) {
		t.Errorf("a tail without a formula gives %v", err)
	}
}

func TestClosedRoutingThatNeverLeaves(t *testing.T) {
	class := Class{Jobs: 3, Service: services(1, 1), Routing: [][]float64{{0, 1}, {1, 0}}}
	got := must(Solve(t.Context(), Spec{Stations: stationsOf(1, 1), Classes: []Class{class}}, Best))
	wantNear(t, "the throughput", got.Classes[0].Throughput, 0.75, 1e-12)
}

func TestRefusals(t *testing.T) {
	open := func(routing ...[]float64) []Class {
		return []Class{{Gaps: exponential(1), Service: services(0.5, 0.9), Routing: routing}}
	}
	for want, spec := range map[string]Spec{
		`station "b" is unstable: its load is 1.8 erlangs`: {Stations: stationsOf(2, 1), Classes: open([]float64{0, 1}, []float64{0.5, 0})},
		`station "a" is unstable: 1 jobs come`:             {Stations: limited(stationsOf(1, 1), 0, 1), Classes: open(), Hold: true},
		"never leave":                                      {Stations: stationsOf(1, 1), Classes: open([]float64{0, 1}, []float64{1, 0})},
		"sum to 1.1":                                       {Stations: stationsOf(1, 1), Classes: open([]float64{0.5, 0.6}, nil)},
		"a chance of NaN":                                  {Stations: stationsOf(1, 1), Classes: open([]float64{0, math.NaN()}, nil)},
		"an entry for each":                                {Stations: stationsOf(1), Classes: open()},
		"places is 1":                                      {Stations: limited(stationsOf(2, 1), 1), Classes: open()},
		"either arrivals":                                  {Stations: stationsOf(1), Classes: []Class{{Service: services(1)}}},
		"more than 400000 states":                          {Stations: limited(stationsOf(1, 1), 1000, 1000), Classes: open()},
		"does not think": {
			Stations: limited(stationsOf(1), 1), Classes: []Class{{Jobs: 2, Service: services(1)}},
		},
		"keep their places there for ever": {
			Stations: limited(stationsOf(1), 1), Classes: []Class{{Jobs: 2, Service: services(1)}}, Hold: true,
		},
		"priority starves a class": {
			Stations: []Station{{Servers: 1, Discipline: queue.Preemptive}},
			Classes:  []Class{{Jobs: 3, Think: exponential(1), Service: services(1)}, {Gaps: exponential(2), Service: services(1)}},
		},
		"too bursty": {
			Stations: stationsOf(1, 1), Classes: []Class{{Gaps: must(dist.NewLomax(1.5, 1)), Service: services(1, 1)}},
		},
		`deadlocks: sooner or later stations "a" and "b"`: {
			Stations: limited(stationsOf(1, 1), 2, 2), Classes: open([]float64{0, 1}, []float64{0.1, 0}), Hold: true,
		},
	} {
		if _, err := Solve(t.Context(), spec, Best); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, tandem(true), Best); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gives %v", err)
	}
}

func BenchmarkThreeClassesOfThirty(b *testing.B) {
	for _, servers := range []int{1, 4} {
		spec := Spec{Classes: make([]Class, 3)}
		r := rng.New(1)
		for range 10 {
			spec.Stations = append(spec.Stations, Station{Servers: servers, Discipline: queue.Sharing})
			for k := range spec.Classes {
				spec.Classes[k].Jobs = 30
				spec.Classes[k].Service = append(spec.Classes[k].Service, exponential(0.1+r.Float64()))
			}
		}
		b.Run(fmt.Sprint(servers, "servers"), func(b *testing.B) {
			for b.Loop() {
				must(Solve(b.Context(), spec, Exact))
			}
		})
	}
}
