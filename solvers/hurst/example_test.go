package hurst_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/hurst"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// generated stands in for a measurement: n slots of fractional Gaussian noise with a mean of 100 and an H of 0.8.
func generated(n int) series.Series {
	source, err := traffic.NewFBM(100, 25, 0.8)
	if err != nil {
		log.Fatal(err)
	}
	x, err := traffic.Generate(context.Background(), source, n, 1, rng.New(1))
	if err != nil {
		log.Fatal(err)
	}
	return x
}

func ExampleWhittle() {
	h, err := hurst.Whittle(context.Background(), generated(1<<18), hurst.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("H = %.2f, standard error %.4f\n", h.Value, h.StdErr)
	// Output:
	// H = 0.80, standard error 0.0013
}

func ExampleAll() {
	results, err := hurst.All(context.Background(), generated(1<<14), hurst.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, h := range results {
		fmt.Printf("%s: %.2f\n", h.Method, h.Value)
	}
	// Output:
	// whittle: 0.80
	// local_whittle: 0.80
	// wavelet: 0.81
	// variance_time: 0.78
	// rs: 0.76
	// periodogram: 0.84
	// acf: 0.77
	// dfa: 0.80
}

func ExampleVarianceTime() {
	// Only the time scales over which a buffer fills matter to it.
	h, err := hurst.VarianceTime(context.Background(), generated(1<<14), hurst.Options{From: 4, To: 64})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("H = %.2f, from blocks of %g to %g\n", h.Value, h.X[0], h.X[len(h.X)-1])
	// Output:
	// H = 0.78, from blocks of 4 to 64
}

func ExampleWavelet() {
	x := generated(1 << 14)
	for i := range x.Values {
		x.Values[i] += float64(i) / 500
	}
	// The wavelet is blind to the trend, so its warnings can be skipped.
	h, err := hurst.Wavelet(context.Background(), x, hurst.Options{Unchecked: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("H lies between %.2f and %.2f\n", h.Lo, h.Hi)
	// Output:
	// H lies between 0.77 and 0.84
}

func Example_warnings() {
	counter := generated(4096)
	floats.CumSum(counter.Values, counter.Values)
	ctx := job.With(context.Background(), job.Hooks{Warn: func(message string) {
		finding, _, _ := strings.Cut(message, ",")
		fmt.Println(finding)
	}})
	if _, err := hurst.Whittle(ctx, counter, hurst.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output: the series looks like a cumulative path
}
