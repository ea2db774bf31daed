package series

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/sample"
)

// Stationarity holds what [Examine] found. A field is nil if it was not found.
type Stationarity struct {
	Trend *Trend
	Shift *Shift
	Cycle *Cycle
}

// Trend is a steady change of the mean.
type Trend struct {
	// Rise is the change in work per slot from the first slot to the last.
	Rise float64
}

// Shift is a sudden, lasting change of the mean.
type Shift struct {
	// Slot is the first at the new level.
	Slot int
	// Size is the change in work per slot.
	Size float64
}

// Cycle is a pattern that repeats.
type Cycle struct {
	// Period is in slots, and need not be whole.
	Period float64
	// Share is the part of the variance that a sine wave of that period explains.
	Share float64
}

// Stationary reports whether nothing was found.
func (r Stationarity) Stationary() bool { return r == Stationarity{} }

// Findings describes each thing found in s in a few words, such as "a cycle of
// period 12 that holds 71% of the variance".
func (r Stationarity) Findings(s Series) []string {
	var found []string
	if r.Cycle != nil {
		found = append(found, fmt.Sprintf("%s that holds %.3g%% of the variance", cycleName(r.Cycle.Period*s.Dt), 100*r.Cycle.Share))
	}
	if r.Trend != nil {
		found = append(found, fmt.Sprintf("a trend of %+.3g a slot from start to end", r.Trend.Rise))
	}
	if r.Shift != nil {
		found = append(found, fmt.Sprintf("a level shift of %+.3g a slot at time %.6g", r.Shift.Size, float64(r.Shift.Slot)*s.Dt))
	}
	return found
}

// MinLength is the least number of values in which [Examine] can tell a change
// from dependence.
const MinLength = 64

// Examine looks for a trend, a level shift and a cycle.
//
// Long-range dependent traffic wanders, and tests that assume independence take
// its wandering for all three. Here each must explain the series better than any
// fractional Gaussian noise or first-order autoregression does. The tests are
// set so that together they flag about 1% of such series. A series that passes
// may still hold a change that is small beside its wandering.
func Examine(ctx context.Context, s Series) (Stationarity, error) {
	if err := s.measurable(MinLength); err != nil || s.constant() {
		return Stationarity{}, err
	}
	x := s.Values
	var r Stationarity
	cycles, err := spectralPeak(ctx, x)
	if err != nil {
		return r, err
	}
	if cycles > 0 {
		r.Cycle, err = refineCycle(ctx, s, cycles)
		if err != nil {
			return r, err
		}
		x, err = withoutCycle(ctx, x, r.Cycle.Period)
		if err != nil {
			return r, err
		}
	}
	size := (len(x) + slowBlocks - 1) / slowBlocks
	blocks := sample.BlockMeans(x, size)
	// Rounding leaves a trace of a perfect pattern, which is nothing to report.
	slow := findSlow(blocks, 1e-18*sample.Variance(s.Values))
	scale := float64(len(x)) / float64(size) // the length of the series in blocks
	if slow.trend {
		r.Trend = &Trend{Rise: slow.slope * (scale - 1/float64(size))}
	}
	if slow.step > 0 {
		r.Shift = &Shift{Slot: placeShift(x, slow.step*size, size, slow.jump), Size: slow.jump}
	}
	if slow.frequency > 0 {
		cycle, err := refineCycle(ctx, s, slow.frequency*scale)
		if err != nil {
			return r, err
		}
		// A weak fast line may be no more than a harmonic of the slow cycle.
		if r.Cycle == nil || cycle.Share > r.Cycle.Share {
			r.Cycle = cycle
		}
	}
	return r, nil
}

// placeShift returns the slot within reach of near at which a jump of the
// given size fits x best, by the cumulative sum of Page (1954).
func placeShift(x []float64, near, reach int, jump float64) int {
	lo, hi := max(near-2*reach, 0), min(near+2*reach, len(x))
	middle := (sample.Mean(x[lo:near]) + sample.Mean(x[near:hi])) / 2
	best, least := near, math.Inf(1)
	sum := 0.0
	for i := lo; i < hi-1; i++ {
		sum += (x[i] - middle) * jump
		if sum < least {
			best, least = i+1, sum
		}
	}
	return best
}
