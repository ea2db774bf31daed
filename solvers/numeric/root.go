package numeric

import (
	"errors"
	"fmt"
	"math"
)

// epsilon is the spacing of float64 values at 1.
const epsilon = 0x1p-52

// ErrNoRoot reports that a function does not change sign in the range searched.
var ErrNoRoot = errors.New("the function does not change sign")

func notANumber(x float64) error { return fmt.Errorf("the function is not a number at %g", x) }

// Root returns a zero of f between a and b to full relative precision, by
// Brent's method (1973). The signs of f(a) and f(b) must differ; f may be infinite.
// A NaN from f ends the search with an error, which is how f can cancel it.
func Root(f func(float64) float64, a, b float64) (float64, error) {
	return RootWithin(f, a, b, 0)
}

// RootWithin is [Root] for a costly or noisy f: it stops once the zero is known
// to within the absolute tolerance tol.
func RootWithin(f func(float64) float64, a, b, tol float64) (float64, error) {
	if !finite(a) || !finite(b) {
		return 0, fmt.Errorf("the range [%g, %g] must be finite", a, b)
	}
	fa, fb := f(a), f(b)
	switch {
	case math.IsNaN(fa):
		return 0, notANumber(a)
	case math.IsNaN(fb):
		return 0, notANumber(b)
	case fa == 0:
		return a, nil
	case fb != 0 && (fa > 0) == (fb > 0):
		return 0, fmt.Errorf("%w between %g and %g, where it is %g and %g", ErrNoRoot, a, b, fa, fb)
	}
	// b is the best point, a the one before, and the zero lies between b and c.
	c, fc := a, fa
	step, previous := b-a, b-a
	for {
		if math.Abs(fc) < math.Abs(fb) {
			a, fa = b, fb
			b, fb = c, fc
			c, fc = a, fa
		}
		least := epsilon*math.Abs(b) + max(tol/2, math.SmallestNonzeroFloat64)
		half := c/2 - b/2
		if fb == 0 || math.Abs(half) <= least {
			return b, nil
		}
		trial := interpolate(a, b, c, fa, fb, fc)
		inside := trial/half >= 0 && trial/half < 1.5
		converging := math.Abs(previous) >= least && math.Abs(fb) < math.Abs(fa) && math.Abs(trial) < math.Abs(previous)/2
		if inside && converging {
			previous, step = step, trial
		} else {
			previous, step = half, half
		}
		a, fa = b, fb
		b += math.Copysign(max(math.Abs(step), least), half)
		fb = f(b)
		if math.IsNaN(fb) {
			return 0, notANumber(b)
		}
		if (fb > 0) == (fc > 0) {
			c, fc = a, fa
			step, previous = b-a, b-a
		}
	}
}

// interpolate returns the step from b by the secant or the inverse parabola.
func interpolate(a, b, c, fa, fb, fc float64) float64 {
	if !finite(fa) || !finite(fc) {
		return math.NaN()
	}
	s := fb / fa
	if a == c {
		return (b - a) * s / (1 - s)
	}
	q, r := fa/fc, fb/fc
	return -s * ((c-b)*q*(q-r) - (b-a)*(r-1)) / ((q - 1) * (r - 1) * (s - 1))
}

// Bracket widens an interval around x, by a step that doubles each time, until
// the monotone function f changes sign in it. It stays inside [lo, hi], whose
// ends may be infinite, and returns a ≤ b.
func Bracket(f func(float64) float64, x, step, lo, hi float64) (a, b float64, err error) {
	lo, hi = max(lo, -math.MaxFloat64), min(hi, math.MaxFloat64)
	if !(step > 0 && lo <= x && x <= hi) {
		return 0, 0, fmt.Errorf("the search needs a positive step and a start in [%g, %g]; they are %g and %g", lo, hi, step, x)
	}
	start := f(x)
	if math.IsNaN(start) {
		return 0, 0, notANumber(x)
	}
	if start == 0 {
		return x, x, nil
	}
	// Each round moves the end nearer to zero, or both while f looks flat.
	at, limit := [2]float64{x, x}, [2]float64{lo, hi}
	value := [2]float64{start, start}
	for ; at != limit; step *= 2 {
		for _, i := range [2]int{1, 0} {
			if at[i] == limit[i] || (at[1-i] != limit[1-i] && math.Abs(value[i]) > math.Abs(value[1-i])) {
				continue
			}
			next := min(max(at[i]+float64(2*i-1)*step, lo), hi)
			v := f(next)
			if math.IsNaN(v) {
				return 0, 0, notANumber(next)
			}
			if v == 0 || (v > 0) != (start > 0) {
				return min(at[i], next), max(at[i], next), nil
			}
			at[i], value[i] = next, v
		}
	}
	return 0, 0, fmt.Errorf("%w between %g and %g", ErrNoRoot, lo, hi)
}

// RootPositive returns the positive zero of a monotone f, searching outwards
// from guess over every magnitude from 1e-307 to 1e307.
func RootPositive(f func(float64) float64, guess float64) (float64, error) {
	const reach = 708
	inLog := func(u float64) float64 { return f(math.Exp(u)) }
	a, b, err := Bracket(inLog, min(max(math.Log(guess), -reach), reach), 0.5, -reach, reach)
	if errors.Is(err, ErrNoRoot) {
		return 0, fmt.Errorf("%w for any positive value", ErrNoRoot)
	}
	if err != nil {
		return 0, err
	}
	// The logarithm has too few digits for the last steps, so it only narrows.
	if b-a > 2 {
		for positive := inLog(a) > 0; b-a > 2; {
			mid := (a + b) / 2
			if (inLog(mid) > 0) == positive {
				a = mid
			} else {
				b = mid
			}
		}
	}
	return Root(f, math.Exp(a), math.Exp(b))
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
