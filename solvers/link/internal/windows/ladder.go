package windows

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/traffic"
)

// A ladder is the window lengths base times 1, 1.5, 2, 3, 4, 6, ..., and their halves.
// Rung j is twice rung j-2, and from rung 2 on each is a whole multiple of the base.
type ladder struct{ base float64 }

func (l ladder) time(j int) float64 {
	t := math.Ldexp(l.base, j>>1)
	if j&1 == 1 {
		return 1.5 * t
	}
	return t
}

// rung returns the first even rung that is at least t long.
func (l ladder) rung(t float64) int { return 2 * int(math.Ceil(math.Log2(t/l.base))) }

// curve is a variance-time curve on a ladder.
type curve struct {
	ladder
	source traffic.Source
	known  map[int]float64
}

// variance returns that of rung j. Beyond the rungs at which the source has one, it keeps the slope.
func (c curve) variance(ctx context.Context, j int) float64 {
	v, ok := c.known[j]
	if ok || ctx.Err() != nil {
		return v
	}
	v, err := traffic.VarianceContext(ctx, c.source, c.time(j))
	if err != nil || !(v >= 0) {
		v = 0
		if c.known[j-4] > 0 {
			v = c.known[j-2] * min(c.known[j-2]/c.known[j-4], 4)
		}
	}
	c.known[j] = v
	return v
}

// growth returns the variance of rung j over that of half its length: 2 where the halves
// are independent, and 4 where they are equal. It is 2 if there is no such ratio.
func (c curve) growth(ctx context.Context, j int) float64 {
	half := c.variance(ctx, j-2)
	if half == 0 || math.IsInf(half, 1) {
		return 2
	}
	return c.variance(ctx, j) / half
}
