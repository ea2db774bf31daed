package sim_test

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim"
	"github.com/tscript/tscript/solvers/traffic"
)

func ExampleQueue() {
	gaps, _ := dist.NewLomax(1.8, 1.6)
	service, _ := dist.NewExponential(1)
	spec := queue.Spec{Gaps: gaps, Service: service, Servers: 1, Places: 5}
	result, err := sim.Queue(context.Background(), spec, sim.Run{Seed: 7, Precision: 0.005})
	fmt.Printf("%.3f %v\n", result.Blocking.Value, err)
	// Output: 0.085 <nil>
}

func ExampleLink() {
	source, _ := traffic.NewFBM(1, 1, 0.8)
	spec := sim.LinkSpec{Link: link.Link{Capacity: 3, Buffer: 40}}
	rows, err := sim.Link(context.Background(), source, spec, sim.LinkRun{Method: sim.Importance, Dts: []float64{1}})
	fmt.Printf("%.0e %v\n", rows[0].Overflow.Value, err)
	// Output: 4e-09 <nil>
}

// Voice that interrupts data waits as if it had the server to itself.
func ExampleQueue_classes() {
	gaps, _ := dist.NewExponential(0.4)
	service, _ := dist.NewExponential(1)
	classes := queue.Classes{{Name: "voice", Gaps: gaps, Service: service}, {Name: "data", Gaps: gaps, Service: service}}
	spec := queue.Spec{Classes: &classes, Servers: 1, Discipline: queue.Preemptive}
	result, err := sim.Queue(context.Background(), spec, sim.Run{Seed: 7, Precision: 0.02})
	for _, class := range result.Classes {
		fmt.Printf("%s %.0f\n", class.Name, class.MeanSojourn.Value)
	}
	fmt.Println(err)
	// Output:
	// voice 2
	// data 8
	// <nil>
}

// The third of these calls finds both places taken.
func ExampleReplay() {
	calls := series.Events{Times: []float64{0, 0.5, 0.75, 4, 4.5}}
	service, _ := dist.NewDeterministic(1)
	result, err := sim.Replay(context.Background(), calls, queue.Spec{Service: service, Servers: 1, Places: 2}, sim.Run{})
	fmt.Println(result.Blocking.Value, err)
	// Output: 0.2 <nil>
}

// Fixed services queue only at the first of two like stations.
func ExampleNetwork() {
	gaps, _ := dist.NewExponential(0.5)
	service, _ := dist.NewDeterministic(1)
	spec := network.Spec{
		Stations: []network.Station{{Name: "edge", Servers: 1}, {Name: "core", Servers: 1}},
		Classes:  []network.Class{{Gaps: gaps, Service: []dist.Dist{service, service}}},
	}
	result, err := sim.Network(context.Background(), spec, sim.Run{Seed: 7, Precision: 0.005})
	fmt.Printf("%.1f %.1f %v\n", result.Stations[0].MeanWait.Value, result.Stations[1].MeanWait.Value, err)
	// Output: 0.5 0.0 <nil>
}

func ExampleAccess() {
	spec := access.Spec{Protocol: access.SlottedAloha, Load: 1}
	result, err := sim.Access(context.Background(), spec, sim.Run{Seed: 7, Precision: 0.002})
	fmt.Printf("%.2f %v\n", result.Throughput.Value, err)
	// Output: 0.37 <nil>
}

func ExampleReplicate() {
	longer := func(_ context.Context, _ int, r *rng.Stream) ([]string, []float64, error) {
		return []string{"longer"}, []float64{max(r.Exp(), r.Exp())}, nil
	}
	result, err := sim.Replicate(context.Background(), longer, sim.Run{Seed: 7, Precision: 0.01})
	fmt.Printf("%s %.1f %v\n", result.Names[0], result.Means[0].Value, err)
	// Output: longer 1.5 <nil>
}
