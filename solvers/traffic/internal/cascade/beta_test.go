package cascade

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

func TestSymmetricBetaHasItsMoments(t *testing.T) {
	const n = 100000
	r := rng.New(1)
	for _, shape := range []float64{1e-4, 0.3, 0.5, 0.6, 4, 1e15} {
		var first, second, fourth float64
		for range n {
			a := symmetricBeta(shape, r)
			first += a / n
			second += a * a / n
			fourth += a * a * a * a / n
		}
		wantSecond := 1 / (2*shape + 1)
		wantFourth := 3 * wantSecond / (2*shape + 3)
		if !(math.Abs(first) < 4*math.Sqrt(second/n) && math.Abs(second/wantSecond-1) < 0.02 && math.Abs(fourth/wantFourth-1) < 0.04) {
			t.Errorf("shape %g: the moments are %g, %g and %g, want 0, %g and %g", shape, first, second, fourth, wantSecond, wantFourth)
		}
	}
}
