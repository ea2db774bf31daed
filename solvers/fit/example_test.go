package fit_test

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/traffic"
)

func ExampleCompare() {
	sizes := []float64{0.2, 0.5, 0.7, 1.1, 1.3, 2.0, 2.9, 4.4, 9.5, 31}
	ranked, err := fit.Compare(context.Background(), sizes, []string{"exponential", "lomax"})
	if err != nil {
		fmt.Println(err)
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
		fmt.Println(err)
	}
	fmt.Println(fit.MatchFBM(bursts, 10))
	// Output: traffic.fbm({mean: 6, variance: 4.39519, hurst: 0.75}) <nil>
}
