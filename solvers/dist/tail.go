package dist

import "math"

// TailIndex returns the a for which P(X > x) falls like x^-a, and +Inf if the
// tail falls faster than any power. Moments of order a and above are infinite.
//
// A law declares its index with a method TailIndex() float64. The tail of a law
// without one is never taken to be light: it is measured, from the furthest
// quantiles that the law can give.
func TailIndex(d Dist) float64 {
	if t, ok := d.(interface{ TailIndex() float64 }); ok {
		return t.TailIndex()
	}
	if _, hi := d.Support(); hi < inf {
		return inf
	}
	index := measuredIndex(d)
	switch {
	case index > 1 && d.Mean() == inf:
		return 1
	case index > 2 && d.Variance() == inf:
		return 2
	}
	return index
}

// measuredIndex is the slope of the far tail on logarithmic axes. That of a power
// settles, while that of a lognormal law grows by 41% from one probe to the next,
// and that of any lighter law by more.
func measuredIndex(d Dist) float64 {
	before, last := farSlopes(d, math.Log)
	switch {
	case last == 0:
		return 2 // nothing could be measured: the heaviest tail that a finite variance allows
	case before > 0 && last > 1.2*before:
		return inf
	}
	// Rounding keeps an index of exactly 1 or 2 on its side of those limits.
	return math.Round(last*1e6) / 1e6
}

// decaysExponentially reports whether d has an exponential moment: whether its
// hazard rate has stopped falling in the far tail.
func decaysExponentially(d Dist) bool {
	if _, hi := d.Support(); hi < inf {
		return true
	}
	before, last := farSlopes(d, func(x float64) float64 { return x })
	return before > 0 && last > 0.99*before
}

// farSlopes probes the tail at probabilities that are each the square of the one
// before, down to 1e-240 or until the law's quantiles and CCDF disagree. It returns
// the last two slopes of -log CCDF against axis(x - median), or 0 for one it lacks.
func farSlopes(d Dist, axis func(float64) float64) (before, last float64) {
	median := d.Quantile(0.5)
	position, logTail := nan, nan
	for digits := 1.875; digits <= 240; digits *= 2 {
		q := math.Pow(10, -digits)
		x := d.UpperQuantile(q)
		tail := d.CCDF(x)
		if !(x < inf && tail > 0 && tail <= 2*q) {
			break
		}
		nextPosition, nextLogTail := axis(x-median), math.Log(tail)
		slope := (logTail - nextLogTail) / (nextPosition - position)
		if slope > 0 && slope < inf {
			before, last = last, slope
		}
		position, logTail = nextPosition, nextLogTail
	}
	return before, last
}

// upperQuantiles returns d.UpperQuantile, or a stand-in for a caller's law that has
// written it as Quantile(1-q), which is infinite from q = 1e-16 on. The stand-in inverts
// the CCDF. If that is 1 - CDF in turn, the far tail goes on as the power of [TailIndex].
func upperQuantiles(d Dist) func(q float64) float64 {
	if d.UpperQuantile(1e-17) != inf || !(d.UpperQuantile(1e-15) < 1e250) {
		return d.UpperQuantile
	}
	if d.CCDF(invertSteps(d, 1e-20, true)) > 0 {
		return func(q float64) float64 {
			if q > 1e-3 {
				return d.UpperQuantile(q)
			}
			return invertSteps(d, q, true)
		}
	}
	const last = 0x1p-30 // 1 - last is exact
	edge, index := d.UpperQuantile(last), TailIndex(d)
	return func(q float64) float64 {
		if q > last {
			return d.UpperQuantile(q)
		}
		return edge * math.Pow(last/q, 1/index)
	}
}
