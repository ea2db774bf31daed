package queue

import (
	"context"
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/traffic"
)

// strict returns a context in which a warning fails the test.
func strict(t *testing.T) context.Context {
	t.Helper()
	return job.With(t.Context(), job.Hooks{Warn: func(message string) { t.Errorf("warning: %s", message) }})
}

func bursty(rate float64) traffic.MAP {
	silent := [][]float64{{-2.2 * rate, 0.1 * rate}, {0.1 * rate, -0.6 * rate}}
	return must(traffic.NewMAP(silent, [][]float64{{2 * rate, 0.1 * rate}, {0, 0.5 * rate}}))
}

func twoHumps(mean float64) dist.Dist {
	return must(dist.NewHyperexponentialMeans([]float64{0.8, 0.2}, []float64{0.5 * mean, 3 * mean}))
}

func erlangMean(shape, mean float64) dist.Dist { return must(dist.NewGamma(shape, mean/shape)) }

// same compares two routes to one result, with the tails at the given times.
func same(t *testing.T, what string, got, want Result, tolerance float64, times ...float64) {
	t.Helper()
	ctx := strict(t)
	compare := func(figure string, a, b float64) {
		t.Helper()
		if !near(a, b, tolerance) {
			t.Errorf("%s: %s is %.12g by %s, %.12g by %s", what, figure, a, got.Method, b, want.Method)
		}
	}
	compare("blocking", got.Blocking, want.Blocking)
	compare("the chance of a wait", got.WaitProbability, want.WaitProbability)
	compare("the mean wait", got.MeanWait, want.MeanWait)
	for _, at := range times {
		compare("the wait's tail", must(got.WaitCCDF(ctx, at)), must(want.WaitCCDF(ctx, at)))
		compare("the sojourn's tail", must(got.SojournCCDF(ctx, at)), must(want.SojournCCDF(ctx, at)))
	}
}

// plainState follows each of three servers by itself. Phase 0 is idle.
type plainState struct {
	phase, waiting int
	servers        [3]int
}

// plainChain returns the blocking and mean wait of MAP/H2/3/K with batches of 1 to 3.
func plainChain(ctx context.Context, arrivals traffic.MAP, places int) (blocking, meanWait float64) {
	chances, means := []float64{0, 0.8, 0.2}, []float64{0, 0.5, 3}
	var seat func(s plainState, rate float64, add func(plainState, float64))
	seat = func(s plainState, rate float64, add func(plainState, float64)) {
		for i, phase := range s.servers {
			if phase == 0 && s.waiting > 0 {
				s.waiting--
				for s.servers[i] = 1; s.servers[i] <= 2; s.servers[i]++ {
					seat(s, rate*chances[s.servers[i]], add)
				}
				return
			}
		}
		s.waiting = min(s.waiting, places-3)
		add(s, rate)
	}
	d0, d1 := arrivals.D0(), arrivals.D1()
	chain, states, _ := markov.Explore(ctx, []plainState{{}}, func(s plainState, add func(plainState, float64)) error {
		add(plainState{1 - s.phase, s.waiting, s.servers}, d0[s.phase][1-s.phase])
		for phase, rate := range d1[s.phase] {
			for batch := 1; batch <= 3; batch++ {
				seat(plainState{phase, s.waiting + batch, s.servers}, rate/3, add)
			}
		}
		for i, phase := range s.servers {
			if next := s; phase > 0 {
				next.servers[i] = 0
				seat(next, 1/means[phase], add)
			}
		}
		return nil
	})
	var carried, waiting float64
	for i, p := range must(chain.Stationary(ctx)) {
		waiting += p * float64(states[i].waiting)
		for _, phase := range states[i].servers {
			carried += p * float64(min(phase, 1))
		}
	}
	return 1 - carried/(2*arrivals.Rate()), waiting / carried
}

func TestBatchesAtSeveralServersAgainstAPlainChain(t *testing.T) {
	ctx, arrivals := strict(t), bursty(0.6)
	s := Spec{Source: must(traffic.NewCompound(arrivals, law("empirical 1 2 3"), nil)), Service: twoHumps(1), Servers: 3}
	for _, places := range []int{3, 9, 0} {
		s.Places = places
		if places == 0 {
			places = 400
		}
		got := must(Solve(ctx, s))
		blocking, meanWait := plainChain(ctx, arrivals, places)
		if math.Abs(got.Blocking-blocking) > 1e-11 || !near(got.MeanWait, meanWait, 1e-9) {
			t.Errorf("%v: got %v and %v, want %v and %v", s, got.Blocking, got.MeanWait, blocking, meanWait)
		}
	}
	endless := must(Solve(ctx, s))
	s.Places = 400
	limited := must(Solve(ctx, s))
	limited.Blocking = 0
	same(t, "ample places", limited, endless, 1e-8, 0.3, 20)
}

func TestWorkloadAgainstTheQBD(t *testing.T) {
	ctx := strict(t)
	for _, batch := range []dist.Dist{nil, must(dist.NewGeometric(0.6, 0)), law("empirical 0 1 4")} {
		s := Spec{Source: must(traffic.NewCompound(bursty(1), batch, nil)), Service: erlangMean(3, 0.25), Servers: 1}
		got := newModel(s).complete(must(solveWorkload(ctx, s.ClassList()))[0])
		same(t, s.String(), got, must(Solve(ctx, s)), 1e-6, 0.2, 100)
	}
}

func TestLindleyAgainstOtherRoutes(t *testing.T) {
	ctx := strict(t)
	for _, s := range []Spec{
		{Gaps: erlangMean(3, 1.2), Service: twoHumps(1), Servers: 1},
		{Gaps: twoHumps(1.001), Service: erlangMean(4, 1), Servers: 1},
		{Gaps: law("lomax 1.5 1"), Service: exponentialMean(1), Servers: 1},
		{Gaps: law("deterministic 1.3"), Service: exponentialMean(1), Servers: 1},
		{Gaps: exponentialMean(2), Service: law("pareto 2.5 0.6"), Servers: 1},
		{Gaps: exponentialMean(1), Service: law("uniform 0.2 1.1"), Servers: 1},
		{Gaps: exponentialMean(0.25), Service: law("deterministic 1"), Servers: 5},
	} {
		m := newModel(s)
		same(t, s.String(), m.complete(must(m.lindley(ctx))), must(Solve(ctx, s)), 2e-5, 2.7)
	}
	heavy := Spec{Gaps: exponentialMean(4), Service: law("lomax 2.2 1"), Servers: 1}
	got, want := must(must(newModel(heavy).lindley(ctx)).WaitCCDF(ctx, 2000)), must(must(Solve(ctx, heavy)).WaitCCDF(ctx, 2000))
	if !near(got, want, 1e-3) {
		t.Errorf("a long wait has the chance %v, want %v", got, want)
	}
	// Steps of 0.1 up, with chance 1/3, or down make a geometric wait of ratio 1/2.
	steps := must(Solve(ctx, Spec{Gaps: law("deterministic 0.3"), Service: law("empirical 0.2 0.2 0.4"), Servers: 1}))
	if !near(steps.MeanWait, 0.1, 1e-12) || !near(must(steps.WaitCCDF(ctx, 0.3)), 1.0/16, 1e-12) {
		t.Errorf("the mean wait on a lattice is %v", steps.MeanWait)
	}
}

func TestCrommelinAgainstOneServer(t *testing.T) {
	ctx := strict(t)
	for _, load := range []float64{1e-5, 0.3, 0.9999} {
		m := newModel(Spec{Gaps: exponentialMean(1 / load), Service: law("deterministic 1"), Servers: 1})
		got, want := m.complete(must(m.crommelin(ctx))), must(Solve(ctx, m.Spec))
		same(t, m.String(), got, want, 1e-6, 0.5, 1)
		if a, b := must(got.ArrivalStates(ctx))[2], must(want.ArrivalStates(ctx))[2]; !near(a, b, 1e-8) {
			t.Errorf("%v: state 2 is %v, want %v", m, a, b)
		}
	}
}

func TestBriefSolutionsOfManyServers(t *testing.T) {
	ctx := strict(t)
	for _, gaps := range []dist.Dist{law("deterministic 1"), law("lognormal -0.5 1"), law("lomax 1.5 0.5"), exponentialMean(1)} {
		for _, places := range []int{0, 340} {
			s := Spec{Gaps: gaps, Service: exponentialMean(280), Servers: 300, Places: places}
			same(t, s.String(), must(solver{brief: true}.solve(ctx, s)), must(Solve(ctx, s)), 1e-8)
		}
	}
}

func TestSojournOfMM1(t *testing.T) {
	ctx := strict(t)
	r := must(Solve(ctx, Spec{Gaps: exponentialMean(2), Service: exponentialMean(1), Servers: 1}))
	for _, at := range []float64{0, 1e-3, 1, 600} {
		if got := must(r.SojournCCDF(ctx, at)); !near(got, math.Exp(-at/2), 1e-8) {
			t.Errorf("P(T > %v) is %v", at, got)
		}
	}
}

// Past the ticks that it has followed, a wait's tail goes on by their common ratio.
func TestLongWaitsAtSeveralServers(t *testing.T) {
	ctx := strict(t)
	s := Spec{Gaps: exponentialMean(0.3), Service: erlangMean(4, 1), Servers: 4}
	r := must(Solve(ctx, s))
	// Such a tail decays at the rate θ for which λ(E[exp(θS/c)] - 1) = θ.
	decay := math.Log(must(r.WaitCCDF(ctx, 300))/must(r.WaitCCDF(ctx, 400))) / 100
	if got := (math.Pow(1-decay/16, -4) - 1) / 0.3; !near(got, decay, 1e-9) {
		t.Errorf("the tail decays at the rate %v, which gives %v", decay, got)
	}
	s.Places = 150
	if got, want := must(r.WaitCCDF(ctx, 20)), must(must(Solve(ctx, s)).WaitCCDF(ctx, 20)); !near(got, want, 1e-8) {
		t.Errorf("P(W > 20) is %v, but %v with ample places", got, want)
	}
}
