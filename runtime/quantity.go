package runtime

import (
	"fmt"
	"slices"
	"strings"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// takes reports whether the parameter accepts any of the kinds.
func (p *param) takes(kinds ...Kind) bool {
	return slices.ContainsFunc(p.kinds, func(kind Kind) bool { return slices.Contains(kinds, kind) })
}

// readQuantities replaces text such as "20 ms" by its number, in an argument or in
// its elements, and returns the text of each. A parameter that takes text keeps it.
func (e *Engine) readQuantities(p *param, o tengo.Object) (read tengo.Object, written []string, err error) {
	if e.quantity == nil || !p.takes(Number, Integer, Numbers) || p.takes(Text, Any) {
		return o, nil, nil
	}
	if isQuantity(o) && p.takes(Number, Integer) {
		text := o.(*tengo.String).Value
		read, err = e.readQuantity(p, text)
		return read, []string{text}, err
	}
	elements, _ := machine.Elements(o)
	if p.takes(List) || !slices.ContainsFunc(elements, isQuantity) {
		return o, nil, nil
	}
	numbers := slices.Clone(elements)
	written = make([]string, len(elements))
	for i, element := range elements {
		if !isQuantity(element) {
			continue
		}
		written[i] = element.(*tengo.String).Value
		if numbers[i], err = e.readQuantity(p, written[i]); err != nil {
			return nil, nil, err
		}
	}
	return &tengo.Array{Value: numbers}, written, nil
}

func (e *Engine) readQuantity(p *param, text string) (tengo.Object, error) {
	x, err := e.quantity(p.Param, text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name, err)
	}
	return &tengo.Float{Value: x}, nil
}

// isQuantity reports whether o is text that starts as a number does.
func isQuantity(o tengo.Object) bool {
	text, ok := o.(*tengo.String)
	return ok && strings.IndexAny(strings.TrimSpace(text.Value), "0123456789.+-") == 0
}
