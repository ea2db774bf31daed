package erlang

import (
	"math"
	"math/rand/v2"
	"testing"
)

// sweep calls do with a seeded source of numbers whose logarithm is uniform.
func sweep(n int, do func(draw func(lo, hi float64) float64)) {
	r := rand.New(rand.NewPCG(6, 6))
	for range n {
		do(func(lo, hi float64) float64 {
			return math.Exp(math.Log(lo) + r.Float64()*(math.Log(hi)-math.Log(lo)))
		})
	}
}

func probabilities(values ...float64) bool {
	for _, p := range values {
		if !(p >= 0 && p <= 1) {
			return false
		}
	}
	return true
}

func TestLossStaysInRange(t *testing.T) {
	sweep(3000, func(draw func(lo, hi float64) float64) {
		x, a := draw(1e-12, 1e15), draw(1e-300, 1e300)
		s, err := Loss(x, a)
		if err != nil || !probabilities(s.Blocking, s.Utilization, s.LastServer) || !(s.PerLoad >= 0 && s.PerServer <= 0 && s.Variance >= 0) {
			t.Fatalf("Loss(%v, %v) = %+v, %v", x, a, s, err)
		}
	})
}

func TestRecursionHoldsAndInversesUndoB(t *testing.T) {
	sweep(2000, func(draw func(lo, hi float64) float64) {
		x := math.Round(draw(0.1, 1e9)*8) / 8
		a := x * math.Pow(draw(1e-3, 1e3), 1/(1+math.Sqrt(x)*draw(1e-4, 1)))
		b, next := must(B(x, a)), must(B(x+1, a))
		if next > b || !near(next, a*b/(x+1+a*b), 1e-10) {
			t.Fatalf("B(%v, %v) = %v, but one more server gives %v", x, a, b, next)
		}
		if b < 1e-300 {
			return
		}
		if got := must(Load(x, b)); !near(got, a, 1e-9) {
			t.Fatalf("Load(%v, %v) = %v, want %v", x, b, got, a)
		}
		if got := must(Servers(a, b)); got != math.Ceil(x) {
			t.Fatalf("Servers(%v, %v) = %v, want %v rounded up", a, b, got, x)
		}
		if got := must(OfferedLoad(x, must(Loss(x, a)).Carried, "exact")); b < 0.01 && !near(got, a, 1e-7) {
			t.Fatalf("OfferedLoad on %v servers = %v, want %v", x, got, a)
		}
	})
}

func TestAbandonmentLiesBetweenLossAndDelay(t *testing.T) {
	sweep(500, func(draw func(lo, hi float64) float64) {
		x := draw(0.01, 1e9)
		a := x * math.Pow(draw(1e-4, 1e4), 1/(1+math.Sqrt(x)*draw(1e-5, 1)))
		patience := draw(1e-12, 1e12)
		w, err := Center{a, 1, patience}.Solve(x)
		if err != nil {
			t.Fatalf("%v servers, load %v, patience %v: %v", x, a, patience, err)
		}
		b, c := must(B(x, a)), 1.0
		if a < x {
			c = must(C(x, a))
		}
		const e = 1 + 1e-9
		within := draw(1e-9, 1e9)
		if w.WaitProbability*e < b-1e-300 || w.WaitProbability > c*e+1e-300 || w.Abandonment > b*e+1e-300 ||
			!probabilities(w.Occupancy, must(w.WaitCCDF(within)), must(w.ServiceLevel(within))) ||
			math.Abs(w.Occupancy*x/a+w.Abandonment-1) > 1e-9 {
			t.Fatalf("%v servers, load %v, patience %v: %+v, with B %v and C %v", x, a, patience, w, b, c)
		}
	})
}

func TestStaffIsTheLeast(t *testing.T) {
	sweep(60, func(draw func(lo, hi float64) float64) {
		for _, patience := range []float64{math.Inf(1), draw(1e-3, 1e3)} {
			c := Center{draw(1e-6, 1e7), 1, patience}
			goal := Goal{ServiceLevel: 1 - draw(1e-6, 0.9), AnswerWithin: draw(1e-3, 10), MaxOccupancy: min(draw(0.5, 2), 1)}
			meets := func(servers float64) bool {
				w, err := c.Solve(servers)
				return err == nil && must(w.ServiceLevel(goal.AnswerWithin)) >= goal.ServiceLevel && w.Occupancy <= goal.MaxOccupancy
			}
			s, err := Staff(c, goal)
			if err != nil || !meets(s.Servers) || meets(s.Servers-1) {
				t.Fatalf("Staff(%+v, %+v) = %+v, %v", c, goal, s, err)
			}
		}
	})
}

func TestEquivalentRandomUndoesOverflow(t *testing.T) {
	sweep(500, func(draw func(lo, hi float64) float64) {
		s, servers := Stream{draw(1e-6, 1e7), 1 + draw(1e-6, 100)}, draw(1e-3, 1e7)
		e, err := EquivalentRandom(s, servers)
		if err != nil {
			t.Fatalf("%+v on %v: %v", s, servers, err)
		}
		back := must(Overflow(e.Servers, e.Load))
		if !near(back.Load, s.Load, 1e-8) || !near(back.Peakedness, s.Peakedness, 1e-8) || !probabilities(e.Blocking, e.TimeCongestion) {
			t.Fatalf("%+v on %v gives %+v, which overflows as %+v", s, servers, e, back)
		}
		p, err := MatchIPP(s)
		if err != nil || !near(p.Rate*p.MeanOn/(p.MeanOn+p.MeanOff), s.Load, 1e-12) {
			t.Fatalf("MatchIPP(%+v) = %+v, %v", s, p, err)
		}
	})
}

func TestMultirateWithOneWidthIsB(t *testing.T) {
	sweep(200, func(draw func(lo, hi float64) float64) {
		n, width := int(draw(1, 5000)), int(draw(1, 9))
		a := float64(n) * draw(0.01, 1000)
		got := must(Multirate(t.Context(), n*width+width-1, []float64{a / 4, 3 * a / 4}, []float64{float64(width), float64(width)}))
		if want := must(B(float64(n), a)); !near(got[0], want, 1e-10) || got[1] != got[0] {
			t.Fatalf("%d calls of width %d at load %v: %v, want %v", n, width, a, got, want)
		}
	})
}
