package markov_test

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/markov"
)

// A link fails once in 1,000 hours and is mended in 4.
func ExampleStationary() {
	law, _ := markov.Stationary(context.Background(), "rates", mat.NewDense(2, 2, []float64{0, 0.001, 0.25, 0}))
	fmt.Printf("down %.4f of the time\n", law[1])
	// Output: down 0.0040 of the time
}

// Two such links in parallel: the mean time until both are down.
func ExampleNewAbsorbing() {
	chain, _ := markov.NewAbsorbing(context.Background(), mat.NewDense(2, 2, []float64{0, 0.002, 0.25, 0}), []float64{0, 0.001})
	fmt.Printf("%.0f hours\n", chain.Earned([]float64{1, 1})[0])
	// Output: 126500 hours
}

// The chance that both have been down within a year.
func ExampleTransient_At() {
	chain, _ := markov.NewTransient(mat.NewDense(2, 2, []float64{0, 0.002, 0.25, 0}), []float64{0, 0.001})
	_, ended, _ := chain.At(context.Background(), []float64{1, 0}, 8760)
	fmt.Printf("%.3f\n", ended)
	// Output: 0.067
}

// M/M/1 at a load of 0.8 has one phase at each level.
func ExampleQBD_Solve() {
	rate := func(r float64) *mat.Dense { return mat.NewDense(1, 1, []float64{r}) }
	level := markov.Level{Down: rate(1), Within: rate(0), Up: rate(0.8)}
	law, _ := markov.QBD{Level: func(int) markov.Level { return level }, Repeat: 1}.Solve(context.Background())
	fmt.Printf("empty %.1f, ratio %.1f\n", law.Levels[0][0], law.Ratio.At(0, 0))
	// Output: empty 0.2, ratio 0.8
}

// Two servers in a row, with no room to wait at either.
func ExampleExplore() {
	type busy struct{ first, second bool }
	ctx := context.Background()
	chain, states, _ := markov.Explore(ctx, []busy{{}}, func(s busy, add func(busy, float64)) error {
		add(busy{true, s.second}, 1)
		add(busy{s.first, false}, 2)
		if s.first && !s.second {
			add(busy{false, true}, 2)
		}
		return nil
	})
	law, _ := chain.Stationary(ctx)
	fmt.Printf("%d states, empty with chance %.2f\n", len(states), law[0])
	// Output: 4 states, empty with chance 0.40
}
