package runtime

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// Function is a script's function in Go's hands. It can be called until the
// [Call] that received it returns.
type Function struct {
	bridge
	object tengo.Object
	caller *Call // nil inside a list or an export
}

func (f *Function) String() string { return f.object.String() }

// Params returns how many parameters the function has, or -1 if it is variadic
// or written in Go.
func (f *Function) Params() int {
	fn, ok := f.object.(*tengo.CompiledFunction)
	if ok && !fn.VarArgs {
		return fn.NumParameters
	}
	return -1
}

var errEnded = errors.New("the run that made this function has ended")

// Call calls the function. It must not be used from two goroutines at once; see
// [Function.Isolate].
func (f *Function) Call(args ...any) (any, error) {
	if f.run().ended() {
		return nil, errEnded
	}
	f.noteCall()
	return f.call(f.object, args)
}

func (f *Function) noteCall() {
	if f.caller != nil {
		f.caller.calledBack = true
	}
}

func (b bridge) call(fn tengo.Object, args []any) (any, error) {
	objects := make([]tengo.Object, len(args))
	for i, arg := range args {
		var err error
		if objects[i], err = b.toScript(arg, 0); err != nil {
			return nil, err
		}
	}
	result, err := b.thread.Call(b.site, fn, objects)
	if err != nil {
		return nil, err
	}
	return b.toGo(result)
}

// Isolated calls a function from many goroutines at once. The function can read
// the script's variables, and gets an error if it tries to change them.
type Isolated struct {
	fn      *Function
	workers int
	spawn   func() *machine.Thread

	mu   sync.Mutex
	idle []*machine.Thread
}

// Isolate prepares the function for parallel calls, each of which may keep so
// many goroutines busy.
func (f *Function) Isolate(workers int) *Isolated {
	f.noteCall()
	return &Isolated{fn: f, workers: max(workers, 1), spawn: f.thread.Isolate(f.object)}
}

// Outcome is what an isolated call gave, printed and warned of.
type Outcome struct {
	Value    any
	Output   string
	Warnings []Warning
}

// Call calls the function, whose random draws follow from seed alone. The context
// must descend from the [Call]'s. What the function prints and warns of is kept,
// also when it fails, for [Call.Replay].
func (i *Isolated) Call(ctx context.Context, seed uint64, args ...any) (Outcome, error) {
	parent := i.fn.run()
	output := &meteredText{memory: parent.memory}
	r := &run{engine: parent.engine, files: parent.files, inputs: parent.inputs, memory: parent.memory,
		workers: i.workers, floats: parent.floats, parent: parent, output: output}
	defer r.end()

	t := i.take()
	defer i.release(t)
	var value any
	err := t.Do(r.setting(ctx, machine.NewRandom(seed)), func() (err error) {
		value, err = bridge{parent.engine, t, i.fn.site}.call(i.fn.object, args)
		return err
	})
	return Outcome{Value: value, Output: output.text.String(), Warnings: r.warningsSoFar()}, err
}

func (i *Isolated) take() *machine.Thread {
	i.mu.Lock()
	defer i.mu.Unlock()
	last := len(i.idle) - 1
	if last < 0 {
		return i.spawn()
	}
	t := i.idle[last]
	i.idle = i.idle[:last]
	return t
}

func (i *Isolated) release(t *machine.Thread) {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.idle = append(i.idle, t)
}

// Replay prints an outcome's output and raises its warnings, in this call's run.
func (c *Call) Replay(o Outcome) error {
	for _, w := range o.Warnings {
		c.run().warn(w)
	}
	if o.Output == "" {
		return nil
	}
	_, err := io.WriteString(c.Output(), o.Output)
	return err
}

// Isolated reports whether the call is made from within an [Isolated] function.
func (c *Call) Isolated() bool { return c.run().parent != nil }

// meteredText keeps output within the memory limit.
type meteredText struct {
	memory *machine.Meter
	text   strings.Builder
}

func (m *meteredText) Write(p []byte) (int, error) {
	need := m.text.Len() + len(p)
	if need > m.text.Cap() {
		if err := m.memory.Reserve(2 * float64(need)); err != nil {
			return 0, err
		}
	}
	return m.text.Write(p)
}
