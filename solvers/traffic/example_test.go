package traffic_test

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

func ExampleNewPLBP() {
	bursts, _ := traffic.NewPLBP(10, 1, 1.5, 1)
	variance, _ := bursts.Variance(0.25)
	hurst, _ := bursts.Hurst()
	fmt.Printf("mean %g, variance %.6g, H %g\n", bursts.Mean(), variance, hurst)
	// Output: mean 20, variance 1.20227, H 0.75
}

func ExampleSuperpose() {
	talk, _ := traffic.NewIPP(50, 0.35, 0.65)
	calls, _ := traffic.Copies(talk, 30)
	data, _ := traffic.NewPoisson(100)
	both, _ := traffic.Superpose(calls, data)
	chain, ok := traffic.AsMAP(both)
	fmt.Printf("%v: %d states, rate %.6g\n", ok, len(chain.D0()), chain.Rate())
	// Output: true: 31 states, rate 625
}

func ExamplePeakedness() {
	gap, _ := dist.NewLomax(1.5, 0.1)
	holding, _ := dist.NewExponential(1)
	calls, _ := traffic.NewRenewal(gap)
	z, _ := traffic.Peakedness(context.Background(), calls, holding)
	fmt.Printf("%.6g\n", z)
	// Output: 3.41135
}
