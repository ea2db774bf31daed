package traffic_test

import (
	"context"
	"fmt"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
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

func ExampleNewFBM() {
	source, _ := traffic.NewFBM(100, 25, 0.8)
	for _, lag := range []int{1, 100} {
		rho, _ := traffic.ACF(context.Background(), source, lag, 1)
		fmt.Printf("lag %d: %.4f\n", lag, rho)
	}
	// Output:
	// lag 1: 0.5157
	// lag 100: 0.0761
}

func ExampleNewTransformed() {
	// Lognormal frames keep the memory of the Gaussian source, at weaker correlations.
	ctx := context.Background()
	gaussian, _ := traffic.NewFARIMA(0, 0.3, nil, nil, 1, 1)
	frame, _ := dist.NewLognormal(0, 1)
	video, _ := traffic.NewTransformed(ctx, gaussian, frame, 0)
	before, _ := traffic.ACF(ctx, gaussian, 1, 0)
	after, _ := traffic.ACF(ctx, video, 1, 0)
	hurst, _ := video.Hurst()
	fmt.Printf("%.3f becomes %.3f, with H = %.1f\n", before, after, hurst)
	// Output: 0.429 becomes 0.311, with H = 0.8
}

func ExampleGenerate() {
	// Twenty sources that send at 64 while on, a third of the time.
	on, _ := dist.NewPareto(2.5, 0.6)
	off, _ := dist.NewExponential(0.5)
	source, _ := traffic.NewOnOff(64, on, off, 20)
	work, _ := traffic.Generate(context.Background(), source, 100000, 1, rng.New(1))
	fmt.Printf("%d slots, at %.2f of the mean rate\n", len(work.Values), stat.Mean(work.Values, nil)/source.Mean())
	// Output: 100000 slots, at 1.00 of the mean rate
}

func ExampleEvents() {
	// A packet of 160 bytes every 20 ms, from a random phase.
	gap, _ := dist.NewDeterministic(0.02)
	size, _ := dist.NewDeterministic(160)
	ticks, _ := traffic.NewRenewal(gap)
	voice, _ := traffic.NewCompound(ticks, nil, size)
	packets, _ := traffic.Events(context.Background(), voice, 3, rng.New(1))
	fmt.Printf("%v over %.2f s\n", packets.Sizes, packets.Times[2]-packets.Times[0])
	// Output: [160 160 160] over 0.04 s
}

func ExampleEffectiveBandwidth() {
	on, _ := dist.NewExponential(1)
	off, _ := dist.NewExponential(1.0 / 3)
	source, _ := traffic.NewOnOff(2, on, off, 1)
	capacity, _ := traffic.EffectiveBandwidth(context.Background(), source, 0.5)
	fmt.Printf("mean %g, effective %.4f, peak %g\n", source.Mean(), capacity, traffic.PeakRate(source))
	// Output: mean 0.5, effective 0.8685, peak 2
}

func ExampleAsOnOff() {
	period, _ := dist.NewExponential(1)
	one, _ := traffic.NewOnOff(2, period, period, 1)
	crowd, _ := traffic.Copies(one, 40)
	background, _ := traffic.NewConstant(15)
	all, _ := traffic.Superpose(crowd, background)
	sources, constant, ok := traffic.AsOnOff(all)
	fmt.Println(sources.Sources(), constant, ok)
	// Output: 40 15 true
}

func ExampleVarianceContext() {
	// The variance of a large chain takes seconds, so give it a deadline.
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	source, _ := traffic.NewMMPP([][]float64{{-0.1, 0.1}, {0.3, -0.3}}, []float64{1, 5})
	variance, err := traffic.VarianceContext(ctx, source, 20)
	fmt.Printf("%.2f %v\n", variance, err)
	// Output: 302.51 <nil>
}
