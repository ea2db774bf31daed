package link_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func ExampleCapacity() {
	backbone, err := traffic.NewFBM(270.87, 457.09, 0.8615)
	if err != nil {
		log.Fatal(err)
	}
	capacity, err := link.Capacity(context.Background(), backbone, link.Link{Buffer: 1}, 1e-3, link.Options{})
	fmt.Printf("%.2f %v\n", capacity, err)
	// Output: 360.79 <nil>
}

func ExampleMeasured() {
	trace, err := link.Measured(series.Series{Values: []float64{5, 0, 4, 0}, Dt: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(link.Overflow(context.Background(), trace, link.Link{Capacity: 3, Buffer: 1}, link.Options{}))
	// Output: 0.25 <nil>
}
