package dist

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Laplace returns the transform E[exp(-sX)] and one minus it, each to 1e-10
// relative or better, so that neither need be had from the other by
// subtraction. A negative s gives the moment generating function at -s. Where
// the transform diverges, value is +Inf and oneMinus is -Inf.
func Laplace(d Dist, s float64) (value, oneMinus float64, err error) {
	if err := check.Finite("s", s); err != nil {
		return 0, 0, err
	}
	switch {
	case s == 0:
		return 1, 0, nil
	case s < 0 && TailIndex(d) < inf:
		return diverges()
	}
	if l, ok := d.(logTransformer); ok {
		logValue := l.logLaplace(s)
		if math.IsNaN(logValue) {
			return 0, 0, outOfReach(d, s, errOverflow)
		}
		return math.Exp(logValue), -math.Expm1(logValue), nil
	}
	if l, ok := d.(transformer); ok {
		value, oneMinus, err = l.laplace(s)
		return value, oneMinus, cmp.Or(contextOf(d).Err(), err)
	}
	if s < 0 && !decaysExponentially(d) {
		return diverges()
	}
	return laplaceByExpect(d, s)
}

// transformer is a law with its own way to [Laplace].
type transformer interface {
	laplace(s float64) (value, oneMinus float64, err error)
}

func diverges() (value, oneMinus float64, err error) { return inf, -inf, nil }

// logTransformer is a law with a closed form for the logarithm of its transform.
type logTransformer interface {
	logLaplace(s float64) float64
}

// LogMGF returns log E[exp(theta·X)], which is +Inf where the expectation
// diverges. It stays finite where the expectation itself would overflow.
func LogMGF(d Dist, theta float64) (float64, error) {
	if err := check.Finite("theta", theta); err != nil {
		return 0, err
	}
	value, oneMinus, err := Laplace(d, -theta)
	switch {
	case contextOf(d).Err() != nil:
		return 0, contextOf(d).Err()
	case err == nil && math.Abs(oneMinus) < 0.5:
		return math.Log1p(-oneMinus), nil
	case err == nil && value > 1e-300 && value < inf:
		return math.Log(value), nil
	}
	switch d := d.(type) {
	case logTransformer:
		return d.logLaplace(-theta), nil
	case scaledLaw:
		return LogMGF(d.base, theta*d.factor)
	case Mixture:
		terms := make([]float64, len(d.components))
		for i, c := range d.components {
			term, err := LogMGF(c, theta)
			if err != nil {
				return 0, err
			}
			terms[i] = term + math.Log(d.weights[i])
		}
		return numeric.LogSumExp(terms...), nil
	}
	// Measured from the end of the support that dominates, nothing overflows.
	end, hi := d.Support()
	if theta > 0 {
		end = hi
	}
	if !math.IsInf(end, 0) {
		value, err = Expect(d, func(x float64) float64 { return math.Exp(theta * (x - end)) }, end-40/theta)
		if err != nil {
			return 0, outOfReach(d, -theta, cmp.Or(contextOf(d).Err(), errUnderflow))
		}
		return theta*end + math.Log(value), err
	}
	return math.Log(value), err
}

var (
	errOverflow  = errors.New("it is too large for a floating-point number")
	errUnderflow = errors.New("it is too small for a floating-point number")
)

func outOfReach(d Dist, s float64, cause error) error {
	return fmt.Errorf("the transform of %v at s = %g is out of reach: %w", d, s, cause)
}

// laplaceByExpect integrates whichever of the two results is the smaller.
func laplaceByExpect(d Dist, s float64) (value, oneMinus float64, err error) {
	knee := 1 / math.Abs(s)
	oneMinus, err = Expect(d, func(x float64) float64 { return -math.Expm1(-s * x) }, knee, 40*knee)
	value = 1 - oneMinus
	if err == nil && oneMinus > 0.5 {
		value, err = Expect(d, func(x float64) float64 { return math.Exp(-s * x) }, knee, 40*knee)
		oneMinus = 1 - value
	}
	if errors.Is(err, numeric.ErrDiverges) {
		err = errOverflow
	}
	if err != nil {
		return 0, 0, outOfReach(d, s, err)
	}
	return value, oneMinus, nil
}

// expRemainder returns (exp(-x) - 1 + x)/x, without cancellation near 0.
func expRemainder(x float64) float64 {
	if math.Abs(x) > 0.1 {
		return 1 + math.Expm1(-x)/x
	}
	var sum float64
	for k := 12.0; k >= 2; k-- {
		sum = x / k * (1 - sum)
	}
	return sum
}
