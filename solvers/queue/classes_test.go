package queue

import (
	"fmt"
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

func poissonClass(rate float64, service dist.Dist) Class {
	return Class{Gaps: exponentialMean(1 / rate), Service: service}
}

// byChain solves s by listing its states. Ample places stand in for no limit.
func byChain(t *testing.T, s Spec, places int) []Result {
	t.Helper()
	s.Places = places
	return completed(s, must(solver{}.newMix(s).phased(strict(t))))
}

func completed(s Spec, results []Result) []Result {
	for k, class := range s.ClassList() {
		results[k] = model{Spec: Spec{Service: class.Service, Servers: s.Servers}}.complete(results[k])
		results[k].Blocking = 0
	}
	return results
}

func sameClasses(t *testing.T, s Spec, got, want []Result, tolerance float64, times ...float64) {
	t.Helper()
	for k := range want {
		same(t, fmt.Sprintf("class %d under %s", k, s.Discipline), got[k], want[k], tolerance, times...)
	}
}

func TestPoissonPrioritiesAgainstTheFluid(t *testing.T) {
	list := Classes{poissonClass(0.4, erlangMean(2, 0.5)), poissonClass(0.25, exponentialMean(1)), poissonClass(0.1, exponentialMean(3))}
	for _, d := range []Discipline{Priority, Preemptive} {
		s := Spec{Classes: &list, Servers: 1, Discipline: d}
		fluid := completed(s, must(solver{}.newMix(s).phased(strict(t))))
		sameClasses(t, s, must(Solve(strict(t), s)).Classes, fluid, 1e-6, 2)
	}
}

func TestMarkovianPrioritiesAgainstTheChain(t *testing.T) {
	list := Classes{{Source: bursty(0.2), Service: erlangMean(2, 0.4)}, {Gaps: erlangMean(2, 8), Service: exponentialMean(1)}}
	for _, d := range []Discipline{Priority, Preemptive} {
		s := Spec{Classes: &list, Servers: 1, Discipline: d}
		sameClasses(t, s, must(Solve(strict(t), s)).Classes, byChain(t, s, 15), 1e-6, 1.5)
	}
}

func TestSharingAgainstTheChain(t *testing.T) {
	list := Classes{poissonClass(0.3, exponentialMean(0.5)), poissonClass(0.1, exponentialMean(2))}
	s := Spec{Classes: &list, Servers: 1, Discipline: Sharing}
	sameClasses(t, s, must(Solve(strict(t), s)).Classes[1:], byChain(t, s, 19)[1:], 1e-5, 4)
}

func TestManyServersAgainstTheChain(t *testing.T) {
	list := Classes{poissonClass(0.5, exponentialMean(2)), poissonClass(0.7, exponentialMean(2))}
	for _, d := range []Discipline{Priority, Preemptive, Sharing} {
		s := Spec{Classes: &list, Servers: 4, Discipline: d}
		sameClasses(t, s, must(Solve(strict(t), s)).Classes, byChain(t, s, 0), 1e-6, 1.5)
	}
}

func TestMarkovianClassesInOrder(t *testing.T) {
	list := Classes{{Source: bursty(0.3), Service: exponentialMean(1)}, {Gaps: erlangMean(2, 3), Service: exponentialMean(1)}}
	s := Spec{Classes: &list, Servers: 1}
	sameClasses(t, s, must(Solve(strict(t), s)).Classes, completed(s, must(solveWorkload(strict(t), list))), 1e-6, 3)
}

// Whatever the order of service, the work in the queue is the same (Kleinrock 1965).
func TestPrioritiesConserveWork(t *testing.T) {
	for _, list := range []Classes{
		{poissonClass(0.3, law("deterministic 1")), poissonClass(0.2, law("lognormal 0 1"))},
		{{Source: bursty(0.3), Service: twoHumps(0.5)}, poissonClass(0.2, erlangMean(3, 2))},
	} {
		work := func(d Discipline) (sum float64) {
			for _, r := range must(Solve(strict(t), Spec{Classes: &list, Servers: 1, Discipline: d})).Classes {
				sum += r.Load * r.MeanWait
			}
			return sum
		}
		if !near(work(Priority), work(FIFO), 1e-8) {
			t.Errorf("%v: %v of work waits under priority, %v in order", list, work(Priority), work(FIFO))
		}
	}
}

// A constant service of 1 that is interrupted by constant services of 1/2 takes
// exactly 1, 3/2, 2, ... if it finds the server idle.
func TestJumpsOfAPreemptedSojourn(t *testing.T) {
	ctx := job.Quiet(t.Context())
	list := Classes{poissonClass(0.4, law("deterministic 0.5")), poissonClass(0.3, law("deterministic 1"))}
	low := must(Solve(ctx, Spec{Classes: &list, Servers: 1, Discipline: Preemptive})).Classes[1]
	if got, want := must(low.SojournCCDF(ctx, 1)), 1-0.5*math.Exp(-0.4); !near(got, want, 1e-5) {
		t.Errorf("P(T > 1) is %v, want %v", got, want)
	}
}

// The mean wait of Geo/D/1 is ρ(S - 1)/(2(1 - ρ)) slots.
func TestBernoulliArrivals(t *testing.T) {
	r := must(Solve(strict(t), Spec{Source: must(traffic.NewBernoulli(0.3, 0.5)), Service: law("deterministic 1"), Servers: 1}))
	if !near(r.MeanWait, 0.5*0.6/(2*0.4), 1e-6) {
		t.Errorf("the mean wait is %v", r.MeanWait)
	}
}

// Eight phases for the constant service would not fit in a state of the chain. The blocking is by simulation.
func TestConstantServiceWithPriorityAndALimit(t *testing.T) {
	list := Classes{poissonClass(1, law("deterministic 0.2")), poissonClass(0.6, erlangMean(3, 1))}
	r := must(Approximate(job.Quiet(t.Context()), Spec{Classes: &list, Servers: 1, Places: 4, Discipline: Priority}, "auto"))
	if !near(r.Blocking, 0.1063, 0.05) {
		t.Errorf("the blocking is %v", r.Blocking)
	}
}

// The top class under preemption is M/M/1, and a class behind a negligible one is too.
func TestFarTailsUnderPriority(t *testing.T) {
	ctx := strict(t)
	list := Classes{poissonClass(1e-13, exponentialMean(1)), poissonClass(0.5, exponentialMean(1))}
	for _, d := range []Discipline{Priority, Preemptive} {
		low := must(Solve(ctx, Spec{Classes: &list, Servers: 1, Discipline: d})).Classes[1]
		if got := must(low.WaitCCDF(ctx, 400)); !near(got, 0.5*math.Exp(-200), 1e-6) {
			t.Errorf("%s: P(W > 400) is %v", d, got)
		}
	}
}

// Poisson classes in order are one class with a mixture of services.
func TestLineOfTheChain(t *testing.T) {
	list := Classes{poissonClass(0.9, erlangMean(2, 0.5)), poissonClass(0.7, exponentialMean(2))}
	s := Spec{Classes: &list, Servers: 2, Places: 7}
	want := completed(s, must(Solve(strict(t), s)).Classes)
	sameClasses(t, s, byChain(t, s, s.Places), want, 1e-6, 1.5)
}
