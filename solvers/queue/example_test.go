package queue_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/traffic"
)

func ExampleSolve() {
	gaps, _ := dist.NewLomax(1.5, 1)
	service, _ := dist.NewExponential(1)
	r, err := queue.Solve(context.Background(), queue.Spec{Gaps: gaps, Service: service, Servers: 1, Places: 5})
	fmt.Printf("%s %.6f %v\n", r.Method, r.Blocking, err)
	// Output: embedded_arrivals 0.136281 <nil>
}

// Voice overtakes data on a line that takes 0.2 ms for a voice packet, and on
// average 1 ms for one of data.
func ExampleSolve_priority() {
	voice, _ := traffic.NewPoisson(1)
	data, _ := traffic.NewPoisson(0.6)
	short, _ := dist.NewDeterministic(0.2)
	long, _ := dist.NewExponential(1)
	r, _ := queue.Solve(context.Background(), queue.Spec{Servers: 1, Discipline: queue.Priority, Classes: &queue.Classes{
		{Name: "voice", Source: voice, Service: short},
		{Name: "data", Source: data, Service: long},
	}})
	for _, class := range r.Classes {
		fmt.Printf("%s waits %.3f ms\n", class.Name, class.MeanWait)
	}
	// Output:
	// voice waits 0.775 ms
	// data waits 3.875 ms
}

func ExampleResult_WaitCCDF() {
	ctx := context.Background()
	arrivals, _ := traffic.NewPoisson(4)
	service, _ := dist.NewDeterministic(1)
	r, _ := queue.Solve(ctx, queue.Spec{Source: arrivals, Service: service, Servers: 5})
	p, _ := r.WaitCCDF(ctx, 0.25)
	fmt.Printf("%.6f\n", p)
	// Output: 0.369113
}

func ExampleApproximate() {
	arrivals, _ := traffic.NewPoisson(3)
	service, _ := dist.NewUniform(0, 2)
	s := queue.Spec{Source: arrivals, Service: service, Servers: 4}
	_, err := queue.Solve(context.Background(), s)
	fmt.Println(errors.Is(err, queue.ErrNoMethod))

	ctx := job.With(context.Background(), job.Hooks{Warn: func(string) { fmt.Println("warned") }})
	r, _ := queue.Approximate(ctx, s, "auto")
	fmt.Printf("%s %.2f\n", r.Method, r.MeanWait)
	// Output:
	// true
	// warned
	// phase_fit 0.35
}

func ExampleServers() {
	calls, _ := traffic.NewPoisson(0.2)
	talk, _ := dist.NewExponential(1.0 / 180)
	target := queue.Target{Measure: queue.WaitProbability, Limit: 0.2, LongerThan: 20}
	fmt.Println(queue.Servers(context.Background(), queue.Spec{Source: calls, Service: talk}, target))
	// Output: 41 <nil>
}

func ExamplePlaces() {
	one, _ := dist.NewExponential(1)
	s := queue.Spec{Gaps: one, Service: one, Servers: 1}
	fmt.Println(queue.Places(context.Background(), s, queue.Target{Measure: queue.Blocking, Limit: 0.01}))
	// Output: 99 <nil>
}
