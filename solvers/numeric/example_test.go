package numeric_test

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/numeric"
)

func ExampleRoot() {
	// The chance of waiting in a D/M/1 queue at load 0.5 solves σ = exp(-2(1 - σ)).
	sigma, err := numeric.Root(func(s float64) float64 { return s - math.Exp(-2*(1-s)) }, 0, 0.9)
	fmt.Printf("%.6f %v\n", sigma, err)
	// Output: 0.203188 <nil>
}

func ExampleIntegrate() {
	// The mean of a Lomax law is the integral of its tail, however slowly that falls.
	tail := func(x float64) float64 { return math.Pow(1+x, -1.1) }
	mean, err := numeric.Integrate(tail, 0, math.Inf(1))
	fmt.Printf("%.6f %v\n", mean, err)
	// Output: 10.000000 <nil>
}

func ExampleMinimize() {
	// The service rate that balances its cost against the customers in an M/M/1 queue.
	const arrivals = 4
	cost := func(rate float64) float64 { return rate + arrivals/(rate-arrivals) }
	rate, least, _ := numeric.Minimize(cost, arrivals, 20)
	fmt.Printf("rate %.4f costs %.4f\n", rate, least)
	// Output: rate 6.0000 costs 8.0000
}

func ExampleOptimize() {
	bowl := func(x []float64) float64 { return math.Cosh(x[0]-1) + math.Cosh(x[0]+x[1]-3) }
	best, _ := numeric.Optimize(context.Background(), bowl, []float64{0, 0}, numeric.Search{})
	fmt.Printf("%.3f %v\n", best.X, best.Converged)
	// Output: [1.000 2.000] true
}

func ExampleNormalLogTail() {
	// Forty deviations out the tail underflows, but its logarithm does not.
	fmt.Printf("%g %.3f\n", numeric.NormalTail(40), numeric.NormalLogTail(40))
	// Output: 0 -804.608
}
