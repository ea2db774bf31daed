package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic"
)

// curve is a source's variance-time curve in the form that a search needs:
// smooth, quick, and defined for all times. It serves one goroutine.
type curve struct {
	source traffic.Source
	// exact is the source's own variance, which ends with the call that made the curve.
	exact func(t float64) (float64, error)
	// nodes holds ln V at the half octaves met so far. It is nil for Gaussian
	// sources, whose variances are cheap and whose formulas are wanted exactly.
	nodes map[int]float64
}

func newCurve(ctx context.Context, s traffic.Source) curve {
	c := curve{source: s, exact: func(t float64) (float64, error) { return traffic.VarianceContext(ctx, s, t) }}
	_, gaussian := traffic.AsGaussian(s)
	if !gaussian {
		c.nodes = map[int]float64{}
	}
	return c
}

// variance returns V(t). Beyond the times that every source can compute, it
// goes on as a power of t.
func (c curve) variance(t float64) (float64, error) {
	slot, far := c.source.Slot(), 1e15*traffic.DefaultDt(c.source)
	switch {
	case t > far:
		before, failure := c.variance(far / 2)
		v, err := c.variance(far)
		if before > 0 {
			v *= math.Pow(t/far, math.Log2(v/before))
		}
		return v, check.First(failure, err)
	case c.nodes != nil && t > 64*slot:
		return c.interpolate(t)
	case slot > 0:
		return c.betweenSlots(t, slot)
	}
	return c.exact(t)
}

// betweenSlots is straight between whole slots, which leaves no false minima.
func (c curve) betweenSlots(t, slot float64) (float64, error) {
	whole, share := math.Modf(t / slot)
	before, err := c.exact(whole * slot)
	if err != nil || share == 0 {
		return before, err
	}
	after, err := c.exact((whole + 1) * slot)
	return before + share*(after-before), err
}

// interpolate is a cubic on the log-log plot, good to about four digits. Some
// sources invert a transform for each variance, and a search asks for thousands.
func (c curve) interpolate(t float64) (float64, error) {
	position := 2 * math.Log2(t)
	first, u := int(math.Floor(position))-1, position-math.Floor(position)
	lagrange := [...]float64{
		-u * (u - 1) * (u - 2) / 6,
		(u + 1) * (u - 1) * (u - 2) / 2,
		-(u + 1) * u * (u - 2) / 2,
		(u + 1) * u * (u - 1) / 6,
	}
	logV := 0.0
	for i, weight := range lagrange {
		node, known := c.nodes[first+i]
		if !known {
			v, err := c.exact(math.Exp2(float64(first+i) / 2))
			if err != nil {
				return 0, err
			}
			node = math.Log(v)
			c.nodes[first+i] = node
		}
		logV += weight * node
	}
	if !(math.Abs(logV) <= math.MaxFloat64) { // a variance of 0 has no place on that plot
		return c.exact(t)
	}
	return math.Exp(logV), nil
}
