package queue

import (
	"testing"

	"github.com/tscript/tscript/solvers/traffic"
)

// With room enough, the chain of a limited queue must give the unlimited one.
func TestManyServersAndPlaces(t *testing.T) {
	s := Spec{Gaps: law("lomax 1.8 0.001"), Service: exponentialMean(1), Servers: 1000}
	want := must(Solve(t.Context(), s))
	s.Places = 4000
	if got := must(Solve(t.Context(), s)); !near(got.MeanWait, want.MeanWait, 1e-8) {
		t.Errorf("mean wait %v, want %v", got.MeanWait, want.MeanWait)
	}
	s.Places = 1000
	if got, want := must(newModel(s).gmLimited(t.Context())), must(Solve(t.Context(), s)); !near(got.Blocking, want.Blocking, 1e-8) {
		t.Errorf("blocking %v, but %v by %s", got.Blocking, want.Blocking, want.Method)
	}
}

func BenchmarkSolve(b *testing.B) {
	one := exponentialMean(1)
	mmpp := must(traffic.NewMMPP([][]float64{{-0.1, 0.1}, {0.3, -0.3}}, []float64{0.3, 1.5}))
	for name, s := range map[string]Spec{
		"lomax/M/1":          {Gaps: law("lomax 1.5 1"), Service: one, Servers: 1},
		"lomax/M/1/100":      {Gaps: law("lomax 1.5 1"), Service: one, Servers: 1, Places: 100},
		"lomax/M/1/10000":    {Gaps: law("lomax 1.2 0.22"), Service: one, Servers: 1, Places: 10000},
		"gamma/M/1/10000":    {Gaps: law("gamma 0.2 6"), Service: one, Servers: 1, Places: 10000},
		"lomax/M/1000":       {Gaps: law("lomax 1.5 0.00055"), Service: one, Servers: 1000},
		"lomax/M/1000/1000":  {Gaps: law("lomax 1.5 0.00055"), Service: one, Servers: 1000, Places: 1000},
		"lomax/M/1000/10000": {Gaps: law("lomax 1.5 0.00055"), Service: one, Servers: 1000, Places: 10000},
		"lognormal/M/1000":   {Gaps: law("lognormal -8 1.5"), Service: one, Servers: 1000},
		"M/lomax/1/10000":    {Gaps: one, Service: law("lomax 2.5 1"), Servers: 1, Places: 10000},
		"MMPP/E4/1/10000":    {Source: mmpp, Service: law("gamma 4 0.4"), Servers: 1, Places: 10000},
		"MMPP/H2/50":         {Source: mmpp, Service: twoHumps(75), Servers: 50},
		"M/D/1000":           {Gaps: one, Service: law("deterministic 990"), Servers: 1000},
		"lomax/lognormal/1":  {Gaps: law("lomax 2.5 3"), Service: law("lognormal 0 1"), Servers: 1},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(Solve(b.Context(), s))
			}
		})
	}
}
