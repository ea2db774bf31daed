package machine

import (
	"fmt"
	"io"
	"math"
	"strings"
	"sync"

	"github.com/d5/tengo/v2"
)

// Builtins returns the functions that need no import: print, and Tengo's own,
// replaced wherever they could overrun a limit or do not know our values.
var Builtins = sync.OnceValue(func() map[string]tengo.Object {
	all := map[string]tengo.Object{}
	add := func(name string, least, most int, run func(*Thread, []tengo.Object) (tengo.Object, error)) {
		all[name] = NewBuiltin(name, least, most, run)
	}
	for _, fn := range tengo.GetAllBuiltinFunctions() {
		add(fn.Name, 0, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) { return t.convert(fn, args) })
	}
	add("len", 1, 1, length)
	add("copy", 1, 1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		if err := t.Fit(args[0]); err != nil {
			return nil, err
		}
		return t.deepCopy(args[0])
	})
	add("append", 1, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		if !isArray(args[0]) {
			return nil, fmt.Errorf("the first argument must be an array, not %s", Describe(args[0]))
		}
		return t.appended(args[0], args[1:])
	})
	add("delete", 2, 2, (*Thread).deleteKey)
	add("splice", 1, -1, (*Thread).splice)
	add("range", 2, 3, (*Thread).span)
	add("string", 1, 2, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		if args[0] == tengo.UndefinedValue {
			return args[len(args)-1], nil
		}
		return t.keepText(t.Text(args[0]))
	})
	add("format", 1, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) { return t.keepText(t.format(args)) })
	add("bool", 1, 1, func(t *Thread, args []tengo.Object) (tengo.Object, error) { return Bool(t.truth(args[0])), nil })
	add("is_iterable", 1, 1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		_, err := t.iterable(args[0])
		return Bool(err == nil), nil
	})
	// Tengo's enum, like users' code, asks these before it iterates, and gives
	// undefined for anything else.
	add("is_immutable_map", 1, 1, func(_ *Thread, args []tengo.Object) (tengo.Object, error) {
		_, isRecord := args[0].(*Record)
		_, isMap := args[0].(*tengo.ImmutableMap)
		return Bool(isRecord || isMap), nil
	})
	add("is_immutable_array", 1, 1, func(_ *Thread, args []tengo.Object) (tengo.Object, error) {
		_, is := args[0].(*tengo.ImmutableArray)
		if v, ok := args[0].(Value); ok {
			_, is = v.Len()
		}
		return Bool(is), nil
	})
	add("is_int", 1, 1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		_, isInt := args[0].(*tengo.Int)
		_, whole := Whole(args[0])
		return Bool(isInt || whole && t.Floats), nil // a formula's index is a whole float
	})
	add("print", 0, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		return nil, t.printAll(args, t.Show, " ", "\n")
	})
	return all
})

func (t *Thread) keepText(text string, err error) (tengo.Object, error) {
	if err != nil {
		return nil, err
	}
	return t.Keep(&tengo.String{Value: text})
}

// convert calls one of Tengo's conversions or type tests.
func (t *Thread) convert(fn *tengo.BuiltinFunction, args []tengo.Object) (tengo.Object, error) {
	if len(args) == 0 {
		return fn.Value()
	}
	args[0] = plainArray(args[0])
	x, isNumber := Number(args[0])
	switch {
	case isNumber && (fn.Name == "int" || fn.Name == "float") && !plainNumber(args[0]):
		args[0] = &tengo.Float{Value: x}
	case isNumber && t.Floats && (fn.Name == "bytes" || fn.Name == "char" || fn.Name == "time"):
		args[0] = &tengo.Int{Value: int64(x)}
	}
	_, isFloat := args[0].(*tengo.Float)
	if isFloat && fn.Name == "int" && !(math.Abs(x) < 1<<63) {
		if len(args) == 2 {
			return args[1], nil
		}
		return nil, fmt.Errorf("%s does not fit in an int", Describe(args[0]))
	}
	if fn.Name != "bytes" {
		return fn.Value(args...)
	}
	if x < 0 {
		return nil, fmt.Errorf("the size is %s; it must be at least 0", Describe(args[0]))
	}
	if err := t.Memory.Reserve(x + float64(shallowSize(args[0]))); err != nil {
		return nil, err
	}
	result, err := fn.Value(args...)
	if err != nil {
		return nil, err
	}
	return t.Keep(result)
}

func length(_ *Thread, args []tengo.Object) (tengo.Object, error) {
	n, ok := sequenceLen(args[0])
	m, isMap := fields(args[0])
	if isMap {
		n, ok = len(m), true
	}
	if !ok {
		return nil, fmt.Errorf("%s has no length", Describe(args[0]))
	}
	return &tengo.Int{Value: int64(n)}, nil
}

// span is Tengo's range, counted first: Tengo's never ends if a step overflows.
func (t *Thread) span(args []tengo.Object) (tengo.Object, error) {
	v := [3]int64{2: 1}
	for i, o := range args {
		var ok bool
		if v[i], ok = Whole(o); !ok {
			return nil, fmt.Errorf("%s is %s; it must be a whole number", [...]string{"start", "stop", "step"}[i], Describe(o))
		}
	}
	start, stop, step := v[0], v[1], v[2]
	if step <= 0 {
		return nil, tengo.ErrInvalidRangeStep
	}
	distance := uint64(max(start, stop)) - uint64(min(start, stop))
	n := distance/uint64(step) + min(distance%uint64(step), 1)
	if err := t.Memory.Reserve(float64(n) * elementBytes); err != nil {
		return nil, err
	}
	if stop < start {
		step = -step
	}
	elements := make([]tengo.Object, n)
	for i := range elements {
		if i%(1<<16) == 0 && t.Stopped() != nil {
			return nil, t.Stopped()
		}
		elements[i] = &tengo.Int{Value: start + int64(i)*step}
	}
	return t.Keep(&tengo.Array{Value: elements})
}

// printAll writes its arguments in one piece, so that runs do not interleave
// within a line.
func (t *Thread) printAll(args []tengo.Object, text func(tengo.Object) (string, error), between, end string) error {
	parts, total := make([]string, len(args)), 0
	for i, o := range args {
		var err error
		if parts[i], err = text(o); err != nil {
			return err
		}
		total += len(parts[i])
		if err := t.Memory.Reserve(float64(total)); err != nil {
			return err
		}
	}
	_, err := io.WriteString(t.Output, strings.Join(parts, between)+end)
	return err
}
