package queue

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
)

// The values come from summing every term of the ladder.
func TestLongLaddersKeepTheirDigits(t *testing.T) {
	lomax := func(shape, mean float64) dist.Dist {
		d, _ := dist.NewLomax(shape, mean*(shape-1))
		return d
	}
	memoryless, _ := dist.NewExponential(1)
	for _, c := range []struct {
		gaps, service dist.Dist
		want          float64
	}{
		{lomax(1.2, 1.1), memoryless, 0.014868836800997686},
		{memoryless, lomax(4, 0.5), 1.3502430479548827e-14},
	} {
		r, err := Solve(t.Context(), Spec{Gaps: c.gaps, Service: c.service, Servers: 1, Places: 50_000})
		if err != nil || math.Abs(r.Blocking/c.want-1) > 1e-9 {
			t.Errorf("%v and %v: blocking is %v (%v), want %v", c.gaps, c.service, r.Blocking, err, c.want)
		}
	}
}
