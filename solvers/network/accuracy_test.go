package network_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/testenv"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim"
)

// A family is random networks of one kind, with bounds on the median and the worst error
// of the classes' mean sojourns.
type family struct {
	name          string
	method        network.Method
	closed        bool
	scvs          []float64
	disciplines   []queue.Discipline
	median, worst float64
}

// TestAccuracy measures the errors that the manual gives for the approximations.
func TestAccuracy(t *testing.T) {
	testenv.Full(t, "a minute of simulation")
	fifo, ranked := []queue.Discipline{queue.FIFO}, []queue.Discipline{queue.Priority, queue.Preemptive}
	mild, rough := []float64{0.25, 0.5, 1, 2}, []float64{0, 1, 4, 8}
	for _, f := range []family{
		{"open, mild", network.Decomposition, false, mild, fifo, 0.05, 0.16},
		{"open, rough", network.Decomposition, false, rough, fifo, 0.1, 0.33},
		{"open, mild, priority", network.Decomposition, false, mild, ranked, 0.05, 0.15},
		{"closed, product form", network.MeanValue, true, mild, []queue.Discipline{queue.Sharing}, 0.015, 0.05},
		{"closed, mild", network.MeanValue, true, mild, fifo, 0.03, 0.08},
		{"closed, rough", network.MeanValue, true, rough, fifo, 0.1, 0.3},
		{"closed, mild, priority", network.MeanValue, true, mild, ranked, 0.03, 0.25},
	} {
		var errors []float64
		for seed := range uint64(40) {
			spec := f.draw(t, rng.New(seed))
			got, err := network.Solve(t.Context(), spec, f.method)
			if err != nil {
				t.Errorf("%s, network %d: %v", f.name, seed, err)
				continue
			}
			for r, want := range sojourns(t, spec) {
				errors = append(errors, math.Abs(got.Classes[r].MeanSojourn/want-1))
			}
		}
		slices.Sort(errors)
		median, worst := errors[len(errors)/2], errors[len(errors)-1]
		t.Logf("%s: median %.1f%%, nine in ten %.1f%%, worst %.1f%%", f.name, 100*median, 100*errors[len(errors)*9/10], 100*worst)
		if median > f.median || worst > f.worst {
			t.Errorf("%s: the median error is %.3g and the worst %.3g", f.name, median, worst)
		}
	}
}

// sojourns returns the true mean of each class, by product form or else by simulation.
func sojourns(t *testing.T, spec network.Spec) (means []float64) {
	t.Helper()
	exact, _ := network.Solve(t.Context(), spec, network.ProductForm)
	for _, c := range exact.Classes {
		means = append(means, c.MeanSojourn)
	}
	if means != nil {
		return means
	}
	simulated, err := sim.Network(t.Context(), spec, sim.Run{Precision: 0.02, Budget: 4e7})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range simulated.Classes {
		means = append(means, c.MeanSojourn.Value)
	}
	return means
}

// draw returns two classes at four stations of one to three servers, with random routing.
// The busiest station of an open network has a utilization from 0.5 to 0.85. A closed class
// has 2 to 30 jobs, which alone would offer the busiest from 0.2 to 0.7.
func (f family) draw(t *testing.T, r *rng.Stream) network.Spec {
	t.Helper()
	law := func(mean float64) dist.Dist { return lawOf(mean, f.scvs[r.IntN(len(f.scvs))]) }
	const stations = 4
	spec := network.Spec{Classes: make([]network.Class, 2)}
	for i := range stations {
		spec.Stations = append(spec.Stations, network.Station{Servers: 1 + r.IntN(3), Discipline: f.disciplines[r.IntN(len(f.disciplines))]})
		for k := range spec.Classes {
			c := &spec.Classes[k]
			c.Gaps = lawOf(1, 1)
			c.Service = append(c.Service, law(float64(spec.Stations[i].Servers)*(0.5+r.Float64())))
			row := make([]float64, stations)
			row[(i+1)%stations] = 0.5 + 0.3*r.Float64()
			row[(i+2+r.IntN(2))%stations] = 0.2 * r.Float64()
			if i == stations-1 {
				row[0] = 0
			}
			c.Routing = append(c.Routing, row)
		}
	}
	plan, err := network.NewPlan(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	busiest := 0.0
	for i, s := range spec.Stations {
		busiest = max(busiest, plan.Loads[i]/float64(s.Servers))
	}
	gap := busiest / (0.5 + 0.35*r.Float64())
	for k := range spec.Classes {
		c := &spec.Classes[k]
		c.Gaps = law(gap)
		if f.closed {
			c.Gaps, c.Jobs = nil, 2+r.IntN(29)
			c.Think = lawOf(float64(c.Jobs)*busiest/2/(0.2+0.5*r.Float64()), 1)
		}
	}
	return spec
}

// lawOf returns a fixed time, a gamma law, or a hyperexponential one with balanced means.
func lawOf(mean, scv float64) (law dist.Dist) {
	p := (1 + math.Sqrt((scv-1)/(scv+1))) / 2
	switch {
	case scv == 0:
		law, _ = dist.NewDeterministic(mean)
	case scv <= 1:
		law, _ = dist.NewGamma(1/scv, mean*scv)
	default:
		law, _ = dist.NewHyperexponential([]float64{p, 1 - p}, []float64{2 * p / mean, 2 * (1 - p) / mean})
	}
	return law
}
