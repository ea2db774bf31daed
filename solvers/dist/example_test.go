package dist_test

import (
	"fmt"
	"log"

	"github.com/tscript/tscript/solvers/dist"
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
