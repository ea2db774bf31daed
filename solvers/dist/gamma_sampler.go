package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/rng"
)

// gammaSampler draws gamma values of scale 1 by the method of Marsaglia and Tsang
// (2000): d(1+cZ)³ for a normal Z, with a rejection step. A shape below 1 is drawn
// as shape+1 and then multiplied by U^(1/shape).
type gammaSampler struct{ shape, d, c float64 }

func newGammaSampler(shape float64) gammaSampler {
	d := shape - 1.0/3
	if shape < 1 {
		d++
	}
	return gammaSampler{shape, d, 1 / math.Sqrt(9*d)}
}

func (g gammaSampler) draw(r *rng.Stream) float64 {
	if g.shape < 1 {
		return g.accepted(r) * math.Exp(-r.Exp()/g.shape)
	}
	return g.accepted(r)
}

// drawLog returns the logarithm of a value, which a tiny shape would underflow.
func (g gammaSampler) drawLog(r *rng.Stream) float64 {
	if g.shape < 1 {
		return math.Log(g.accepted(r)) - r.Exp()/g.shape
	}
	return math.Log(g.accepted(r))
}

func (g gammaSampler) accepted(r *rng.Stream) float64 {
	for {
		z := r.Normal()
		v := 1 + g.c*z
		if v <= 0 {
			continue
		}
		v *= v * v
		u := r.Float64()
		if u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+g.d*(1-v+math.Log(v)) {
			return g.d * v
		}
	}
}
