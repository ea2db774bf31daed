package access

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)+1e-300
}

var protocols = []Protocol{Aloha, SlottedAloha, CSMA}

func spacings() []dist.Dist {
	return []dist.Dist{
		must(dist.NewLomax(1.5, 1)), must(dist.NewPareto(2.5, 1)), must(dist.NewGamma(0.2, 1)), must(dist.NewUniform(0, 1)),
		must(dist.NewDeterministic(3)), must(dist.NewEmpirical(context.Background(), []float64{0, 0.31, 1, math.Pi}, nil)),
	}
}

// A gamma law a hair from exponential takes the general route.
func TestGeneralRouteGivesTheClassicalResults(t *testing.T) {
	ctx := job.With(t.Context(), job.Hooks{Warn: func(m string) { t.Error(m) }})
	for _, protocol := range protocols {
		for _, load := range []float64{0, 1e-9, 0.3, 2, 40, 300} {
			for _, a := range []float64{0, 1e-6, 0.05, 1} {
				s := Spec{Protocol: protocol, Load: load, Propagation: a}
				want := must(Throughput(ctx, s))
				s.Spacing = must(dist.NewGamma(1+1e-11, 1))
				if got := must(Throughput(ctx, s)); !near(got, want, 1e-6) {
					t.Errorf("%+v: %v, want %v", s, got, want)
				}
			}
		}
	}
}

// The values come from the renewal function as a sum of incomplete gamma functions.
func TestCSMAWithGammaGaps(t *testing.T) {
	for _, c := range [][4]float64{
		{0.2, 2, 0.1, 0.1738336245559}, {0.02, 1, 0.5, 0.0048907230422},
		{50, 3, 0.2, 0.7375855109003}, {0.5, 1000, 0.001, 0.3164092157738},
	} {
		s := Spec{Protocol: CSMA, Spacing: must(dist.NewGamma(c[0], 1)), Load: c[1], Propagation: c[2]}
		if got := must(Throughput(t.Context(), s)); !near(got, c[3], 1e-6) {
			t.Errorf("%+v: %v, want %v", s, got, c[3])
		}
	}
}

// simulate counts the packets that get through, by the rules of each protocol.
func simulate(s Spec, attempts int) float64 {
	gaps, r := must(s.Gaps()), rng.New(1)
	var good, busyUntil, first float64
	before, now := -2.0, 0.123
	for range attempts {
		after, alone := now+gaps.Rand(r), false
		switch {
		case s.Protocol == Aloha:
			alone = now-before >= 1 && after-now >= 1
		case s.Protocol == SlottedAloha:
			alone = before < math.Floor(now) && after >= math.Floor(now)+1
		case now >= busyUntil:
			first, alone = now, after-now > s.Propagation
			fallthrough
		case now-first <= s.Propagation:
			busyUntil = now + 1 + s.Propagation
		}
		if alone {
			good++
		}
		before, now = now, after
	}
	return s.Load * good / float64(attempts)
}

func TestThroughputAgainstSimulation(t *testing.T) {
	for _, protocol := range protocols {
		for _, spacing := range spacings() {
			s := Spec{Protocol: protocol, Load: math.Sqrt2, Spacing: spacing, Propagation: 0.4}
			if protocol == Aloha {
				s.Load /= 2 // or even gaps would let nothing through, and both sides be 0
			}
			got, want := must(Throughput(t.Context(), s)), simulate(s, 500_000)
			if want < 0.01 || !near(got, want, 0.02) {
				t.Errorf("%+v: %v, simulated %v", s, got, want)
			}
		}
	}
}

func TestNoLoadBeatsTheMaximum(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for _, protocol := range protocols {
		for _, spacing := range append(spacings(), nil) {
			s := Spec{Protocol: protocol, Spacing: spacing, Propagation: 0.05}
			peak := must(Maximum(t.Context(), s))
			for range 3 {
				s.Load = peak.Load * math.Exp(r.NormFloat64())
				if got := must(Throughput(t.Context(), s)); !(got >= 0 && got <= peak.Throughput*(1+1e-6) && got <= 1) {
					t.Errorf("%+v: throughput %v, but the peak is %+v", s, got, peak)
				}
			}
		}
	}
}

// With Lomax gaps of shape α, pure Aloha peaks at load (α-1)/(2α-1).
func TestMaximumOfLomaxAloha(t *testing.T) {
	for _, shape := range []float64{1.000001, 1.2, 50} {
		peak := must(Maximum(t.Context(), Spec{Protocol: Aloha, Spacing: must(dist.NewLomax(shape, 1))}))
		load := (shape - 1) / (2*shape - 1)
		if want := load * math.Pow(1+load/(shape-1), -2*shape); !near(peak.Load, load, 1e-6) || !near(peak.Throughput, want, 1e-9) {
			t.Errorf("shape %v: %+v, want %v at %v", shape, peak, want, load)
		}
	}
}

func TestStability(t *testing.T) {
	lomax := must(dist.NewLomax(1.5, 1))
	for _, c := range []struct {
		Population
		verdict Verdict
		points  int
	}{
		{Population{50, 0.25, 60, nil}, Stable, 1},
		{Population{200, 0.3, 10, nil}, Bistable, 3},
		{Population{200, 0.9, 10, nil}, Overloaded, 1},
		{Population{1e6, 0.3, 1, nil}, Bistable, 3},
		{Population{math.Inf(1), 0.3, 10, nil}, Unstable, 2},
		{Population{math.Inf(1), 0.367879, 10, nil}, Unstable, 2},
		{Population{math.Inf(1), 0.4, 10, nil}, Unstable, 0},
		{Population{50, 0.1, 10, lomax}, Stable, 1},
		{Population{math.Inf(1), 0.1, 10, lomax}, Unstable, 2},
	} {
		e := must(Stability(t.Context(), c.Population))
		if e.Verdict != c.verdict || len(e.Points) != c.points {
			t.Errorf("%+v: %s with %+v", c, e.Verdict, e.Points)
		}
		for i, p := range e.Points {
			if input := c.Input * (1 - p.Backlog/c.Users); math.Abs(input-p.Throughput) > 1e-12 || p.Attracts != (i%2 == 0) {
				t.Errorf("%+v: %+v is off the load line, at %v", c, p, input)
			}
		}
	}
}
