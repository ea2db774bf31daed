package runtime

import (
	"fmt"
	"math"
	"strings"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// argumentList is a list that was given in place of one number.
type argumentList struct {
	param   *param
	values  []float64
	written []string // nil unless an element had a unit
}

func (c *Call) addList(list argumentList) error {
	c.lists = append(c.lists, list)
	first := c.lists[0]
	if len(list.values) != len(first.values) {
		return fmt.Errorf("lists go element by element, so they must be of one length, but %s has %d and %s has %d",
			first.param.Name, len(first.values), list.param.Name, len(list.values))
	}
	return nil
}

// forEach runs the function for each element of the arguments that are lists.
func (c *Call) forEach() (any, error) {
	n := len(c.lists[0].values)
	if err := c.Reserve(64 * int64(n)); err != nil {
		return nil, err
	}
	results := make([]any, n)
	var held int64 // the meter sees the results only once they are script values
	for i := range results {
		if err := c.selectElement(i); err != nil {
			return nil, err
		}
		result, err := c.once()
		x, isFloat := result.(float64)
		switch {
		case err != nil, result == nil:
		case !isFloat:
			held += c.engine.bytesOf(result)
			err = c.Reserve(held)
		case math.IsNaN(x):
			err = errNaN
		}
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", c.describeElement(i), err)
		}
		results[i] = result
	}
	return c.gather(results)
}

// selectElement makes element i of each list the value of its parameter.
func (c *Call) selectElement(i int) error {
	if err := c.thread.Stopped(); err != nil {
		return err
	}
	for _, list := range c.lists {
		number, err := list.param.number(list.values[i])
		if err != nil {
			return err
		}
		arg := &c.args[list.param.slot]
		arg.value = number
		if list.written != nil {
			arg.written = list.written[i : i+1]
		}
	}
	return nil
}

func (c *Call) describeElement(i int) string {
	parts := make([]string, len(c.lists))
	for j, list := range c.lists {
		parts[j] = list.param.Name + " = " + machine.FormatFloat(list.values[i], -1)
	}
	return strings.Join(parts, ", ")
}

func (c *Call) gather(results []any) (any, error) {
	if c.engine.gather == nil {
		return results, nil
	}
	names := make([]string, len(c.lists))
	values := make([][]float64, len(c.lists))
	for j, list := range c.lists {
		names[j], values[j] = list.param.Name, list.values
	}
	return c.engine.gather(names, values, results)
}

// Shared returns what create gave for this call. The runs of a function for the
// elements of a list are one call, so they can share work through it.
func Shared[T any](c *Call, create func() T) T {
	shared, ok := c.shared.(T)
	if !ok {
		shared = create()
		if len(c.lists) > 0 {
			c.shared = shared
		}
	}
	return shared
}
