package machine

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/stdlib"
)

// StandardNames lists Tengo's modules that are written in Go. Those that reach
// outside the script are listed only for system.
func StandardNames(system bool) []string {
	names := []string{"base64", "fmt", "hex", "json", "math", "rand", "text"}
	if system {
		names = append(names, "os", "times")
	}
	return names
}

// EnumSource is Tengo's one standard module that is written in Tengo.
func EnumSource() string { return stdlib.SourceModules["enum"] }

// Exit is the error of os.exit, which must not end a host's process.
type Exit int

func (e Exit) Error() string { return fmt.Sprintf("the script exited with status %d", int(e)) }

// Standard returns one of Tengo's modules, under the engine's guards.
func Standard(name string) *Record {
	members := map[string]tengo.Object{}
	for key, o := range stdlib.BuiltinModules[name] {
		members[key] = guard(name+"."+key, o)
	}
	replace := func(key string, least, most int, run func(*Thread, []tengo.Object) (tengo.Object, error)) {
		members[key] = NewBuiltin(name+"."+key, least, most, run)
	}
	switch name {
	case "rand":
		members = randModule()
	case "fmt":
		replace("print", 0, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
			return nil, t.printAll(args, t.textOrNothing, "", "")
		})
		replace("println", 0, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
			return nil, t.printAll(args, t.textOrNothing, "", "\n")
		})
		replace("sprintf", 1, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) { return t.keepText(t.format(args)) })
		replace("printf", 1, -1, printf)
	case "json":
		replace("encode", 1, 1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
			text, err := t.JSON(args[0])
			if err != nil {
				return nil, err
			}
			return t.Keep(&tengo.Bytes{Value: []byte(text)})
		})
	case "times":
		replace("sleep", 1, 1, sleep)
	case "os":
		replace("exit", 1, 1, func(_ *Thread, args []tengo.Object) (tengo.Object, error) {
			status, err := wholeArgument("the status", args[0])
			if err != nil {
				return nil, err
			}
			return nil, Exit(status)
		})
	}
	r := &Record{Module: name, Names: slices.Sorted(maps.Keys(members))}
	for _, key := range r.Names {
		r.Values = append(r.Values, members[key])
	}
	return r
}

func (t *Thread) textOrNothing(o tengo.Object) (string, error) {
	if o == tengo.UndefinedValue {
		return "", nil
	}
	return t.Text(o)
}

func printf(t *Thread, args []tengo.Object) (tengo.Object, error) {
	text, err := t.format(args)
	if err == nil {
		_, err = io.WriteString(t.Output, text)
	}
	return nil, err
}

func sleep(t *Thread, args []tengo.Object) (tengo.Object, error) {
	nanoseconds, ok := Number(args[0])
	if !ok {
		return nil, fmt.Errorf("the duration must be a number, not %s", Describe(args[0]))
	}
	select {
	case <-time.After(time.Duration(min(nanoseconds, 1<<62))):
		return nil, nil
	case <-t.Ctx.Done():
		return nil, t.Stopped()
	}
}

// guard wraps a function of Tengo's library: its arguments are measured, the
// most that it may allocate is reserved, and its result is booked.
func guard(name string, o tengo.Object) tengo.Object {
	fn, ok := o.(*tengo.UserFunction)
	if !ok {
		return o
	}
	return NewBuiltin(name, 0, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		for i, arg := range args {
			args[i] = plainArray(arg)
			if x, ok := Number(arg); ok && !plainNumber(arg) {
				args[i] = &tengo.Float{Value: x}
			}
		}
		size, err := t.Measure(args...)
		if err == nil {
			err = t.Memory.Reserve(4 * size) // quoting may write four bytes for one
		}
		if err == nil {
			err = t.reserveFor(name, args)
		}
		if err != nil {
			return nil, err
		}
		back := t.Away()
		result, err := fn.Value(args...)
		back()
		if err != nil || result == nil || plainNumber(result) {
			return result, err
		}
		if pattern, ok := result.(*tengo.ImmutableMap); ok && name == "text.re_compile" {
			if err := t.charge(pattern, patternBytes(args[0])); err != nil {
				return nil, err
			}
		}
		return t.adopt(name, result)
	})
}

// adopt books a result of Tengo's library, and guards the methods of an object
// such as a regular expression or a file.
func (t *Thread) adopt(name string, o tengo.Object) (tengo.Object, error) {
	if object, ok := o.(*tengo.ImmutableMap); ok {
		for key, method := range object.Value {
			object.Value[key] = guard(name+"."+key, method)
		}
	}
	if s, ok := o.(*tengo.String); ok {
		s.Value = strings.Clone(s.Value) // or a short part would keep a long text, unbooked
	}
	inside := children(o)
	if inside != nil {
		for child := range inside {
			if _, err := t.adopt(name, child); err != nil {
				return nil, err
			}
		}
	}
	return t.Keep(o)
}
