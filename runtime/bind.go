package runtime

import (
	"fmt"
	"slices"
	"strings"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// argument is the checked value of one parameter.
type argument struct {
	value any
	given bool
	// written holds the text of each number that was given with a unit.
	written []string
	// unboxed tells that number stands in for value, which saves an allocation.
	unboxed bool
	number  float64
}

// bind checks and converts the arguments of a call.
func (c *Call) bind(args []tengo.Object) error {
	params := c.fn.params
	if err := c.fn.checkCount(len(args)); err != nil {
		return err
	}
	for i, p := range params {
		var err error
		switch {
		case p.Variadic:
			err = c.bindRest(p, args[min(i, len(args)):])
		case i < len(args):
			err = c.bindOne(p, args[i])
		default:
			err = c.bindOne(p, tengo.UndefinedValue)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *function) checkCount(n int) error {
	most := len(f.params)
	if n > most && (most == 0 || !f.params[most-1].Variadic) {
		return fmt.Errorf("too many arguments; the call is %s", f.signature())
	}
	return nil
}

func (c *Call) bindRest(p *param, args []tengo.Object) error {
	rest := make([]any, len(args))
	for i, o := range args {
		o, _, err := c.engine.readQuantities(p, o)
		if err != nil {
			return err
		}
		if rest[i], err = c.convert(p, o); err != nil {
			return err
		}
	}
	c.args[p.slot] = argument{value: rest, given: len(rest) > 0}
	return nil
}

func (c *Call) bindOne(p *param, o tengo.Object) (err error) {
	arg := &c.args[p.slot]
	arg.given = o != tengo.UndefinedValue
	switch {
	case !arg.given && p.required():
		return fmt.Errorf("%s is missing; the call is %s", p.Name, c.fn.signature())
	case p.Keys != nil && p.takesAsMap(o):
		return c.bindKeys(p, o)
	}
	for _, key := range p.keys {
		c.args[key.slot].value = key.Default
	}
	if !arg.given {
		arg.value = p.Default
		return nil
	}
	if o, arg.written, err = c.engine.readQuantities(p, o); err != nil {
		return err
	}
	if p.takesOneNumber() && !p.Single {
		values, isList := numbersOf(o)
		if isList {
			return c.addList(argumentList{param: p, values: values, written: arg.written})
		}
	}
	arg.value, err = c.convert(p, o)
	return err
}

// takesAsMap reports whether an argument is meant as the parameter's options.
func (p *param) takesAsMap(o tengo.Object) bool {
	if o == tengo.UndefinedValue {
		return !p.Optional
	}
	_, _, isMap := machine.Entries(o)
	return isMap || len(p.kinds) == 1
}

func (c *Call) bindKeys(p *param, o tengo.Object) error {
	names, values, ok := machine.Entries(o)
	if !ok && o != tengo.UndefinedValue {
		return fmt.Errorf("%s must be a map, not %s; the call is %s", p.Name, machine.Describe(o), c.fn.signature())
	}
	for _, name := range names {
		if _, err := p.key(name); err != nil {
			return err
		}
	}
	for _, key := range p.keys {
		value := tengo.UndefinedValue
		i := slices.Index(names, key.Name)
		if i >= 0 {
			value = values[i]
		}
		if err := c.bindOne(key, value); err != nil {
			return err
		}
	}
	return nil
}

// convert returns an argument as the first of the parameter's kinds that takes
// it. A value that is of a listed type stays as it is.
func (c *Call) convert(p *param, o tengo.Object) (any, error) {
	if v, ok := o.(*value); ok && slices.Contains(p.kinds, Kind(v.kind.Name)) {
		return v.v, nil
	}
	for _, kind := range p.kinds {
		if v, ok, err := c.convertTo(p, kind, o); ok || err != nil {
			return v, err
		}
	}
	return nil, fmt.Errorf("%s must be %s, not %s", p.Name, p.kindText(), describeArgument(o))
}

// describeArgument points at the element that keeps an array from being numbers.
func describeArgument(o tengo.Object) string {
	elements, _ := machine.Elements(o)
	for _, e := range elements {
		if _, ok := machine.Number(e); !ok {
			return "an array that holds " + machine.Describe(e)
		}
	}
	return machine.Describe(o)
}

func (c *Call) convertTo(p *param, kind Kind, o tengo.Object) (v any, ok bool, err error) {
	switch kind {
	case Number, Integer:
		return convertNumber(p, kind, o)
	case Text:
		if s, ok := o.(*tengo.String); ok {
			return s.Value, true, p.checkChoice(s.Value)
		}
		return nil, false, nil
	case Bool:
		return o == tengo.TrueValue, o == tengo.TrueValue || o == tengo.FalseValue, nil
	case Numbers:
		xs, ok := numbersOf(o)
		return xs, ok, p.checkAll(p.Name, xs)
	case Matrix:
		return c.convertMatrix(p, o)
	case Callable:
		return &Function{bridge: c.bridge, object: o, caller: c}, o.CanCall(), nil
	case List:
		return c.listOf(o)
	case Map:
		return c.recordOf(o)
	}
	if v, err = c.toGo(o); err != nil || kind == Any {
		return v, true, err
	}
	t := c.engine.typeNamed(string(kind))
	if t != nil && t.From != nil {
		if xs, isNumbers := numbersOf(o); isNumbers && Is[[]any](v) {
			if converted, ok := t.From(xs); ok {
				return converted, true, p.checkAll(p.Name, xs)
			}
		}
		v, ok = t.From(v)
	}
	return v, ok, nil
}

func convertNumber(p *param, kind Kind, o tengo.Object) (any, bool, error) {
	x, ok := machine.Number(o)
	if !ok {
		return nil, false, nil
	}
	i, isInt := o.(*tengo.Int)
	if isInt && kind == Integer {
		return int(i.Value), true, p.check(p.Name, x)
	}
	as := *p
	as.kinds = []Kind{kind}
	v, err := as.number(x)
	return v, true, err
}

func (c *Call) convertMatrix(p *param, o tengo.Object) (any, bool, error) {
	rows, ok := machine.Elements(o)
	if !ok {
		return nil, false, nil
	}
	matrix := make([][]float64, len(rows))
	for i, row := range rows {
		name := fmt.Sprintf("%s[%d]", p.Name, i)
		if matrix[i], ok = numbersOf(row); !ok {
			if len(p.kinds) > 1 {
				return nil, false, nil
			}
			return nil, true, fmt.Errorf("%s must be a row of numbers, not %s", name, describeArgument(row))
		}
		if len(matrix[i]) != len(matrix[0]) {
			return nil, true, fmt.Errorf("%s has %d numbers, but the first row has %d", name, len(matrix[i]), len(matrix[0]))
		}
		if err := c.Reserve(8 * int64(len(rows)) * int64(len(matrix[0]))); err != nil {
			return nil, true, err
		}
		if err := p.checkAll(name, matrix[i]); err != nil {
			return nil, true, err
		}
	}
	return matrix, true, nil
}

func (c *Call) listOf(o tengo.Object) (any, bool, error) {
	if _, ok := machine.Elements(o); ok {
		v, err := c.toGo(o)
		return v, true, err
	}
	v, ok := o.(*value)
	if !ok || v.kind.At == nil {
		return nil, false, nil
	}
	n, _ := v.Len()
	if err := c.Reserve(32 * int64(n)); err != nil {
		return nil, true, err
	}
	list := make([]any, n)
	for i := range list {
		list[i] = v.kind.At(v.v, i)
	}
	return list, true, nil
}

func (c *Call) recordOf(o tengo.Object) (any, bool, error) {
	names, values, ok := machine.Entries(o)
	if !ok {
		return nil, false, nil
	}
	v, err := c.toGo(&machine.Record{Names: names, Values: values})
	return v, true, err
}

// numbersOf returns an array of numbers, or a value that serves as one.
func numbersOf(o tengo.Object) ([]float64, bool) {
	if v, ok := o.(*value); ok && v.kind.Numbers != nil {
		return v.kind.Numbers(v.v), true
	}
	elements, ok := machine.Elements(o)
	if !ok {
		return nil, false
	}
	xs := make([]float64, len(elements))
	for i, e := range elements {
		if xs[i], ok = machine.Number(e); !ok {
			return nil, false
		}
	}
	return xs, true
}

var kindTexts = map[Kind]string{
	Integer: "a whole number", Text: "text", Bool: "true or false", Numbers: "a list of numbers", Any: "any value",
	Nothing: "nothing",
}

// kindText words what the parameter accepts, as in "a source or a series".
func (p Param) kindText() string {
	var texts []string
	for kind := range strings.SplitSeq(string(p.kind()), "|") {
		text, ok := kindTexts[Kind(kind)]
		if !ok {
			text = machine.Article(kind)
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, " or ")
}
