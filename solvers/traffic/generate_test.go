package traffic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

func TestEventsByCountAndByDurationAgree(t *testing.T) {
	s := must(NewCompound(twoStateMMPP(), poissonLaw(2), expLaw(10)))
	within := must(EventsWithin(t.Context(), s, 5000, rng.New(1)))
	n := len(within.Times)
	counted := must(Events(t.Context(), s, n+1, rng.New(1)))
	if !floats.Equal(within.Times, counted.Times[:n]) || counted.Times[n] < 5000 {
		t.Error("the two lists differ")
	}
	work := must(Generate(t.Context(), s, 5000, 1, rng.New(1)))
	agree(t, "total work", floats.Sum(work.Values), floats.Sum(within.Sizes), 1e-12)
}

func TestProfileStartsWithItsFirstRate(t *testing.T) {
	rates := []float64{0, 40000, 0, 10000}
	counts := must(Generate(t.Context(), must(NewPoissonProfile(rates, 0.5, false)), 8, 0.5, rng.New(1))).Values
	for i, count := range counts {
		agree(t, "count", count, rates[i%4]/2, 0.05)
	}
}

// The path is many windows long, and most bursts outlast a window.
func TestLongBurstsCrossWindows(t *testing.T) {
	b := must(NewBursts(0.01, 2, fixedLaw(5000.5)))
	work := make([]float64, 1<<20)
	must(b.PathFrom(t.Context(), []float64{math.Inf(1), 0.25}, len(work), 1, rng.New(1))).Fill(work)
	agree(t, "first slot", work[0], 2.5, 1e-15)
	mean, variance := stat.MeanVariance(work[5001:], nil)
	agree(t, "mean", mean, b.Mean()+2, 0.04)
	agree(t, "variance", variance, must(b.Variance(1)), 0.35)

	durations, rates := make([]float64, 2), make([]float64, 2)
	must(b.SegmentsFrom(t.Context(), []float64{math.Inf(1), 0.25}, rng.New(1))).Next(durations, rates)
	if durations[0] != 0.25 || rates[0] != 4 || rates[1] != 2 {
		t.Errorf("the segments are %v long, at rates %v", durations, rates)
	}
}

func streamingModels() map[string]Source {
	return map[string]Source{
		"poisson":      must(NewPoisson(10)),
		"lomax":        must(NewRenewal(shapedLaw("lomax", 1.5, 0.1))),
		"mmpp":         must(NewMMPP([][]float64{{-0.1, 0.1}, {0.3, -0.3}}, []float64{5, 25})),
		"packets":      must(NewCompound(must(NewPoisson(5)), poissonLaw(2), expLaw(500))),
		"on-off":       must(NewOnOff(1, expLaw(1), expLaw(3), 20)),
		"pareto onoff": must(NewOnOff(1, shapedLaw("pareto", 1.4, 1), expLaw(3), 20)),
		"ppbp":         must(NewPPBP(10, 1, 1.5, 1)),
		"plbp":         must(NewPLBP(10, 1, 1.5, 1)),
	}
}

func TestPathsDoNotAllocate(t *testing.T) {
	work := make([]float64, 1000)
	for name, s := range streamingModels() {
		path := must(must(s.Sampler(t.Context(), 1<<40, 1)).Start(t.Context(), rng.New(1)))
		if n := testing.AllocsPerRun(20, func() { path.Fill(work) }); n > 0 {
			t.Errorf("%s: %g allocations for a block", name, n)
		}
	}
}

// Every model has ten arrivals, bursts or changes of rate in a slot.
func BenchmarkEvents(b *testing.B) {
	work := make([]float64, 1000)
	for name, s := range streamingModels() {
		b.Run(name, func(b *testing.B) {
			path := must(must(s.Sampler(b.Context(), 1<<40, 1)).Start(b.Context(), rng.New(1)))
			for b.Loop() {
				path.Fill(work)
			}
			b.ReportMetric(float64(b.N*len(work)*10)/1e6/b.Elapsed().Seconds(), "Mevents/s")
		})
	}
}

func BenchmarkTransformed(b *testing.B) {
	work := make([]float64, 1000)
	for name, marginal := range map[string]dist.Dist{"exponential": expLaw(1), "gamma": shapedLaw("gamma", 2.5, 1)} {
		b.Run(name, func(b *testing.B) {
			s := must(NewTransformed(b.Context(), must(NewARMA(0, []float64{0.9}, nil, 1, 1)), marginal, 0))
			path := must(must(s.Sampler(b.Context(), 1<<40, 1)).Start(b.Context(), rng.New(1)))
			for b.Loop() {
				path.Fill(work)
			}
		})
	}
}

func BenchmarkVariance(b *testing.B) {
	for name, s := range streamingModels() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(s.Variance(30))
			}
		})
	}
}
