package traffic

import (
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
)

// DefaultDt is the slot length to use when none is given: the source's own, or
// else 1.
func DefaultDt(s Source) float64 {
	slot := s.Slot()
	if slot > 0 {
		return slot
	}
	return 1
}

// checkGrid validates the arguments of [Source.Sampler].
func checkGrid(n int, dt float64) error {
	if n < 1 {
		return fmt.Errorf("n is %d; it must be at least 1", n)
	}
	return check.Positive("dt", dt)
}

// slotsPer returns how many of a model's own slots make one of length dt.
func slotsPer(slot, dt float64) (int, error) {
	k := math.Round(dt / slot)
	if !(k >= 1 && k <= 1<<40 && math.Abs(dt/slot-k) <= 1e-9*k) {
		return 0, fmt.Errorf("dt is %g; it must be a whole multiple of the source's own slot, %g", dt, slot)
	}
	return int(k), nil
}

// slottedVariance extends a variance-time curve v, known at whole numbers of
// slots, to any t, for an interval that starts on a slot boundary and work that
// is spread evenly over its slot.
func slottedVariance(t, slot float64, v func(slots float64) float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil {
		return 0, err
	}
	x := t / slot
	k := math.Round(x)
	if math.Abs(x-k) <= 1e-12*k {
		return v(k), nil
	}
	k, f := math.Modf(x)
	return (1-f)*v(k) + f*v(k+1) - f*(1-f)*v(1), nil
}
