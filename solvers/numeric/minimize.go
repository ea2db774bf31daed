package numeric

import (
	"fmt"
	"math"
)

// Minimize returns a local minimum of f on [a, b] and the value there, by
// Brent's mix of golden sections and parabolas (1973). It places x to about
// 1e-8 relative, all that a smooth minimum allows. It never evaluates f at a or b,
// so f may be singular there; f may return +Inf, and a NaN is an error.
func Minimize(f func(float64) float64, a, b float64) (x, fx float64, err error) {
	return MinimizeWithin(f, a, b, 1e-12*(b-a))
}

// MinimizeWithin is [Minimize] for a costly f: it stops once x is known to
// within the absolute tolerance tol.
func MinimizeWithin(f func(float64) float64, a, b, tol float64) (x, fx float64, err error) {
	const golden = 0.3819660112501051
	if !finite(b-a) || a > b {
		return 0, 0, fmt.Errorf("the range [%g, %g] must be finite and in order", a, b)
	}
	x = a + golden*(b-a)
	fx = f(x)
	if math.IsNaN(fx) {
		return 0, 0, notANumber(x)
	}
	// w is the second best point and v the third.
	w, fw := x, fx
	v, fv := x, fx
	var step, previous float64
	for {
		mid, least := a+(b-a)/2, 1e-8*math.Abs(x)+max(tol/3, 1e-300)
		if !(math.Abs(x-mid) > 2*least-(b-a)/2) {
			return x, fx, nil
		}
		r, q := (x-w)*(fx-fv), (x-v)*(fx-fw)
		trial := ((x-w)*r - (x-v)*q) / (2 * (q - r))
		switch {
		case math.Abs(previous) > least && math.Abs(trial) < math.Abs(previous)/2 && a < x+trial && x+trial < b:
			previous, step = step, trial
			if min(x+step-a, b-x-step) < 2*least {
				step = math.Copysign(least, mid-x)
			}
		case x < mid:
			previous, step = b-x, golden*(b-x)
		default:
			previous, step = a-x, golden*(a-x)
		}
		u := x + math.Copysign(max(math.Abs(step), least), step)
		fu := f(u)
		if math.IsNaN(fu) {
			return 0, 0, notANumber(u)
		}
		worse := u
		switch {
		case fu <= fx:
			worse = x
			v, fv = w, fw
			w, fw = x, fx
			x, fx = u, fu
		case fu <= fw || w == x:
			v, fv = w, fw
			w, fw = u, fu
		case fu <= fv || v == x || v == w:
			v, fv = u, fu
		}
		if worse < x {
			a = worse
		} else {
			b = worse
		}
	}
}
