package dimension

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

func TestPacketsAreReplayedExactly(t *testing.T) {
	var e series.Events
	for i := range 1001 {
		e.Times = append(e.Times, float64(i))
		e.Sizes = append(e.Sizes, 30)
	}
	// Each packet is 10 over the buffer, which a capacity of 1000 clears in 1% of the gap.
	r := must(Packets(t.Context(), e, link.Link{Buffer: 20}, 0.01))
	replay, best := r.Rows[0], r.Recommended
	if math.Abs(replay.Capacity/1000-1) > 1e-4 || math.Abs(replay.Overflow/0.01-1) > 1e-4 {
		t.Errorf("the replay is %+v", replay)
	}
	if best.Capacity < replay.Capacity || best.Overflow > 0.01 || r.Hi < best.Capacity {
		t.Errorf("the recommendation is %+v, and its interval ends at %g", best, r.Hi)
	}
}
