package traffic

import (
	"math"
	"slices"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

// With durations of 1, every rise of the rate must be undone exactly 1 later.
func TestBurstSegmentsEndEachBurstOnTime(t *testing.T) {
	for _, arrivalRate := range []float64{0.01, 3, 5000} {
		b := must(NewBursts(arrivalRate, 1, must(dist.NewDeterministic(1))))
		remaining := append(slices.Repeat([]float64{0, 0.5}, 900), math.Inf(1))
		segments := must(b.SegmentsFrom(t.Context(), remaining, rng.New(1)))
		durations, rates := make([]float64, 30000), make([]float64, 30000)
		for i := 0; i < len(rates); i += 100 {
			segments.Next(durations[i:i+100], rates[i:i+100])
		}
		if rates[0] != float64(len(remaining)) {
			t.Fatalf("the first rate is %g", rates[0])
		}
		due, now := slices.Sorted(slices.Values(remaining))[:len(remaining)-1], 0.0
		for i, d := range durations[:len(rates)-1] {
			now += d
			switch step := rates[i+1] - rates[i]; {
			case d >= 0 && step == 1:
				due = append(due, now+1)
			case d >= 0 && step == -1 && math.Abs(due[0]-now) < 1e-6:
				due = due[1:]
			default:
				t.Fatalf("rate %g: segment %d lasts %g and changes the rate by %g at %g", arrivalRate, i, d, step, now)
			}
		}
	}
}
