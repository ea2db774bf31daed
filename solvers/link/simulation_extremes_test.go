package link

import (
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

// The cases have exact methods, and take the simulation far beyond its paths.
func TestSimulationOfSingleBursts(t *testing.T) {
	for _, c := range []struct {
		source         traffic.Source
		buffer, target float64
	}{
		{packets(poisson(1), nil, must(dist.NewLomax(1.5, 0.5))), 1000, 1e-9},
		{onOff(1, pareto(1.2, 1), exponential(9), 1), 1000, 1e-4},
	} {
		l := Link{Buffer: c.buffer}
		simulated := must(Capacity(t.Context(), c.source, l, c.target, Options{Method: Simulation}))
		ratio := simulated / must(Capacity(t.Context(), c.source, l, c.target, Options{}))
		if !(ratio > 0.95 && ratio < 1.15) {
			t.Errorf("%v: %.3f of the exact capacity", c.source, ratio)
		}
	}
}

func TestSimulationOfAFewPacketsIsCloseAndWarns(t *testing.T) {
	ctx, said := listening(t.Context())
	s, l := must(traffic.NewRenewal(must(dist.NewWeibull(1.001, 1)))), Link{Buffer: 2}
	within(t, must(Capacity(ctx, s, l, 1e-9, Options{})), must(Capacity(ctx, poisson(1), l, 1e-9, Options{})), 2, "capacity")
	if !strings.Contains(said.String(), "only a few packets") {
		t.Errorf("it said %q", said)
	}
}

func TestNoCapacityOutrunsLongFades(t *testing.T) {
	s, l := onOff(1, exponential(1), exponential(3), 10), Link{Buffer: 1, Availability: 0.5}
	capacity, err := Capacity(t.Context(), s, l, 1e-3, Options{Frame: 1e6})
	if err == nil || !strings.Contains(err.Error(), "no finite capacity") {
		t.Errorf("got %g, %v", capacity, err)
	}
}

func TestPeriodicStreamsWithSizesAreExact(t *testing.T) {
	stream := packets(must(traffic.NewRenewal(fixed(4))), nil, fixed(1600))
	near(t, overflow(must(traffic.Copies(stream, 2)), 1600, 2400, ""), 1.0/64, 1e-12, "two streams")
}

func TestSimulationOfASumWithCommonSizes(t *testing.T) {
	sum := must(traffic.Superpose(packets(poisson(1), fixed(2), nil), poisson(1)))
	s, l := packets(sum, nil, fixed(3)), Link{Buffer: 60}
	near(t, must(Capacity(t.Context(), s, l, 0.01, Options{Method: Simulation})), 10.93, 0.02, "capacity")
}
