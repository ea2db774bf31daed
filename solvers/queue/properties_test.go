package queue

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

// drawer makes seeded random queues.
type drawer struct{ *rand.Rand }

func newDrawer() drawer { return drawer{rand.New(rand.NewPCG(6, 6))} }

func (d drawer) between(lo, hi float64) float64 { return lo * math.Pow(hi/lo, d.Float64()) }

func (d drawer) law(mean float64) dist.Dist {
	l := law([]string{
		fmt.Sprint("lomax ", 1+d.between(0.1, 5), " 1"),
		fmt.Sprint("pareto ", 1+d.between(0.1, 5), " 1"),
		fmt.Sprint("gamma ", d.between(0.02, 50), " 1"),
		fmt.Sprint("lognormal 0 ", d.between(0.05, 2.5)),
		"uniform 1 3", "deterministic 1", "empirical 0 1 1.5 7",
	}[d.IntN(7)])
	return must(dist.Scale(l, mean/l.Mean()))
}

// spec returns a queue with an exact method, and with finitely many places
// unless it is stable.
func (d drawer) spec() Spec {
	s := Spec{Servers: int(d.between(1, 40)), Service: exponentialMean(d.between(1e-3, 1e3))}
	utilization := d.between(0.02, 0.9)
	if d.IntN(3) > 0 {
		s.Places, utilization = s.Servers+int(d.between(1, 60))-1, d.between(0.02, 30)
	}
	gap := s.Service.Mean() / (utilization * float64(s.Servers))
	switch d.IntN(4) {
	case 0:
		s.Gaps, s.Service, s.Servers = exponentialMean(gap*float64(s.Servers)), d.law(s.Service.Mean()), 1
	case 1:
		w := d.between(1e-3, 10) / gap
		s.Source = must(traffic.NewMMPP([][]float64{{-w, w}, {w, -w}}, []float64{0.2 / gap, 1.8 / gap}))
		if s.Servers < 4 {
			s.Service, s.Servers = must(dist.NewGamma(3, s.Service.Mean()/float64(3*s.Servers))), 1
		}
	default:
		s.Gaps = d.law(gap)
	}
	return s
}

func TestResultsAreConsistent(t *testing.T) {
	d, ctx := newDrawer(), t.Context()
	byLittle := 0
	for range 100 {
		s := d.spec()
		r, err := Solve(ctx, s)
		if err != nil {
			t.Fatalf("%v: %v", s, err)
		}
		states := must(r.ArrivalStates(ctx))
		tail := must(r.WaitCCDF(ctx, s.Service.Mean()*d.between(0.01, 10)))
		for _, p := range append(states, r.Blocking, r.WaitProbability, r.Utilization, tail) {
			if !(p >= 0 && p <= 1) {
				t.Fatalf("%v: %v is no probability in %+v", s, p, r)
			}
		}
		if len(states) > longestListed {
			continue
		}
		if !near(floats.Sum(states), 1, 1e-10) {
			t.Errorf("%v: the states sum to %v", s, floats.Sum(states))
		}
		inSystem, ok := timeAverage(newModel(s), states)
		if ok {
			byLittle++
		}
		if ok && !near(inSystem, r.MeanInSystem, 1e-6) {
			t.Errorf("%v: the states hold %v customers, Little's law %v", s, inSystem, r.MeanInSystem)
		}
		if s.Places > s.Servers && newModel(s).exponential {
			s.Servers++
			if more := must(Solve(ctx, s)); more.Blocking > r.Blocking {
				t.Errorf("%v: blocking rose from %v to %v with the last server", s, r.Blocking, more.Blocking)
			}
		}
	}
	if byLittle < 70 {
		t.Errorf("only %d queues were held to Little's law", byLittle)
	}
}

// timeAverage finds the mean number of customers from the states that arrivals
// see: Poisson arrivals see time averages, and with exponential service the flows
// between two states balance. The weights must also sum to at most 1.
func timeAverage(m model, seen []float64) (mean float64, ok bool) {
	var total float64
	for k := 1; k < len(seen); k++ {
		p := seen[k]
		if m.exponential {
			p = m.load * seen[k-1] / float64(min(k, m.Servers))
		}
		mean, total = mean+float64(k)*p, total+p
	}
	if total > 1+1e-9 {
		return math.NaN(), true
	}
	return mean, m.exponential || m.poisson
}

func TestExponentialLawsAgreeByEveryRoute(t *testing.T) {
	d, ctx := newDrawer(), t.Context()
	for i := range 120 {
		s := Spec{Service: exponentialMean(2), Servers: 1 + i%2*int(d.between(1, 200))}
		utilization := d.between(0.01, 0.9999)
		if i%3 > 0 {
			s.Places, utilization = s.Servers+int(d.between(1, 400))-1, d.between(0.01, 100)
		}
		s.Gaps = exponentialMean(2 / (utilization * float64(s.Servers)))
		m, want := newModel(s), must(Solve(ctx, s))
		q, _ := m.asQBD(mostExactWork)
		var routes []Result
		if s.Places == 0 {
			routes = append(routes, must(m.gmUnlimited(ctx)), must(q.solve(ctx)), must(m.kingman(ctx)))
		} else {
			routes = append(routes, must(m.gmLimited(ctx)), must(q.solve(ctx)))
		}
		switch {
		case s.Places == s.Servers:
			routes = append(routes, must(m.takacsLoss(ctx)))
		case s.Servers == 1 && s.Places == 0:
			routes = append(routes, must(m.pollaczekKhinchine(ctx)))
		case s.Servers == 1 && s.Places < 50:
			routes = append(routes, must(m.mg1Limited(ctx)))
		}
		for _, got := range routes {
			agree(t, s, m.complete(got), want)
		}
	}
}

func agree(t *testing.T, s Spec, got, want Result) {
	t.Helper()
	ctx := t.Context()
	figures := func(r Result) []float64 {
		return []float64{r.Blocking, r.WaitProbability, r.MeanWait, r.Utilization}
	}
	if !floats.EqualFunc(figures(got), figures(want), func(a, b float64) bool { return near(a, b, 1e-9) }) {
		t.Errorf("%v: %s gives %v, %s gives %v", s, got.Method, figures(got), want.Method, figures(want))
	}
	at := want.MeanWait/max(want.WaitProbability, 1e-300) + 1e-3
	if a, b := must(got.WaitCCDF(ctx, at)), must(want.WaitCCDF(ctx, at)); !near(a, b, 1e-6) {
		t.Errorf("%v: P(W > %v) is %v by %s, %v by %s", s, at, a, got.Method, b, want.Method)
	}
	if got.Method == "kingman" {
		return
	}
	a, b := must(got.ArrivalStates(ctx)), must(want.ArrivalStates(ctx))
	for k := range min(len(a), len(b)) {
		if math.Abs(a[k]-b[k]) > 1e-8*b[k]+1e-13 {
			t.Errorf("%v: state %d is %v by %s, %v by %s", s, k, a[k], got.Method, b[k], want.Method)
			break
		}
	}
}

func TestPhaseTypeLawsAgreeByEveryRoute(t *testing.T) {
	ctx := t.Context()
	bursty := must(dist.NewHyperexponential([]float64{0.9, 0.1}, []float64{5, 0.2}))
	for _, phased := range []dist.Dist{bursty, law("gamma 4 0.17")} {
		for _, places := range []int{0, 5, 30} {
			for _, s := range []Spec{
				{Gaps: exponentialMean(0.8), Service: phased, Servers: 1, Places: places},
				{Gaps: phased, Service: exponentialMean(3), Servers: 5, Places: places},
			} {
				m := newModel(s)
				q, _ := m.asQBD(mostExactWork)
				agree(t, s, m.complete(must(q.solve(ctx))), must(Solve(ctx, s)))
			}
		}
	}
}

func TestInversesUndoSolve(t *testing.T) {
	d, ctx := newDrawer(), t.Context()
	placed := 0
	for range 20 {
		s := d.spec()
		r := must(Solve(ctx, s))
		target := Target{Measure: Blocking, Limit: r.Blocking}
		if s.Places == 0 {
			target = Target{Measure: MeanWait, Limit: r.MeanWait}
		}
		if target.Limit < 1e-300 || math.IsInf(target.Limit, 1) {
			continue
		}
		if load, err := Load(ctx, s, target); !near(load, r.Load, 1e-7) {
			t.Errorf("%v: load %v, %v; want %v", s, load, err, r.Load)
		}
		if n, err := Servers(ctx, s, target); n != s.Servers {
			t.Errorf("%v: servers %v, %v", s, n, err)
		}
		if s.Places == 0 || r.Load > float64(s.Servers) {
			continue
		}
		placed++
		if n, err := Places(ctx, s, target); n != float64(s.Places) {
			t.Errorf("%v: places %v, %v", s, n, err)
		}
	}
	if placed < 4 {
		t.Errorf("only %d queues had their places found", placed)
	}
}

func TestLongSolutionsCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Solve(ctx, Spec{Gaps: law("lomax 1.2 0.1"), Service: exponentialMean(1), Servers: 1, Places: 1e6})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
