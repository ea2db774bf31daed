package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
)

// shortfall returns a function that is negative below the wanted quantile and
// not negative from there on. It compares the smaller tail, in logarithms.
func shortfall(d Dist, tail float64, upper bool) func(x float64) float64 {
	if tail > 0.5 {
		tail, upper = 1-tail, !upper
	}
	if upper {
		return func(x float64) float64 { return -logs.Ratio(d.CCDF(x), tail) }
	}
	return func(x float64) float64 { return logs.Ratio(d.CDF(x), tail) }
}

// atEnd returns the quantile if tail is not strictly between 0 and 1.
func atEnd(d Dist, tail float64, upper bool) (x float64, ok bool) {
	lo, hi := d.Support()
	switch {
	case tail > 0 && tail < 1:
		return 0, false
	case math.IsNaN(unit(tail)):
		return nan, true
	case (tail == 0) == upper:
		return hi, true
	}
	return lo, true
}

// invertSmooth finds a quantile of a law with a positive density, whose support
// has no end but origin or infinity. Its distance from origin is about spread.
func invertSmooth(d Dist, tail float64, upper bool, origin, spread float64) float64 {
	if x, ok := atEnd(d, tail, upper); ok {
		return x
	}
	f := shortfall(d, tail, upper)
	side := -math.Copysign(1, f(origin))
	distance, err := numeric.RootPositive(func(t float64) float64 { return f(origin + side*t) }, spread)
	switch {
	case err == nil:
		return origin + side*distance
	case side*f(origin+side*spread) < 0:
		return side * inf
	}
	return origin
}

// stepSlack is the relative rounding forgiven where a probability equals a step
// of a discrete CDF, so that the quantile does not slip to the next atom.
const stepSlack = 2e-15

// discreteSlack is stepSlack for a [shortfall], where the complement of a tail
// near 1 carries the rounding of that tail.
func discreteSlack(tail float64) float64 { return max(stepSlack, 1e-16/(1-tail)) }

// invertSteps finds a quantile of any law, atoms and gaps included, by
// bisection over the float64 values in their order.
func invertSteps(d Dist, tail float64, upper bool) float64 {
	if x, ok := atEnd(d, tail, upper); ok {
		return x
	}
	f := shortfall(d, tail, upper)
	slack := indicator(IsDiscrete(d)) * discreteSlack(tail)
	lo, hi := d.Support()
	below, above := rank(lo)-1, rank(hi)
	for below+1 < above {
		mid := below + (above-below)/2
		if f(unrank(mid)) >= -slack {
			above = mid
		} else {
			below = mid
		}
	}
	return unrank(above)
}

// rank numbers the float64 values in rising order.
func rank(x float64) uint64 {
	if x < 0 {
		return 1<<63 - math.Float64bits(-x)
	}
	return 1<<63 + math.Float64bits(math.Abs(x))
}

func unrank(r uint64) float64 {
	if r < 1<<63 {
		return -math.Float64frombits(1<<63 - r)
	}
	return math.Float64frombits(r - 1<<63)
}
