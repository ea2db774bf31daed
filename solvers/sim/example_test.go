package sim_test

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/queue"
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
