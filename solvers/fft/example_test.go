package fft_test

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/fft"
)

func ExampleConvolve() {
	// The law of the sum of two fair coins.
	coin := []float64{0.5, 0.5}
	sum, err := fft.Convolve(context.Background(), coin, coin)
	fmt.Printf("%.2f %v\n", sum, err)
	// Output: [0.25 0.50 0.25] <nil>
}
