package link

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

func fixed(value float64) dist.Dist { return must(dist.NewDeterministic(value)) }

// Far beyond what any path shows, a simulation must still find the capacity of an exact
// method. Weibull periods have no effective bandwidth, and at this shape are all but exponential.
func TestSimulationOfRareTargets(t *testing.T) {
	voices, weibull := onOff(1, exponential(1), exponential(9), 55), must(dist.NewWeibull(0.999, 1))
	heavy := onOff(1, pareto(3.5, 1), exponential(3), 1)
	for _, c := range []struct {
		source, exact traffic.Source
		buffers       []float64
	}{
		{onOff(1, weibull, exponential(9), 55), voices, []float64{1, 10, 200}},
		{must(traffic.NewBursts(3, 1, exponential(1))), onOff(1, exponential(1), exponential(199), 600), []float64{2, 30}},
		{heavy, heavy, []float64{10, 300}},
		{poisson(1), poisson(1), []float64{8, 200}},
	} {
		o := Options{Method: Simulation, Memo: &Memo{}}
		for _, buffer := range c.buffers {
			for _, target := range []float64{1e-6, 1e-10} {
				l := Link{Buffer: buffer}
				ratio := must(Capacity(t.Context(), c.source, l, target, o)) / must(Capacity(t.Context(), c.exact, l, target, Options{}))
				if !(ratio > 0.95 && ratio < 1.1) {
					t.Errorf("%v, buffer %g, target %g: %.3f of the exact capacity", c.source, buffer, target, ratio)
				}
			}
		}
	}
}

func TestSimulatedLossAndMomentsMatchExactOnes(t *testing.T) {
	ctx := t.Context()
	for _, s := range []traffic.Source{onOff(1, exponential(1), exponential(3), 12), poisson(3)} {
		exact, o := Options{Memo: &Memo{}}, Options{Method: Simulation, Memo: &Memo{}}
		for _, loss := range []float64{0.02, 1e-4, 1e-9} {
			l, target := Link{Buffer: 8}, Target{Loss: loss}
			near(t, must(CapacityFor(ctx, s, l, target, o)), must(CapacityFor(ctx, s, l, target, exact)), 0.05, s, loss)
		}
		near(t, must(LossOf(ctx, s, Link{Capacity: 2, Buffer: 100}, o)), 1.0/3, 0.01, s, "overloaded")
		l := Link{Capacity: 4, Buffer: 2.5}
		near(t, must(Moments(ctx, s, l, o)).Variance, must(Moments(ctx, s, l, exact)).Variance, 0.05, s, "variance")
		near(t, must(Density(ctx, s, l, o)), must(Density(ctx, s, l, exact)), 0.05, s, "density")
	}
}

func TestSimulationDependsOnTheSeedAlone(t *testing.T) {
	s := must(traffic.NewBernoulli(0.5, 1))
	with := func(workers int, seed uint64) float64 {
		return must(Overflow(job.With(t.Context(), job.Hooks{Workers: workers}), s, Link{Capacity: 0.6, Buffer: 2}, Options{Seed: seed}))
	}
	if first := with(1, 7); first != with(3, 7) || first == with(1, 8) {
		t.Error("the result must follow the seed, and not the workers")
	}
}

// The source of Teymori and Zhuang. Fades of 10 ms overflow 2e-3 where their formula gives
// 1e-6. On any link, 13 failed frames within an on period overflow 9e-7.
func TestFadingChannel(t *testing.T) {
	s, l := onOff(64000, pareto(1.4, 0.256), exponential(15), 1), Link{Buffer: 8000, Availability: 0.5}
	ctx, said := listening(t.Context())
	near(t, must(Capacity(ctx, s, l, 1e-6, Options{})), 128000, 1e-3, "without a frame")
	if !strings.Contains(said.String(), "give the frame") {
		t.Errorf("without a frame it said %q", said)
	}
	o := Options{Frame: 0.01, Memo: &Memo{}}
	near(t, must(Capacity(t.Context(), s, l, 1e-6, o)), 400000, 0.15, "with a frame")
	l.Capacity = 128000
	within(t, must(Overflow(t.Context(), s, l, o)), 2e-3, 2, "at the peak rate")
	l.Capacity = 1e12
	within(t, must(Overflow(t.Context(), s, l, o)), 9e-7, 2, "on a very fast link")
}

func TestExactReductions(t *testing.T) {
	ctx, workload := t.Context(), Options{Method: "workload"}
	voice, l := onOff(2, exponential(1), exponential(3), 1), Link{Capacity: 0.8}
	for _, x := range []float64{0, 4, 100} {
		near(t, overflow(voice, 0.8, x, "workload"), overflow(voice, 0.8, x, "markov_fluid"), 1e-6, x)
	}
	near(t, must(Moments(ctx, voice, l, workload)).ThirdCentral, must(Moments(ctx, voice, l, Options{})).ThirdCentral, 1e-6, "third moment")

	// Two streams of period 4 on a link of rate 1: the second packet comes within a time u < 1 of the
	// first with density 1/2, and then more than 1.5 waits for a time 1/2 - u.
	two := must(traffic.Copies(must(traffic.NewRenewal(fixed(4))), 2))
	near(t, overflow(two, 1, 1.5, ""), 1.0/64, 1e-12, "two periodic streams")
	near(t, overflow(two, 1, 0, ""), 0.5, 1e-12, "their load")

	// A dam of size x with exponential inputs is empty with chance (1-ρ)/(1 - ρ exp(-(1-ρ)x)).
	empty := 0.5 / (1 - 0.5*math.Exp(-0.5*6))
	dam := packets(poisson(1), nil, exponential(1))
	near(t, must(LossOf(ctx, dam, Link{Capacity: 2, Buffer: 6}, Options{})), 1-(1-empty)/0.5, 1e-8, "loss")
}

// Cycles put ripples in the variances, and overload in part of the day.
func TestOverflowFallsOnCyclicTraffic(t *testing.T) {
	day := must(traffic.NewPoissonProfile([]float64{2, 9, 4}, 50, false))
	for method, sources := range map[string][]traffic.Source{
		"pointwise":        {day},
		"maximum_variance": {day, onOff(1, fixed(1), fixed(2), 5), must(traffic.NewARMA(5, []float64{1.6, -0.95}, nil, 1, 1))},
	} {
		for _, s := range sources {
			for _, x := range []float64{0.5, 20, 257} {
				before := 1.0
				for factor := 1.001; factor < 2; factor += 0.025 {
					p := overflow(s, factor*s.Mean(), x, method)
					if p > before*(1+1e-6) {
						t.Errorf("%s, %v, buffer %g: overflow rises from %g to %g at a load of 1/%g", method, s, x, before, p, factor)
					}
					before = p
				}
			}
		}
	}
}

func BenchmarkSimulatedCapacity(b *testing.B) {
	for i, s := range []traffic.Source{
		onOff(1, pareto(1.5, 1), exponential(3), 100),
		must(traffic.NewPLBP(1e6, 1, 1.5, 1)),
		must(traffic.NewARMA(1, []float64{0.8}, nil, 1, 1)),
	} {
		b.Run(fmt.Sprint(i), func(b *testing.B) {
			for b.Loop() {
				must(Capacity(b.Context(), s, Link{Buffer: 10}, 1e-4, Options{}))
			}
		})
	}
}

// At the top of a slow cycle the queue settles, so there the pointwise average is the truth.
func TestSimulationOfACycleAtRareTargets(t *testing.T) {
	day, l := must(traffic.NewPoissonProfile([]float64{2, 9, 4}, 50, true)), Link{Buffer: 5}
	top := must(Capacity(t.Context(), poisson(9), l, 3e-8, Options{}))
	near(t, must(Capacity(t.Context(), day, l, 1e-8, Options{})), top, 0.01, "capacity")
}
