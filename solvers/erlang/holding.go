package erlang

import (
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
)

// MovePeakedness converts a peakedness that was found with holding times of one
// law into that for another law of the same mean. Only the laws' shapes count:
// z - 1 is in proportion to ∫ P(X > x)² dx / E[X]. That is exact in the limit of
// holding times much longer than the memory of the traffic.
func MovePeakedness(peakedness float64, from, to dist.Dist) (float64, error) {
	err := check.First(check.NonNegative("peakedness", peakedness), dist.CheckDuration("from", from), dist.CheckDuration("to", to))
	if err != nil {
		return 0, err
	}
	before, errBefore := overlap(from)
	after, errAfter := overlap(to)
	if err := check.First(errBefore, errAfter); err != nil {
		return 0, err
	}
	if peakedness < (1-before)*(1-slack) {
		return 0, fmt.Errorf("peakedness is %v; with holding times %v even evenly spaced calls have %.6g", peakedness, from, 1-before)
	}
	return max(1+after/before*(peakedness-1), 0), nil
}

// overlap returns ∫ P(X > x)² dx / E[X], the mean of the lesser of two holding
// times over the mean of one.
func overlap(d dist.Dist) (float64, error) {
	lesser, err := dist.Expect(d, func(x float64) float64 { return dist.Limited(d, x) })
	return lesser / d.Mean(), err
}
