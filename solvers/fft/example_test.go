package fft_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/tscript/tscript/solvers/fft"
)

func ExampleConvolve() {
	// The law of the sum of two fair coins.
	coin := []float64{0.5, 0.5}
	sum, err := fft.Convolve(context.Background(), coin, coin)
	fmt.Printf("%.2f %v\n", sum, err)
	// Output: [0.25 0.50 0.25] <nil>
}

func ExampleReal() {
	// A week of hourly loads has its daily cycle at coefficient 7.
	load := make([]float64, 168)
	for hour := range load {
		load[hour] = 10 + 4*math.Cos(2*math.Pi*float64(hour)/24)
	}
	c, _ := fft.Real(context.Background(), load)
	fmt.Printf("mean %.1f, daily amplitude %.1f\n", real(c[0])/168, 2*cmplx.Abs(c[7])/168)
	// Output: mean 10.0, daily amplitude 4.0
}
