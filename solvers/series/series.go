package series

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
)

// Series is the work that arrived in each of a run of equal slots. Functions
// that take one never change its values.
type Series struct {
	Values []float64
	// Dt is the length of a slot.
	Dt float64
	// Unit is "bytes" when the work is known to be in bytes, and empty otherwise.
	Unit string
	// Origin is the stamp at which the first slot starts, or the zero time when it is unknown.
	Origin time.Time
	// Reading tells how the series was read, or is nil if it came from no file.
	Reading *Reading
}

// Validate reports an empty series, a bad slot length or a value that is not finite.
func (s Series) Validate() error {
	if err := check.Positive("dt", s.Dt); err != nil {
		return err
	}
	if len(s.Values) == 0 {
		return errors.New("the series is empty")
	}
	return finite("value", s.Values)
}

// Duration returns the time that the series covers.
func (s Series) Duration() float64 { return float64(len(s.Values)) * s.Dt }

// Rate returns the mean work per unit of time, or 0 for an empty series.
func (s Series) Rate() float64 { return sample.Mean(s.Values) / s.Dt }

// measurable is Validate for statistics, which need least values and must be
// able to square them.
func (s Series) measurable(least int) error {
	if err := s.Validate(); err != nil {
		return err
	}
	if len(s.Values) < least {
		return fmt.Errorf("the series is too short: it has %d values and needs at least %d", len(s.Values), least)
	}
	if s.Dt < 1/largest || s.Dt > largest {
		return fmt.Errorf("dt is %g; it must lie in [%g, %g], so change the unit of time", s.Dt, 1/largest, largest)
	}
	size := 0.0
	for _, v := range s.Values {
		if math.Abs(v) > size {
			size = math.Abs(v)
		}
	}
	if size > largest || size > 0 && size < 1/largest {
		return fmt.Errorf("the largest value has size %g; it must lie in [%g, %g], so change the unit", size, 1/largest, largest)
	}
	return nil
}

// largest keeps fourth powers of values finite.
const largest = 1e60

// Varying is Validate for statistics that need at least least values, which are
// not all equal. Values that differ by rounding error alone count as equal.
func (s Series) Varying(least int) error {
	if err := s.measurable(least); err != nil {
		return err
	}
	if s.constant() {
		return fmt.Errorf("the series is constant: all %d values are %.6g, so it has no correlation to measure", len(s.Values), s.Values[0])
	}
	return nil
}

func (s Series) constant() bool {
	first := s.Values[0]
	return !slices.ContainsFunc(s.Values, func(v float64) bool { return math.Abs(v-first) > 0x1p-49*math.Abs(first) })
}

// Slots returns the whole number of slots nearest to a length of time, which
// errors call name. It must lie between one slot and the whole series.
func (s Series) Slots(name string, t float64) (int, error) {
	k := math.Round(t / s.Dt)
	if !(t >= s.Dt*(1-1e-9) && k <= float64(len(s.Values))) {
		return 0, fmt.Errorf("%s is %g; it must lie between one slot (%g) and the length of the series (%g)", name, t, s.Dt, s.Duration())
	}
	return int(k), nil
}

func finite(name string, x []float64) error {
	for i, v := range x {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return fmt.Errorf("the %s at index %d is %g; every %s must be finite", name, i, v, name)
		}
	}
	return nil
}
