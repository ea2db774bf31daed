package rng_test

import (
	"fmt"

	"github.com/tscript/tscript/solvers/rng"
)

func ExampleStream_Split() {
	root := rng.New(1)
	gaps := make([]float64, 100000)
	for replication := range uint64(2) {
		root.Split(replication).FillExp(gaps)
		sum := 0.0
		for _, gap := range gaps {
			sum += gap
		}
		fmt.Printf("mean gap %.1f\n", sum/float64(len(gaps)))
	}
	// Output:
	// mean gap 1.0
	// mean gap 1.0
}

func ExampleNew() {
	// A block holds the very values that single draws from the same seed give.
	block := make([]float64, 2)
	rng.New(7).FillNormal(block)
	single := rng.New(7)
	fmt.Println(block[0] == single.Normal(), block[1] == single.Normal())
	// Output: true true
}
