package link_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// talkers returns n sources that send at rate 1 for a mean of 1, and then pause for a mean of 1.5.
func talkers(n int) traffic.Source {
	talk, err := dist.NewExponential(1)
	if err != nil {
		log.Fatal(err)
	}
	pause, err := dist.NewExponential(1 / 1.5)
	if err != nil {
		log.Fatal(err)
	}
	source, err := traffic.NewOnOff(1, talk, pause, n)
	if err != nil {
		log.Fatal(err)
	}
	return source
}

func ExampleOverflow() {
	p, err := link.Overflow(context.Background(), talkers(40), link.Link{Capacity: 20.5, Buffer: 10}, link.Options{})
	fmt.Printf("%.4g %v\n", p, err)
	// Output: 1.896e-05 <nil>
}

func ExampleLossOf() {
	// Without a buffer, one talker loses what exceeds the capacity.
	loss, err := link.LossOf(context.Background(), talkers(1), link.Link{Capacity: 0.75}, link.Options{})
	fmt.Printf("%.4g %v\n", loss, err)
	// Output: 0.25 <nil>
}

func ExampleCapacity() {
	backbone, err := traffic.NewFBM(270.87, 457.09, 0.8615)
	if err != nil {
		log.Fatal(err)
	}
	capacity, err := link.Capacity(context.Background(), backbone, link.Link{Buffer: 1}, 1e-3, link.Options{})
	fmt.Printf("%.2f %v\n", capacity, err)
	// Output: 360.79 <nil>
}

func ExampleCapacityFor() {
	ctx := context.Background()
	target := link.Target{Delay: 0.05, Probability: 0.999}
	capacity, err := link.CapacityFor(ctx, talkers(40), link.Link{}, target, link.Options{})
	if err != nil {
		log.Fatal(err)
	}
	delay, err := link.Delay(ctx, talkers(40), link.Link{Capacity: capacity}, 0.999, link.Options{})
	fmt.Printf("%.4g %v\n", delay, err)
	// Output: 0.05 <nil>
}

func ExampleAdmit() {
	fmt.Println(link.Admit(context.Background(), talkers(1), nil, link.Link{Capacity: 20.5, Buffer: 10}, 2e-5, link.Options{}))
	// Output: 40 <nil>
}

func ExampleMoments() {
	// The backlog of Brownian motion is exponential.
	brownian, err := traffic.NewFBM(100, 4, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	backlog, err := link.Moments(context.Background(), brownian, link.Link{Capacity: 101}, link.Options{})
	fmt.Printf("%.4g %.4g %v\n", backlog.Mean, backlog.Skewness, err)
	// Output: 2 2 <nil>
}

func ExampleMeasured() {
	trace, err := link.Measured(series.Series{Values: []float64{5, 0, 4, 0}, Dt: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(link.Overflow(context.Background(), trace, link.Link{Capacity: 3, Buffer: 1}, link.Options{}))
	// Output: 0.25 <nil>
}

func ExampleCaptured() {
	ctx := context.Background()
	packets, err := link.Captured(ctx, series.Events{Times: []float64{0, 0.001, 1}, Sizes: []float64{1500, 1500, 1000}})
	if err != nil {
		log.Fatal(err)
	}
	// The second packet finds 1400 bytes waiting, and does not fit.
	fmt.Println(link.LossOf(ctx, packets, link.Link{Capacity: 1e5, Buffer: 2000}, link.Options{}))
	// Output: 0.375 <nil>
}

func ExampleMemo() {
	cells, err := traffic.NewBernoulli(0.5, 1)
	if err != nil {
		log.Fatal(err)
	}
	options := link.Options{Memo: &link.Memo{}} // one simulation serves both buffers
	for _, buffer := range []float64{20, 100} {
		capacity, err := link.Capacity(context.Background(), cells, link.Link{Buffer: buffer}, 1e-3, options)
		fmt.Printf("%.2f by %s, %v\n", capacity, options.Memo.Method(), err)
	}
	// Output:
	// 0.54 by simulation, <nil>
	// 0.51 by simulation, <nil>
}

func ExampleMethods() {
	methods, err := link.Methods(context.Background(), talkers(40))
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range methods {
		if m.Default {
			fmt.Printf("%s: %s\n", m.Name, m.Assumes)
		}
	}
	// Output: markov_fluid: a rate that follows a Markov chain; exact
}
