package network_test

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/network"
)

// Six hundred users think for 8 seconds between requests to two tiers.
func ExampleSolve() {
	think, _ := dist.NewExponential(1.0 / 8)
	web, _ := dist.NewExponential(1)
	db, _ := dist.NewExponential(1 / 0.012)
	spec := network.Spec{
		Stations: []network.Station{{Name: "web", Servers: 64}, {Name: "db", Servers: 1}},
		Classes:  []network.Class{{Jobs: 600, Think: think, Service: []dist.Dist{web, db}}},
	}
	result, err := network.Solve(context.Background(), spec, network.Best)
	fmt.Printf("%.0f a second, limited by %s, %v\n", result.Classes[0].Throughput, result.Bottleneck, err)
	// Output: 63 a second, limited by web, <nil>
}

// Two M/M/1 queues at load 0.5 delay a job by the sum of two exponential times.
func ExampleResult_SojournQuantile() {
	gaps, _ := dist.NewExponential(1)
	service, _ := dist.NewExponential(2)
	spec := network.Spec{
		Stations: []network.Station{{Servers: 1}, {Servers: 1}},
		Classes:  []network.Class{{Gaps: gaps, Service: []dist.Dist{service, service}}},
	}
	result, _ := network.Solve(context.Background(), spec, network.Best)
	delay, err := result.SojournQuantile(context.Background(), 0, 0.99)
	fmt.Printf("%.3f %v\n", delay, err)
	// Output: 6.638 <nil>
}

// Calls over both links compete with those that take only one.
func ExampleBlocking() {
	spec := network.LossSpec{
		Links:  []network.Link{{Name: "east", Circuits: 1}, {Name: "west", Circuits: 1}},
		Routes: []network.Route{{Load: 1, Links: []int{0}}, {Load: 1, Links: []int{1}}, {Load: 1, Links: []int{0, 1}}},
	}
	result, err := network.Blocking(context.Background(), spec, network.Exact)
	fmt.Printf("%.2f %.2f %v\n", result.Routes[0].Blocking, result.Routes[2].Blocking, err)
	// Output: 0.60 0.80 <nil>
}
