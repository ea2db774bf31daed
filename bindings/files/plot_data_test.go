package files

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/chart"
)

func TestEstimatesBringTheirIntervals(t *testing.T) {
	var l chart.Layer
	if err := setY(&l, "y", []any{series.Estimate{Value: 2, Lo: 1, Hi: 4}, 3}); err != nil {
		t.Fatal(err)
	}
	if l.Y[0] != 2 || l.Lo[0] != 1 || l.Hi[0] != 4 || l.Y[1] != 3 || !math.IsNaN(l.Lo[1]) {
		t.Errorf("y %v, lo %v, hi %v", l.Y, l.Lo, l.Hi)
	}
}
