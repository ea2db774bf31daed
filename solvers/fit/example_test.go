package fit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/link"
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

func ExampleAuto() {
	ctx := context.Background()
	model, err := fit.Auto(ctx, generated(1<<15))
	if err != nil {
		log.Fatal(err)
	}
	capacity, err := link.Capacity(ctx, model, link.Link{Buffer: 20}, 1e-6, link.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", capacity)
	// Output:
	// 113
}

func ExampleFBM() {
	model, err := fit.FBM(context.Background(), generated(1<<15), fit.FBMOptions{Method: "whittle"})
	if err != nil {
		log.Fatal(err)
	}
	mean, variance, hurst := model.Parameters()
	fmt.Printf("mean %.0f, variance %.0f, H %.2f\n", mean, variance, hurst)
	// Output:
	// mean 99, variance 25, H 0.80
}

func ExampleJudgeSource() {
	ctx, x := context.Background(), generated(1<<15)
	model, err := fit.ARMA(ctx, x, fit.OrderOptions{P: []int{1}, Q: []int{0}})
	if err != nil {
		log.Fatal(err)
	}
	q, err := fit.JudgeSource(ctx, x, model)
	if err != nil {
		log.Fatal(err)
	}
	// An autoregression forgets too soon.
	fmt.Printf("%.2f of the measured variance over a time of %g\n", q.WorstRatio, q.WorstTime)
	// Output:
	// 0.08 of the measured variance over a time of 552
}

func ExampleDist() {
	holding := []float64{35, 250, 80, 410, 12, 95, 160, 58}
	law, err := fit.Dist(context.Background(), holding, "exponential", fit.DistOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %.1f; %.0f%% last over five minutes\n", law.Mean(), 100*law.CCDF(300))
	// Output:
	// mean 137.5; 11% last over five minutes
}

func ExampleCompare() {
	sizes := []float64{0.2, 0.5, 0.7, 1.1, 1.3, 2.0, 2.9, 4.4, 9.5, 31}
	ranked, err := fit.Compare(context.Background(), sizes, []string{"exponential", "lomax"})
	if err != nil {
		log.Fatal(err)
	}
	for _, q := range ranked {
		fmt.Printf("%s: AIC %.1f, KS %.2f\n", q.Family, q.AIC, q.KS)
	}
	// Output:
	// lomax: AIC 53.1, KS 0.10
	// exponential: AIC 55.6, KS 0.29
}

func ExampleMatchFBM() {
	bursts, err := traffic.NewPPBP(4, 0.5, 1.5, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fit.MatchFBM(bursts, 10))
	// Output:
	// traffic.fbm({mean: 6, variance: 4.39519, hurst: 0.75}) <nil>
}

func ExampleMarkovian() {
	// Bursts of 20 arrivals, each ten times as fast as the 5 that follow.
	r := rng.New(1)
	e := series.Events{Times: make([]float64, 5000)}
	for i := 1; i < len(e.Times); i++ {
		gap := r.Exp()
		if i%25 < 20 {
			gap /= 10
		}
		e.Times[i] = e.Times[i-1] + gap
	}
	model, err := fit.Markovian(context.Background(), e, fit.MarkovianOptions{States: 2})
	if err != nil {
		log.Fatal(err)
	}
	d0 := model.D0()
	fmt.Printf("arrivals at rates of %.0f and %.0f\n", -d0[0][0], -d0[1][1])
	// Output: arrivals at rates of 10 and 1
}
