// Package check validates parameters and formats them, so that every solver
// words its errors and its String method alike.
//
// An error names the parameter as scripts spell it, its value and the range:
// "hurst is 1.2; it must lie in (0, 1)". Every check refuses NaN, and refuses
// an infinity unless a bound admits it.
package check

import (
	"fmt"
	"math"
	"strconv"
)

// First returns the first error that is not nil.
func First(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// That returns nil if ok, and otherwise "<name> is <v>; it must <rule>".
func That(ok bool, name string, v float64, rule string) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%s is %s; it must %s", name, precise(v), rule)
}

// Finite requires a finite number.
func Finite(name string, v float64) error {
	return That(math.Abs(v) <= math.MaxFloat64, name, v, "be a finite number")
}

// Positive requires 0 < v < +Inf.
func Positive(name string, v float64) error {
	return First(Finite(name, v), That(v > 0, name, v, "be positive"))
}

// NonNegative requires 0 ≤ v < +Inf.
func NonNegative(name string, v float64) error {
	return First(Finite(name, v), That(v >= 0, name, v, "not be negative"))
}

// Above requires lo < v < +Inf.
func Above(name string, v, lo float64) error {
	if err := Finite(name, v); err != nil || v > lo {
		return err
	}
	return That(false, name, v, "exceed "+precise(lo))
}

// AtLeast requires lo ≤ v < +Inf.
func AtLeast(name string, v, lo float64) error {
	if err := Finite(name, v); err != nil || v >= lo {
		return err
	}
	return That(false, name, v, "be at least "+precise(lo))
}

// Probability requires 0 ≤ v ≤ 1.
func Probability(name string, v float64) error { return Closed(name, v, 0, 1) }

// Open requires lo < v < hi.
func Open(name string, v, lo, hi float64) error {
	return interval(lo < v && v < hi, name, v, "(", lo, hi, ")")
}

// Closed requires lo ≤ v ≤ hi.
func Closed(name string, v, lo, hi float64) error {
	return interval(lo <= v && v <= hi, name, v, "[", lo, hi, "]")
}

// OpenClosed requires lo < v ≤ hi.
func OpenClosed(name string, v, lo, hi float64) error {
	return interval(lo < v && v <= hi, name, v, "(", lo, hi, "]")
}

// ClosedOpen requires lo ≤ v < hi.
func ClosedOpen(name string, v, lo, hi float64) error {
	return interval(lo <= v && v < hi, name, v, "[", lo, hi, ")")
}

func interval(ok bool, name string, v float64, left string, lo, hi float64, right string) error {
	if ok {
		return nil
	}
	return That(false, name, v, "lie in "+left+precise(lo)+", "+precise(hi)+right)
}

// Count requires an integer of at least lo.
func Count(name string, n, lo int) error {
	if n >= lo {
		return nil
	}
	return fmt.Errorf("%s is %d; it must be at least %d", name, n, lo)
}

// Each applies a check such as [Positive] to every element, and names the one
// that fails by its index.
func Each(name string, values []float64, rule func(name string, v float64) error) error {
	for i, v := range values {
		if rule(name, v) != nil {
			return rule(fmt.Sprintf("%s[%d]", name, i), v)
		}
	}
	return nil
}

// NotEmpty requires a list of length n to hold something.
func NotEmpty(name string, n int) error {
	if n > 0 {
		return nil
	}
	return fmt.Errorf("%s is empty; it must hold at least one value", name)
}

// Distribution requires probabilities that sum to 1. It allows for the rounding
// of values printed with six digits, so callers should normalise.
func Distribution(name string, p []float64) error {
	if err := First(NotEmpty(name, len(p)), Each(name, p, Probability)); err != nil {
		return err
	}
	var sum float64
	for _, v := range p {
		sum += v
	}
	return That(math.Abs(sum-1) <= 1e-5, "the sum of "+name, sum, "be 1")
}

// Square requires a finite matrix of n rows and n columns.
func Square(name string, rows [][]float64, n int) error {
	if len(rows) != n {
		return fmt.Errorf("%s has %d rows; it must have %d", name, len(rows), n)
	}
	for i, row := range rows {
		if len(row) != n {
			return fmt.Errorf("%s[%d] has %d values; it must have %d", name, i, len(row), n)
		}
		if err := Each(fmt.Sprintf("%s[%d]", name, i), row, Finite); err != nil {
			return err
		}
	}
	return nil
}

// precise keeps enough digits that a value just outside a range does not print
// as its bound.
func precise(v float64) string { return strconv.FormatFloat(v, 'g', 12, 64) }
