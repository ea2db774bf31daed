package qos_test

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/qos"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
)

// A short voice packet comes just after two long ones of data.
func ExampleTraffic_Share() {
	ctx := context.Background()
	voice := series.Events{Times: []float64{0.1, 9}, Sizes: []float64{200, 200}}
	data := series.Events{Times: []float64{0, 0}, Sizes: []float64{1500, 1500}}
	both, _ := qos.Align(ctx, []qos.Class{{Events: voice}, {Events: data}}, 0, rng.New(1))
	for _, discipline := range []qos.Discipline{qos.FIFO, qos.Priority} {
		seen, _ := both.Share(ctx, qos.Link{Capacity: 1000, Discipline: discipline, WholePackets: true}, nil, 0.99)
		fmt.Printf("%s: %.1f\n", discipline, seen[0].MaxDelay)
	}
	// Output:
	// fifo: 3.1
	// priority: 1.6
}

func ExampleBurst() {
	work := series.Series{Values: []float64{5, 4, 0, 0, 0, 3}, Dt: 1}
	fmt.Println(qos.Burst(context.Background(), qos.Class{Series: work}, 3))
	// Output: 3 <nil>
}

func ExampleSeriesOutput() {
	work := series.Series{Values: []float64{5, 4, 0, 0, 0, 3}, Dt: 1}
	out, _ := qos.SeriesOutput(context.Background(), work, qos.Shaper{Capacity: 3, Buffer: math.Inf(1)})
	fmt.Println(out.Values)
	// Output: [3 3 3 0 0 3]
}
