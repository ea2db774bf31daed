package queue

import (
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
)

func impatient(rate float64, servers int, patience dist.Dist) Spec {
	return Spec{Gaps: exponentialMean(1 / rate), Service: exponentialMean(1), Servers: servers, Patience: patience}
}

func TestPatienceOfAnyLaw(t *testing.T) {
	for patience, want := range map[string]float64{"uniform 0 4": 0.0863045823629, "deterministic 2": 0.0405511457392} {
		if got := must(Solve(strict(t), impatient(10, 10, law(patience)))).Abandonment; !near(got, want, 1e-9) {
			t.Errorf("%s: %v give up, want %v", patience, got, want)
		}
	}
}

func TestExponentialPatienceIsErlangA(t *testing.T) {
	ctx := strict(t)
	for _, c := range [][3]float64{{0.5, 1, 2}, {48, 50, 2}, {3000, 1000, 30}, {80, 100, 1e4}, {5, 3, 1e-3}} {
		got := must(Solve(ctx, impatient(c[0], int(c[1]), exponentialMean(c[2]))))
		want := must(erlang.Center{ArrivalRate: c[0], ServiceTime: 1, Patience: c[2]}.Solve(c[1]))
		for _, pair := range [][2]float64{
			{got.Abandonment, want.Abandonment}, {got.WaitProbability, want.WaitProbability}, {got.MeanWait, want.MeanWait},
			{got.Utilization, want.Occupancy}, {must(got.WaitCCDF(ctx, want.MeanWait)), must(want.WaitCCDF(want.MeanWait))},
		} {
			if !near(pair[0], pair[1], 1e-8) {
				t.Errorf("%v: got %v, want %v", c, pair[0], pair[1])
			}
		}
	}
}

// With a patience like the service, everyone leaves at one rate, whether served or not.
func TestSojournWithPatience(t *testing.T) {
	r := must(Solve(strict(t), impatient(12, 10, exponentialMean(1))))
	got, want := must(r.SojournCCDF(strict(t), 1.5)), exponentialMean(1).CCDF(1.5)
	if !near(got, want, 1e-8) || !near(r.MeanSojourn, 1, 1e-8) {
		t.Errorf("P(T > 1.5) is %v, want %v; the mean is %v", got, want, r.MeanSojourn)
	}
}

func TestPatienceAllowsFewerServersThanTheLoad(t *testing.T) {
	s := impatient(100, 80, exponentialMean(1))
	target := Target{Measure: MeanWait, Limit: must(Solve(strict(t), s)).MeanWait}
	if got := must(Servers(strict(t), s, target)); got != 80 {
		t.Errorf("got %d servers", got)
	}
	if got := must(Load(strict(t), s, target)); !near(got, 100, 1e-7) {
		t.Errorf("got a load of %v", got)
	}
}
