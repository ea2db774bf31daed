package series

import (
	"fmt"
	"math"
)

// Estimate is a measured number with its standard error and a confidence
// interval from Lo to Hi. Where theory gives no interval, StdErr and Hi are
// +Inf and Lo is -Inf.
type Estimate struct {
	Value, Lo, Hi, StdErr float64
}

// z95 is the 97.5% point of the standard normal law.
const z95 = 1.959963984540054

// NormalEstimate returns value with the 95% interval of a normal error. A
// stderr of +Inf gives an estimate without an interval.
func NormalEstimate(value, stderr float64) Estimate {
	return Estimate{Value: value, Lo: value - z95*stderr, Hi: value + z95*stderr, StdErr: stderr}
}

// HasInterval reports whether the interval says anything.
func (e Estimate) HasInterval() bool { return !math.IsInf(e.Lo, 0) || !math.IsInf(e.Hi, 0) }

// Covers reports whether v lies in the interval.
func (e Estimate) Covers(v float64) bool { return e.Lo <= v && v <= e.Hi }

// String returns the value and, if there is one, its interval.
func (e Estimate) String() string {
	if !e.HasInterval() {
		return fmt.Sprintf("%.6g", e.Value)
	}
	return fmt.Sprintf("%.6g [%.6g, %.6g]", e.Value, e.Lo, e.Hi)
}
