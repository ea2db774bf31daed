package access_test

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/dist"
)

func ExampleThroughput() {
	s, err := access.Throughput(context.Background(), access.Spec{Protocol: access.CSMA, Load: 2, Propagation: 0.1})
	fmt.Printf("%.6f %v\n", s, err)
	// Output: 0.508729 <nil>
}

// Bursty attempts lower the peak of Aloha from its 0.184 for Poisson ones.
func ExampleMaximum() {
	bursty, _ := dist.NewLomax(1.5, 1)
	peak, _ := access.Maximum(context.Background(), access.Spec{Protocol: access.Aloha, Spacing: bursty})
	fmt.Printf("%.3f at a load of %.2f\n", peak.Throughput, peak.Load)
	// Output: 0.074 at a load of 0.25
}

func ExampleStability() {
	e, _ := access.Stability(context.Background(), access.Population{Users: 200, Input: 0.3, RetryDelay: 10})
	fmt.Println(e.Verdict, len(e.Points))
	// Output: bistable 3
}
