package engine

import (
	"math"
	"testing"
)

func TestSymmetricSampleHasStudentsInterval(t *testing.T) {
	var s sample
	for _, x := range []float64{-3, -2, -1, 0, 1} {
		s.add(Tally{Sum: x, Weight: 1})
	}
	want := 2.7764451051977987 * math.Sqrt(0.5)
	if e := s.interval(0.95, true); math.Abs(e.Hi+1-want) > 1e-9 || math.Abs(e.Lo+1+want) > 1e-9 {
		t.Errorf("got %v, want -1 ± %g", e, want)
	}
}
