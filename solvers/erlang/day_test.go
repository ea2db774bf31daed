package erlang

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
)

func dayOf(length, serviceTime, patience float64, rates ...float64) Day {
	d := Day{Length: length}
	for _, rate := range rates {
		d.Intervals = append(d.Intervals, Center{rate, serviceTime, patience})
	}
	return d
}

func TestDayAgainstItsReference(t *testing.T) {
	rates, servers := []float64{2, 4, 6, 5, 3, 1.5}, []int{12, 22, 29, 28, 19, 10}
	patient := must(dayOf(30, 5, math.Inf(1), rates...).Follow(t.Context(), servers, 0))
	hasty := must(dayOf(30, 5, 3, rates...).Follow(t.Context(), servers, 0))
	for _, pair := range [][2]float64{
		{patient[3].WaitProbability, 0.666503425637}, {hasty[3].WaitProbability, 0.313417559952}, {hasty[2].Abandoned, 14.0369849143},
	} {
		if !near(pair[0], pair[1], 1e-7) {
			t.Errorf("got %v, want %v", pair[0], pair[1])
		}
	}
}

func TestALongDayReachesTheSteadyState(t *testing.T) {
	for _, patience := range []float64{2, math.Inf(1)} {
		d := dayOf(300, 1, patience, 8, 8)
		got, want := must(d.Follow(t.Context(), []int{10, 10}, 0.2))[1], must(d.Intervals[0].Solve(10))
		for _, pair := range [][2]float64{
			{got.WaitProbability, want.WaitProbability}, {got.ServiceLevel, must(want.ServiceLevel(0.2))}, {got.MeanWait, want.MeanWait},
			{got.Abandoned / got.Calls, want.Abandonment}, {got.Occupancy, want.Occupancy}, {got.Carried, want.MeanQueue},
		} {
			if !near(pair[0], pair[1], 1e-9) {
				t.Errorf("patience %v: got %v, want %v", patience, pair[0], pair[1])
			}
		}
	}
}

func TestStaffingMendsTheIntervalAfterAPeak(t *testing.T) {
	d, goal := dayOf(15, 10, math.Inf(1), 8, 8, 3, 0, 3), Goal{ServiceLevel: 0.8, AnswerWithin: 0.3, MaxOccupancy: 1}
	plan := must(d.Staff(t.Context(), goal))
	if after := plan[2]; after.Steady.ServiceLevel > 0.5 || after.ServiceLevel < 0.8 || plan[4].Servers != after.Steady.Servers {
		t.Errorf("the plan is %+v", plan)
	}
	d.Intervals = d.Intervals[:3]
	fewer := must(d.Follow(t.Context(), []int{plan[0].Servers, plan[1].Servers, plan[2].Servers - 1}, 0.3))
	if fewer[2].ServiceLevel >= 0.8 {
		t.Errorf("one server fewer reaches %v", fewer[2].ServiceLevel)
	}
}

func TestStaffForAWaitOrAbandonment(t *testing.T) {
	c := Center{0.5, 100, 60}
	at := must(c.Solve(48))
	for _, goal := range []Goal{{MeanWait: at.MeanWait * 1.001}, {Abandonment: at.Abandonment * 1.001}} {
		goal.MaxOccupancy = 1
		if got := must(Staff(c, goal)).Servers; got != 48 {
			t.Errorf("%+v takes %v servers", goal, got)
		}
	}
}

func TestRetrialAgainstKnownResults(t *testing.T) {
	if got := must(Retrial{5, 4, 1, 2}.Solve(t.Context())).Blocking; !near(got, 0.439481666556, 1e-9) {
		t.Errorf("the blocking is %v", got)
	}
	// One server has a closed form (Falin and Templeton 1997), also where thousands wait.
	for _, retry := range []float64{0.1, 3000} {
		got := must(Retrial{1, 0.8, 1, retry}.Solve(t.Context()))
		if !near(got.Blocking, 0.8, 1e-9) || !near(got.MeanWait, 4*(1+retry), 1e-9) {
			t.Errorf("with retries after %v: %+v", retry, got)
		}
	}
	if _, err := (Retrial{5, 4, 1, 1e9}).Solve(t.Context()); err == nil {
		t.Error("a billion waiting callers were followed")
	}
	if got := must(Retrial{500, 480, 1, 1e-9}.Solve(t.Context())).Blocking; !near(got, must(C(500, 480)), 1e-5) {
		t.Errorf("callers who retry at once are blocked with the chance %v, not Erlang C", got)
	}
}

func TestReservationAgainstAPlainChain(t *testing.T) {
	guarded := must(MultirateReserved(t.Context(), 30, []float64{18, 10}, []float64{1, 1}, []float64{0, 3}))
	if !near(guarded[1], 0.300224841271, 1e-9) {
		t.Errorf("guard channels block %v", guarded)
	}
	chain, states, _ := markov.Explore(t.Context(), [][2]int{{}}, func(s [2]int, add func([2]int, float64)) error {
		if s[0]+3*s[1] < 10 {
			add([2]int{s[0] + 1, s[1]}, 5)
			add([2]int{s[0], s[1] + 1}, 1.5)
		}
		add([2]int{s[0] - 1, s[1]}, float64(s[0]))
		add([2]int{s[0], s[1] - 1}, float64(s[1]))
		return nil
	})
	var want float64
	for i, p := range must(chain.Stationary(t.Context())) {
		want += p * float64((states[i][0]+3*states[i][1])/10)
	}
	got := must(MultirateReserved(t.Context(), 12, []float64{5, 1.5}, []float64{1, 3}, []float64{2, 0}))
	if !near(got[0], want, 1e-10) || !near(got[1], want, 1e-10) {
		t.Errorf("equalised classes are blocked %v, want %v", got, want)
	}
}

func TestReplayByHand(t *testing.T) {
	calls := series.Events{Times: []float64{0, 1, 2, 19, 19.5}, Sizes: []float64{15, 15, 3, 5, 1}}
	// A second server comes at 10, and both stay past the close at 20 for the last call.
	got := must(Roster{Servers: []int{1, 2, 0}, Length: 10, Patience: math.Inf(1)}.Replay(t.Context(), calls, rng.New(1)))
	if !slices.Equal(got.Waits, []float64{0, 9, 13, 0, 4.5}) {
		t.Errorf("the waits are %v", got.Waits)
	}
	got = must(Roster{Servers: []int{2}}.Replay(t.Context(), calls, rng.New(1)))
	if !slices.Equal(got.Lost, []float64{0, 0, 1, 0, 0}) {
		t.Errorf("lost are %v", got.Lost)
	}
}

func TestReplayOfPoissonCalls(t *testing.T) {
	const n = 300_000
	r, calls := rng.New(2), series.Events{Times: make([]float64, n), Sizes: make([]float64, n)}
	for i := 1; i < n; i++ {
		calls.Times[i], calls.Sizes[i] = calls.Times[i-1]+r.Exp()/9, r.Exp()
	}
	for patience, want := range map[float64]float64{0: must(B(10, 9)), 0.5: must(Center{9, 1, 0.5}.Solve(10)).Abandonment} {
		got := must(Roster{Servers: []int{10}, Patience: patience}.Replay(t.Context(), calls, r))
		if lost := stat.Mean(got.Lost, nil); !near(lost, want, 0.03) {
			t.Errorf("patience %v: %v are lost, want %v", patience, lost, want)
		}
	}
}
