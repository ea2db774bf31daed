package runtime

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// Call is one call of a declared function: its checked arguments, and the run
// that it is part of. It is valid until the function returns.
//
// Arguments are read by the name of their [Param]. One that was left out reads
// as its default, or else as the zero value. A name that was not declared panics,
// which the script sees as an error.
type Call struct {
	bridge
	fn         *function
	args       []argument
	lists      []argumentList // the arguments that are lists in place of a number
	shared     any            // among the elements of those lists
	calledBack bool
	direct     *direct // set in place of the thread, if a formula's closures made the call
}

// running returns the call's thread.
func (c *Call) running() *machine.Thread {
	if c.direct != nil {
		return c.direct.start()
	}
	return c.thread
}

func (c *Call) run() *run { return bridge{thread: c.running()}.run() }

func (c *Call) argument(name string) *argument {
	slot := c.fn.slot(name)
	if slot < 0 {
		panic(fmt.Sprintf("%s declares no parameter %q", c.fn.name, name))
	}
	return &c.args[slot]
}

// Has reports whether the script gave the argument.
func (c *Call) Has(name string) bool { return c.argument(name).given }

// Value returns an argument as the Go type of its [Kind].
func (c *Call) Value(name string) any {
	arg := c.argument(name)
	if arg.unboxed {
		return arg.number
	}
	return arg.value
}

// Written returns the text from which [Module.Quantity] read a number, or "" if
// the script gave the number itself. The index picks one of Numbers, and is 0 for
// a Number.
func (c *Call) Written(name string, index int) string {
	written := c.argument(name).written
	if index >= len(written) {
		return ""
	}
	return written[index]
}

// Arg returns an argument as a T, or the zero T if it was left out or is of
// another of the parameter's kinds.
func Arg[T any](c *Call, name string) T {
	v, _ := c.Value(name).(T)
	return v
}

// Float returns a Number or an Integer.
func (c *Call) Float(name string) float64 {
	arg := c.argument(name)
	if arg.unboxed {
		return arg.number
	}
	return asFloat(arg.value)
}

func asFloat(v any) float64 {
	if i, ok := v.(int); ok {
		return float64(i)
	}
	x, _ := v.(float64)
	return x
}

// Int returns an Integer.
func (c *Call) Int(name string) int {
	if i, ok := c.Value(name).(int); ok {
		return i
	}
	return int(c.Float(name))
}

// Text returns a Text.
func (c *Call) Text(name string) string { return Arg[string](c, name) }

// Bool returns a Bool.
func (c *Call) Bool(name string) bool { return Arg[bool](c, name) }

// Floats returns Numbers, which the caller must not change.
func (c *Call) Floats(name string) []float64 { return Arg[[]float64](c, name) }

// List returns a List, or the arguments of a variadic parameter.
func (c *Call) List(name string) []any { return Arg[[]any](c, name) }

// Self returns the value whose method is being called.
func (c *Call) Self() any {
	if c.fn.self == nil {
		return nil
	}
	return c.fn.self.v
}

// Context ends when the run is cancelled or out of time; work that can take long
// must watch it. It carries the values of the context that the host passed.
func (c *Call) Context() context.Context {
	t := c.running()
	if t.Floats {
		c.run().watched.Store(true)
	}
	return t.Ctx
}

// Seed returns a seed for random draws. It follows from the run's seed and the
// number of earlier calls of Seed.
func (c *Call) Seed() uint64 { return c.running().Random.Next() }

// Warn raises a warning at the call's position. It is safe for concurrent use.
func (c *Call) Warn(message string) { c.running().Warn(c.site, c.fn.name+": "+message) }

// Warnings returns the run's warnings so far. In a session, those of the earlier
// inputs that worked come first.
func (c *Call) Warnings() []Warning { return slices.Concat(c.run().earlier, c.run().warningsSoFar()) }

// Reserve returns an error unless the memory limit allows so many more bytes.
// Call it before a large allocation. It is safe for concurrent use.
func (c *Call) Reserve(bytes int64) error { return c.running().Memory.Reserve(float64(bytes)) }

// Progress reports the finished share of a task. It is safe for concurrent use.
func (c *Call) Progress(task string, share float64) {
	report := c.engine.options.Progress
	if report != nil && !c.Isolated() {
		report(task, share)
	}
}

// Workers returns how many goroutines the call may keep busy.
func (c *Call) Workers() int { return c.run().workers }

// Output is where the script prints.
func (c *Call) Output() io.Writer { return c.running().Output }

// Input returns the value that the host gave the run under a name. For an error
// in that value, wrap [ErrInput].
func (c *Call) Input(name string) (any, bool) { return c.run().inputs.read(name) }
