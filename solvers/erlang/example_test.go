package erlang_test

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/erlang"
)

func ExampleB() {
	blocking, err := erlang.B(10, 7)
	fmt.Printf("%.4f %v\n", blocking, err)
	// Output: 0.0787 <nil>
}

// The trunks that lose at most 0.1% of 100 erlangs.
func ExampleServers() {
	fmt.Println(erlang.Servers(100, 0.001))
	// Output: 128 <nil>
}

// A call every 5 s, of 3 minutes, with 80% to be answered within 20 s.
func ExampleStaff() {
	center := erlang.Center{ArrivalRate: 0.2, ServiceTime: 180, Patience: math.Inf(1)}
	staff, _ := erlang.Staff(center, erlang.Goal{ServiceLevel: 0.8, AnswerWithin: 20, MaxOccupancy: 1, Shrinkage: 0.3})
	fmt.Println(staff.Servers, "at work,", staff.Scheduled, "scheduled")
	// Output: 41 at work, 59 scheduled
}

// Callers who hang up keep an overloaded center stable.
func ExampleCenter_Solve() {
	waiting, _ := erlang.Center{ArrivalRate: 1, ServiceTime: 60, Patience: 120}.Solve(50)
	fmt.Printf("%.0f%% hang up\n", 100*waiting.Abandonment)
	// Output: 17% hang up
}

func ExampleEngset() {
	loss, _ := erlang.Engset(3, 1, 0.5)
	fmt.Printf("%.1f of the calls, %.1f of the time\n", loss.CallCongestion, loss.TimeCongestion)
	// Output: 0.5 of the calls, 0.6 of the time
}

// What 10 trunks lose of 7 erlangs is bursty, and 3 more trunks block it often.
func ExampleEquivalentRandom() {
	lost, _ := erlang.Overflow(10, 7)
	second, _ := erlang.EquivalentRandom(lost, 3)
	fmt.Printf("peakedness %.2f, blocking %.2f\n", lost.Peakedness, second.Blocking)
	// Output: peakedness 1.99, blocking 0.18
}

// Narrow and wide calls share two circuits.
func ExampleMultirate() {
	blocking, _ := erlang.Multirate(context.Background(), 2, []float64{1, 1}, []float64{1, 2})
	fmt.Printf("%.3f\n", blocking)
	// Output: [0.429 0.714]
}
