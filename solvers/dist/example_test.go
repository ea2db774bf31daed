package dist_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

func ExampleNew() {
	gap, err := dist.New("lomax", map[string]float64{"shape": 1.5, "mean": 1})
	if err != nil {
		log.Fatal(err)
	}
	transform, _, err := dist.Laplace(gap, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v\nvariance %g, transform %.9f\n", gap, gap.Variance(), transform)
	// Output:
	// dist.lomax({shape: 1.5, scale: 0.5})
	// variance +Inf, transform 0.655679542
}

func ExampleResidual() {
	burst, err := dist.NewLomax(1.5, 1)
	if err != nil {
		log.Fatal(err)
	}
	left, err := dist.Residual(burst)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(burst.Mean(), left.Mean())
	// Output: 2 +Inf
}

func ExampleNewTruncated() {
	// File sizes with a power tail have no variance, until a limit cuts it off.
	sizes, _ := dist.NewPareto(1.5, 1)
	limited, _ := dist.NewTruncated(sizes, 0, 100)
	fmt.Printf("%g becomes %.4f\n", sizes.Variance(), limited.Variance())
	// Output: +Inf becomes 19.7224
}

func ExampleNewEmpirical() {
	packets, _ := dist.NewEmpirical(context.Background(), []float64{40, 576, 1500}, []float64{7, 4, 1})
	fmt.Printf("mean %.1f, 90%% at most %g\n", packets.Mean(), packets.Quantile(0.9))
	// Output: mean 340.3, 90% at most 576
}

func ExampleAsPhaseType() {
	stages, _ := dist.NewGamma(2, 0.5)
	chain, ok := dist.AsPhaseType(stages)
	fmt.Println(chain.Initial(), chain.Generator(), ok)
	// Output: [1 0] [[-2 2] [0 -2]] true
}

func ExampleSample() {
	holding, _ := dist.NewExponential(1.0 / 180)
	calls, _ := dist.Sample(context.Background(), holding, 1000000, rng.New(1))
	fmt.Printf("%.1f minutes\n", stat.Mean(calls, nil)/60)
	// Output: 3.0 minutes
}

func ExampleExpect() {
	// The mean charge of a call, at 1 a minute with a minimum of 1.
	minutes, _ := dist.NewExponential(1.0 / 3)
	charge, _ := dist.Expect(minutes, func(x float64) float64 { return max(x, 1) }, 1)
	fmt.Printf("%.4f\n", charge)
	// Output: 3.1496
}

// logged is a law of one's own, here a wrapper round another.
type logged struct{ dist.Dist }

// TailIndex declares the tail, which would otherwise be measured.
func (l logged) TailIndex() float64 { return dist.TailIndex(l.Dist) }

func ExampleTailIndex() {
	pareto, _ := dist.NewPareto(1.4, 1)
	lognormal, _ := dist.NewLognormal(0, 1)
	fmt.Println(dist.TailIndex(logged{pareto}), dist.TailIndex(lognormal))
	// Output: 1.4 +Inf
}

func ExampleWithContext() {
	stable, _ := dist.NewStable(1.5, 1, 1, 0)
	slow, _ := dist.NewTruncated(stable, 0, 1000)

	ctx, cancel := context.WithCancel(context.Background())
	cancel() // as Ctrl-C or a deadline would
	variance := dist.WithContext(ctx, slow).Variance()
	if err := ctx.Err(); err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(variance)
	// Output: context canceled
}
