package series

import (
	"errors"
	"fmt"
	"math"
)

// Series is the work that arrived in each of a run of equal slots. Functions
// that take one never change its values.
type Series struct {
	Values []float64
	// Dt is the length of a slot.
	Dt float64
	// Unit is "bytes" when the work is known to be in bytes, and empty otherwise.
	Unit string
}

// Validate reports an empty series, a bad slot length or a value that is not finite.
func (s Series) Validate() error {
	if err := positive("dt", s.Dt); err != nil {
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
func (s Series) Rate() float64 { return mean(s.Values) / s.Dt }

// mean sums deviations from the first value, which is exact for a constant
// series and keeps the digits of one with a large offset.
func mean(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	sum := 0.0
	for _, v := range x {
		sum += v - x[0]
	}
	return x[0] + sum/float64(len(x))
}

func positive(name string, v float64) error {
	if !(v > 0) || math.IsInf(v, 0) {
		return fmt.Errorf("%s is %g; it must be positive and finite", name, v)
	}
	return nil
}

func finite(name string, x []float64) error {
	for i, v := range x {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return fmt.Errorf("the %s at index %d is %g; every %s must be finite", name, i, v, name)
		}
	}
	return nil
}
