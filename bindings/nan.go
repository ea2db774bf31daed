package bindings

import (
	"fmt"
	"math"
)

// explainNaN returns the value of a model's method at one argument. For an
// argument within its range, a NaN means that a step overflowed or that
// infinities of both signs met.
func explainNaN(model fmt.Stringer, name string, at, value float64) (any, error) {
	if math.IsNaN(value) {
		return nil, fmt.Errorf("%s is %g, where %v has no result within the range of floating-point numbers", name, at, model)
	}
	return value, nil
}
