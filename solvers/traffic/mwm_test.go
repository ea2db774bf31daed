package traffic

import (
	"math"
	"slices"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

func TestMWMTheory(t *testing.T) {
	s := must(NewMWM(3, 2, 0.8, 0.5))
	agree(t, "variance of a slot", must(s.Variance(0.5)), 2*math.Pow(0.5, 1.6), 1e-13)
	short := must(buildMWM(s.description, 3, s.shapes[:5], 0.1, 0.5, 0.5))
	checkTheory(t, short, 1e-9)
	checkACF(t, short, 400000, 0.01)
	checkTheory(t, must(NewMWMShapes(1, []float64{0.3, 2, 9}, 1)), 1e-9)

	deep := must(NewMWM(3, 2, 0.8, 1))
	agree(t, "growth", math.Log2(must(deep.Variance(2e6))/must(deep.Variance(1e6))), 1.6, 1e-4)
	agree(t, "no memory", must(must(NewMWM(3, 2, 0.5, 1)).Variance(1000)), 2000, 1e-12)
	if x := must(Generate(t.Context(), must(NewMWM(1, 30, 0.7, 1)), 10000, 0, rng.New(1))); slices.Min(x.Values) < 0 {
		t.Error("a slot is negative")
	}
}

func TestMWMRefuses(t *testing.T) {
	refusedFor(t, "variance")(NewMWM(1, 100, 0.2, 1))
	refusedFor(t, "mean")(NewMWM(0, 1, 0.7, 1))
	refusedFor(t, "shapes[1]")(NewMWMShapes(1, []float64{1, 0}, 1))
}
