package traffic_test

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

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
