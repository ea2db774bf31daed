package erlang

import (
	"math"

	"github.com/tscript/tscript/solvers/numeric"
)

// hump is a weight exp(log(s)) on s > from, with one peak, where s = 0 and the
// weight is 1. The densities behind these models all take this form, and
// centring them on the peak keeps them accurate for a billion servers.
type hump struct {
	log   func(s float64) float64
	from  float64
	width float64 // roughly the distance over which the weight falls by 1/e
}

// integral returns the integral of f times the weight over s > lo, for an f
// that grows slowly.
func (h hump) integral(f func(s float64) float64, lo float64) (float64, error) {
	const negligible = -50
	lo = max(lo, h.from)
	top := max(lo, 0)
	height := h.log(top)
	if !(height > -750) {
		return 0, nil
	}
	breaks := []float64{top}
	hi := top
	for step := h.width; h.log(hi)-height > negligible; step *= 2 {
		hi = top + step
		breaks = append(breaks, hi)
	}
	for step := h.width; -step > lo; step *= 2 {
		breaks = append(breaks, -step)
		if h.log(-step) < negligible {
			lo = -step
		}
	}
	v, err := numeric.Integrate(func(s float64) float64 { return f(s) * math.Exp(h.log(s)-height) }, lo, hi, breaks...)
	return v * math.Exp(height), err
}

// mass returns the integral of the weight over s > lo.
func (h hump) mass(lo float64) (float64, error) {
	return h.integral(func(float64) float64 { return 1 }, lo)
}

// mean returns the mean of f under the weight.
func (h hump) mean(f func(s float64) float64) (float64, error) {
	total, err := h.mass(h.from)
	if err != nil {
		return 0, err
	}
	v, err := h.integral(f, h.from)
	return v / total, err
}

// expm1mx returns e^x - 1 - x, without cancellation near 0.
func expm1mx(x float64) float64 {
	if math.Abs(x) < 0.5 {
		return -numeric.Log1pmx(math.Expm1(x))
	}
	return math.Expm1(x) - x
}
