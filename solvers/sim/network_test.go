package sim

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
)

// line returns single servers a, b, ... with exponential services, which Poisson arrivals pass in turn.
func line(rate float64, means ...float64) network.Spec {
	spec := network.Spec{Classes: []network.Class{{Gaps: exponential(1 / rate)}}}
	for i, mean := range means {
		spec.Stations = append(spec.Stations, network.Station{Name: string(rune('a' + i)), Servers: 1})
		spec.Classes[0].Service = append(spec.Classes[0].Service, exponential(mean))
	}
	return spec
}

func wantSolved(t *testing.T, what string, got NetworkResult, want network.Result) {
	t.Helper()
	check := func(name string, e series.Estimate, truth float64) {
		t.Helper()
		if math.Abs(e.Value-truth) > 1e-9 {
			wantCovered(t, what+": "+name, e, truth)
		}
	}
	for r, c := range want.Classes {
		check("throughput of "+c.Name, got.Classes[r].Throughput, c.Throughput)
		check("blocking of "+c.Name, got.Classes[r].Blocking, c.Blocking)
		check("sojourn of "+c.Name, got.Classes[r].MeanSojourn, c.MeanSojourn)
		check("number of "+c.Name, got.Classes[r].MeanInSystem, c.MeanInSystem)
	}
	for i, s := range want.Stations {
		check("throughput at "+s.Name, got.Stations[i].Throughput, s.Throughput)
		check("blocking at "+s.Name, got.Stations[i].Blocking, s.Blocking)
		check("utilization at "+s.Name, got.Stations[i].Utilization, s.Utilization)
		check("number at "+s.Name, got.Stations[i].MeanInSystem, s.MeanInSystem)
		check("wait at "+s.Name, got.Stations[i].MeanWait, s.MeanWait)
	}
}

// Each discipline meets each rule for full stations, with open and closed classes.
func TestNetworkAgreesWithItsChain(t *testing.T) {
	ctx, r := t.Context(), rng.New(1)
	twoHumps := must(dist.NewHyperexponential([]float64{0.8, 0.2}, []float64{2, 0.4}))
	for trial := range 16 {
		discipline := queue.Disciplines()[trial%4]
		spec := network.Spec{
			Stations: []network.Station{{Servers: 2, Places: 3, Discipline: discipline}, {Servers: 1, Places: 2, Discipline: discipline}},
			Classes: []network.Class{
				{Gaps: must(dist.NewGamma(2, 1.5)), Service: []dist.Dist{exponential(1), exponential(0.6)}, Enter: []float64{0.7, 0.3}},
				{Jobs: 3, Think: exponential(2), Service: []dist.Dist{twoHumps, exponential(0.5)}, Routing: [][]float64{{0.2, 0.6}, nil}},
			},
			Hold: trial/4%2 == 1,
		}
		if trial >= 8 {
			spec.Classes[0], spec.Classes[1] = spec.Classes[1], spec.Classes[0]
			spec.Classes[0].Service[0] = must(dist.NewGamma(2, 0.3+0.3*r.Float64()))
			spec.Stations[1].Servers = 2
		}
		want := must(network.Solve(ctx, spec, network.Chain))
		got := must(Network(ctx, spec, Run{Seed: 1, Confidence: 0.99999, Replications: 32, Length: 3000}))
		what := fmt.Sprint("network ", trial)
		wantSolved(t, what, got, want)
		if trial%5 == 0 {
			wantCovered(t, what+": the tail", must(got.Classes[0].SojournCCDF(ctx, 3)), must(want.SojournCCDF(ctx, 0, 3)))
		}
	}
}

// A saturated station never ends its busy period, which must not count as a short warm-up.
func TestClosedNetworks(t *testing.T) {
	ctx, wantWarning := listening(t)
	saturated := line(1, 1, 0.7, 2)
	saturated.Stations[2].Servers = 4
	saturated.Classes[0].Gaps, saturated.Classes[0].Jobs = nil, 100
	held := line(1, 1, 0.7, 0.9)
	held.Stations[0].Places, held.Stations[1].Places, held.Stations[2].Places = 2, 2, 1
	held.Classes[0].Gaps, held.Classes[0].Jobs, held.Hold = nil, 4, true
	for name, spec := range map[string]network.Spec{"saturated": saturated, "held": held} {
		wantSolved(t, name, must(Network(ctx, spec, strict)), must(network.Solve(ctx, spec, network.Exact)))
		wantWarning("")
	}
}

func TestDelayQuantiles(t *testing.T) {
	ctx, wantWarning := listening(t)
	got := must(Network(ctx, line(0.8, 1, 0.8, 0.625), rough))
	wantCovered(t, "the tail", must(got.Classes[0].SojournCCDF(ctx, 20)), 0.0437319179206)
	quantile := must(got.Classes[0].SojournQuantile(ctx, 1-0.0437319179206))
	wantCovered(t, "the quantile", quantile, 20)
	if quantile.Hi-quantile.Lo > 6 || got.Bottleneck != "a" {
		t.Errorf("the quantile is %v, and the bottleneck %q", quantile, got.Bottleneck)
	}
	wantWarning("")
	must(got.Classes[0].SojournQuantile(ctx, 1-1e-9))
	wantWarning("too few jobs")
}

// Services that end together, but for rounding, must lose no job and make none wait.
func TestRegularLineLosesNothing(t *testing.T) {
	spec := line(1, 1, 1, 1)
	spec.Classes[0].Gaps = fixed(0.3)
	spec.Classes[0].Service = []dist.Dist{fixed(0.1), fixed(0.1 + 0.2), fixed(0.3)}
	for i := range spec.Stations {
		spec.Stations[i].Places = 1
	}
	class := must(Network(t.Context(), spec, Run{Replications: 2, Length: 3e4})).Classes[0]
	median := must(class.SojournQuantile(t.Context(), 0.5))
	if class.Blocking.Value != 0 || math.Abs(median.Value-0.7) > 1e-12 {
		t.Errorf("the blocking is %v, and the median sojourn %v", class.Blocking, median)
	}
}

func TestNetworkFailures(t *testing.T) {
	loop := line(1, 0.5, 0.5)
	loop.Stations[0].Places, loop.Stations[1].Places, loop.Hold = 2, 2, true
	loop.Classes[0].Routing = [][]float64{{0, 1}, {0.2, 0}}
	choked := line(1, 0.8, 0.8)
	choked.Stations[1].Places, choked.Hold = 1, true
	for want, spec := range map[string]network.Spec{
		`stations "a" and "b" are full`:            loop,
		`station "a" appears to be unstable`:       choked,
		`station "b" is unstable: its load is 1.2`: line(1, 0.5, 1.2),
	} {
		if _, err := Network(t.Context(), spec, Run{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}

	ctx, wantWarning := listening(t)
	loop.Stations[0].Places, loop.Stations[1].Places = 50, 50
	must(Network(ctx, loop, Run{Replications: 2}))
	wantWarning("can deadlock")
	starved := network.Spec{
		Stations: []network.Station{{Servers: 1, Discipline: queue.Preemptive}},
		Classes:  []network.Class{{Jobs: 2, Service: []dist.Dist{fixed(1)}}, {Jobs: 1, Service: []dist.Dist{exponential(1)}}},
	}
	_, err := Network(ctx, starved, Run{Replications: 4})
	if err == nil || !strings.Contains(err.Error(), `no job of class "class 1" finished`) {
		t.Errorf("a starved class gives %v", err)
	}
}

func TestMemoryDoesNotGrowWithTheRun(t *testing.T) {
	allocated := func(length float64) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		must(Network(t.Context(), line(0.5, 1, 1), Run{Replications: 1, Length: length, Warmup: 100}))
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	if short, long := allocated(3e3), allocated(3e5); long > 2*short+2e4 {
		t.Errorf("a short run allocates %d bytes, and one 100 times as long %d", short, long)
	}
}
