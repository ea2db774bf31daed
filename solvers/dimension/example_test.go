package dimension_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tscript/tscript/solvers/dimension"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

// Every tenth slot brings 50 units. With room for 20, the link must serve the other 30 at once.
func ExampleLink() {
	s := series.Series{Values: make([]float64, 2000), Dt: 1}
	for i := 0; i < len(s.Values); i += 10 {
		s.Values[i] = 50
	}
	r, err := dimension.Link(context.Background(), s, link.Link{Buffer: 20}, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	replay := r.Rows[0]
	fmt.Printf("%s: %.0f\n", replay.Method, replay.Capacity)
	fmt.Println("overflow at the recommended capacity:", r.Recommended.Overflow)
	// Output:
	// replay: 30
	// overflow at the recommended capacity: 0
}

// The backup sends less than the calls, but all at once.
func ExampleSenders() {
	calls := series.Events{Times: []float64{0, 1, 2, 3, 4, 5}, Sizes: []float64{2, 2, 2, 2, 2, 2}}
	backup := series.Events{Times: []float64{3.1}, Sizes: []float64{8}}
	whole := series.Events{Times: []float64{0, 1, 2, 3, 3.1, 4, 5}, Sizes: []float64{2, 2, 2, 2, 8, 2, 2}}
	parts := map[string]series.Events{"calls": calls, "backup": backup}
	senders, err := dimension.Senders(context.Background(), whole, parts, link.Link{Capacity: 10, Buffer: 5})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range senders {
		fmt.Printf("%s: %.0f%% of the bursts, %.0f%% of all\n", s.Name, 100*s.BurstShare, 100*s.Share)
	}
	// Output:
	// backup: 80% of the bursts, 40% of all
	// calls: 20% of the bursts, 60% of all
}
