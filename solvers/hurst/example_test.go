package hurst_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tscript/tscript/solvers/hurst"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

func ExampleWhittle() {
	ctx := context.Background()
	source, err := traffic.NewFBM(100, 25, 0.8)
	if err != nil {
		log.Fatal(err)
	}
	x, err := traffic.Generate(ctx, source, 1<<18, 1, rng.New(1))
	if err != nil {
		log.Fatal(err)
	}
	h, err := hurst.Whittle(ctx, x, hurst.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("H = %.2f, standard error %.4f\n", h.Value, h.StdErr)
	// Output: H = 0.80, standard error 0.0013
}
