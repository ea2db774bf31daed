package rng

import (
	"math"
	"sync"
)

// layers is four times the usual number, which cuts the share of draws that
// leave the fast path to under 0.7%. A draw's low 10 bits pick the layer and
// its top 53 bits the place in it, so the two are independent.
const layers = 1024

// The tails start where layers of equal area end exactly at the density's peak.
const (
	normalTail = 4.038849846109505
	expTail    = 9.256164544265545
)

// A ziggurat covers a falling density with rectangles of equal area. Layer 0 is
// the base, which is widened to stand for the tail.
type ziggurat struct {
	// width[i] is the width of layer i times 2^-53. A point left of inner[i],
	// the width of the layer above, lies under the density at any height.
	width, inner [layers]float64
	// Layer i > 0 spans height[i] to height[i+1].
	height [layers + 1]float64
}

var (
	tablesOnce  sync.Once
	normal, exp ziggurat
)

func buildTables() {
	normal.build(normalTail, math.Exp(-normalTail*normalTail/2),
		math.Sqrt(math.Pi/2)*math.Erfc(normalTail/math.Sqrt2),
		func(y float64) float64 { return math.Sqrt(-2 * math.Log(y)) })
	exp.build(expTail, math.Exp(-expTail), math.Exp(-expTail),
		func(y float64) float64 { return -math.Log(y) })
}

// build stacks the layers on a tail that starts at (x, y) and has the given area.
func (z *ziggurat) build(x, y, tailArea float64, inverse func(float64) float64) {
	area := x*y + tailArea
	z.width[0] = area / y * 0x1p-53
	for i := 1; i < layers; i++ {
		z.inner[i-1] = x
		z.width[i] = x * 0x1p-53
		z.height[i] = y
		y = min(y+area/x, 1)
		x = inverse(y)
	}
	z.height[layers] = 1
}

// heightIn returns the height at the share u of layer i.
func (z *ziggurat) heightIn(i uint64, u float64) float64 {
	return z.height[i] + u*(z.height[i+1]-z.height[i])
}
