package link

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/traffic"
)

func daily(dt float64, rates ...float64) traffic.Source {
	return must(traffic.NewPoissonProfile(rates, dt, false))
}

func TestPointwiseAveragesSteadyQueues(t *testing.T) {
	mm1 := func(load float64) float64 { return load * math.Exp(-(1-load)*10) }
	s := packets(daily(3600, 20, 0, 80), nil, exponential(1))
	near(t, overflow(s, 100, 10, ""), (mm1(0.2)+mm1(0.8))/3, 1e-9, "never overloaded")
	// An hour of overload by 10 takes a fifth of the next to clear.
	near(t, overflow(s, 70, 10, ""), (1.2+0.8*mm1(2.0/7))/3, 1e-9, "overloaded")

	wave := func(t float64) (float64, error) { return 0.5 + 0.35*math.Sin(2*math.Pi*t/2e4), nil }
	s = must(traffic.NewPoissonFunction(t.Context(), wave, 2e4, 0, false))
	within(t, overflow(s, 1, 5, ""), overflow(replayOf(s, 4_000_000, 0.25), 1, 5, ""), 1.2, s)
}

func TestPointwiseErrsHighForQuickCycles(t *testing.T) {
	s := daily(2, 0, 1.6)
	got, seen := overflow(s, 1, 12, ""), overflow(replayOf(s, 1<<21, 0.5), 1, 12, "")
	if within(t, got, seen, 4, s); got < seen {
		t.Errorf("the bound is %g, below the path's %g", got, seen)
	}
}
