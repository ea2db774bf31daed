// Package machine runs compiled scripts on Tengo's virtual machine.
//
// The compiler routes every operator, index, call and allocation through a
// [Hook], so the language's rules and the engine's limits live here, in Go, and
// Tengo needs no fork. A [Thread] is one line of execution.
package machine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	goruntime "runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"weak"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/source"
)

// maxCallbacks bounds script -> Go -> script nesting; each level holds a 90 KB VM.
const maxCallbacks = 64

// Setting is what one run gives its thread.
type Setting struct {
	Ctx    context.Context
	Memory *Meter
	Output io.Writer
	Warn   func(pos parser.Pos, message string)
	Random Random
	// Floats turns on the rules of a formula, in which every number is a float.
	Floats bool
}

// Thread runs script code on one goroutine at a time.
type Thread struct {
	Setting
	// Globals holds the hooks and then the script's top-level variables.
	Globals []tengo.Object

	constants []tengo.Object
	frozen    *Reach         // what an isolated thread may not change
	operands  []tengo.Object // left operands that wait for their right one
	lastCall  atomic.Int64
	away      atomic.Bool // in Go code that touches no script value
	runes     runeCache
	unsampled int64 // bytes allocated since the meter's last sample
	sampleAt  int64
	auditedAt time.Time
	vacant    map[weak.Pointer[tengo.Map]]int64 // bytes booked for entries that are gone
	exported  tengo.Object
	nesting   int // VMs that wait in the threads above an isolated one

	mu    sync.Mutex // guards vms and turn, which a cancellation reads from another goroutine
	vms   []*tengo.VM
	turn  int // counts the calls of Do that have ended
	depth int
}

// NewThread returns a thread for a program with the given constants and number
// of global slots. It starts with a copy of globals, which may be shorter.
func NewThread(constants, globals []tengo.Object, slots int) *Thread {
	t := &Thread{constants: constants, Globals: make([]tengo.Object, max(slots, int(NumHooks)))}
	for i := copy(t.Globals, globals); i < len(t.Globals); i++ {
		t.Globals[i] = tengo.UndefinedValue
	}
	t.installHooks()
	return t
}

// Do runs work with the given setting, and aborts the script code that it runs
// once the setting's context ends. A panic becomes an error.
func (t *Thread) Do(s Setting, work func() error) (err error) {
	t.Setting, t.operands, t.runes = s, t.operands[:0], runeCache{}
	t.lastCall.Store(int64(parser.NoPos))
	turn := t.turn
	stop := context.AfterFunc(s.Ctx, func() { t.abort(turn) })
	defer func() {
		if r := recover(); r != nil {
			err = t.panicError(r)
		}
		t.endTurn(!stop())
	}()
	return work()
}

// abort stops the script code of one call of Do. It runs on a goroutine of its
// own, so it may come late, when the thread already serves another evaluation.
func (t *Thread) abort(turn int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if turn != t.turn {
		return
	}
	for _, vm := range t.vms {
		vm.Abort()
	}
}

// endTurn puts the thread out of the reach of a late abort. A VM that was aborted
// while idle would skip its next run, so a cancelled turn leaves none behind.
func (t *Thread) endTurn(cancelled bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.turn++
	if cancelled {
		t.vms = nil
	}
}

// discard drops the VMs from the given depth on. A VM never forgets an error.
func (t *Thread) discard(depth int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.vms = t.vms[:min(depth, len(t.vms))]
}

// Stopped returns why the thread must stop, or nil.
func (t *Thread) Stopped() error {
	if t.Ctx.Err() == nil {
		return nil
	}
	return context.Cause(t.Ctx)
}

// LastCall returns the site of the latest call. It stands in for the position of
// a panic or a cancellation, which the VM does not report.
func (t *Thread) LastCall() parser.Pos { return parser.Pos(t.lastCall.Load()) }

// Away marks Go code that touches no script value, until back is called. A run that
// is cancelled there can be left behind at once.
func (t *Thread) Away() (back func()) {
	t.away.Store(true)
	return func() { t.away.Store(false) }
}

// IsAway reports whether the thread is in code marked by Away.
func (t *Thread) IsAway() bool { return t.away.Load() }

// errExported ends a main script at its export statement.
var errExported = errors.New("exported")

// Main runs a program's top level and returns what it exports, or nil.
func (t *Thread) Main(main *tengo.CompiledFunction) (tengo.Object, error) {
	t.exported = nil
	defer t.discard(0)
	t.discard(0)
	if err := t.run(main); err != nil && !errors.Is(err, errExported) {
		return nil, err
	}
	return t.exported, nil
}

// callback is a main function that computes result = function(arguments...).
var callback = sync.OnceValue(func() *tengo.CompiledFunction {
	return &tengo.CompiledFunction{Instructions: slices.Concat(
		tengo.MakeInstruction(parser.OpGetGlobal, int(slotFunction)),
		tengo.MakeInstruction(parser.OpGetGlobal, int(slotValue)),
		tengo.MakeInstruction(parser.OpCall, 1, 1),
		tengo.MakeInstruction(parser.OpSetGlobal, int(slotValue)),
		tengo.MakeInstruction(parser.OpSuspend),
	)}
})

// Call calls a script function or a native one from Go.
func (t *Thread) Call(site parser.Pos, fn tengo.Object, args []tengo.Object) (tengo.Object, error) {
	if t.nesting+t.depth >= maxCallbacks {
		return nil, source.Limitf("functions passed to modules are nested more than %d deep", maxCallbacks)
	}
	if _, ok := fn.(*tengo.CompiledFunction); !ok {
		return t.invoke(site, fn, args)
	}
	t.Globals[slotFunction], t.Globals[slotValue] = fn, &tengo.Array{Value: args}
	if err := t.run(callback()); err != nil {
		return nil, err
	}
	return t.Globals[slotValue], nil
}

// run executes main on the VM of the current depth, which is kept for the next
// callback: a new VM costs a hundred times as much as a call.
func (t *Thread) run(main *tengo.CompiledFunction) (err error) {
	depth, operands := t.depth, len(t.operands)
	t.mu.Lock()
	if depth == len(t.vms) {
		t.vms = append(t.vms, tengo.NewVM(&tengo.Bytecode{FileSet: flatFile(), MainFunction: main, Constants: t.constants}, t.Globals, -1))
	}
	vm := t.vms[depth]
	t.mu.Unlock()

	t.depth++
	defer t.away.Store(t.away.Swap(false))
	defer func() {
		if r := recover(); r != nil {
			err = t.panicError(r)
		}
		t.depth, t.operands = depth, t.operands[:operands]
		if err != nil {
			t.discard(depth)
		}
	}()
	if err := t.Stopped(); err != nil {
		return &source.Error{Pos: t.LastCall(), Err: err}
	}
	if err := vm.Run(); err != nil {
		return locate(err)
	}
	if err := t.Stopped(); err != nil { // an aborted VM reports nothing
		return &source.Error{Pos: t.LastCall(), Err: err}
	}
	return nil
}

// flatFile is a file set of one endless line. The VM reports positions only as
// text, and in this set the column of that text is the position itself.
func flatFile() *parser.SourceFileSet {
	set := parser.NewFileSet()
	set.AddFile("", -1, math.MaxInt32-2)
	return set
}

// locate turns a VM error, which has one wrapper for each frame, into an error
// with positions.
func locate(err error) error {
	var frames []parser.Pos
	for innermost := false; !innermost; {
		text, inner := err.Error(), errors.Unwrap(err)
		if inner == nil {
			break
		}
		innermost = !strings.HasPrefix(text, inner.Error()+"\n\tat ")
		if _, column, ok := strings.Cut(text[strings.LastIndex(text, "\n\tat ")+1:], ":"); ok {
			pos, _ := strconv.Atoi(column)
			frames = append(frames, parser.Pos(pos))
		}
		err = inner
	}
	slices.Reverse(frames)

	var placed *source.Error
	switch {
	case errors.As(err, &placed): // from a callback, whose place is the more exact
		return &source.Error{Pos: placed.Pos, Callers: slices.Concat(placed.Callers, frames), Err: err}
	case len(frames) == 0:
		return err
	case errors.Is(err, tengo.ErrStackOverflow):
		err = errStack
	}
	return &source.Error{Pos: frames[0], Callers: frames[1:], Err: err}
}

var errStack = source.Limitf("stack overflow: the recursion is too deep, or a literal or argument list has over %d values",
	tengo.StackSize-48)

func (t *Thread) panicError(r any) error {
	// The VM does not check its stack; it indexes past the end.
	e, ok := r.(goruntime.Error)
	if ok && strings.HasSuffix(e.Error(), "with length "+strconv.Itoa(tengo.StackSize)) {
		return &source.Error{Pos: t.LastCall(), Err: errStack}
	}
	return &source.Error{Pos: t.LastCall(), Err: t.recovered(r)}
}

// recovered turns a panic into an error. Code that takes no context may carry a
// cancellation out that way.
func (t *Thread) recovered(r any) error {
	if f, ok := r.(failure); ok {
		return f.err
	}
	if e, ok := r.(error); ok && (errors.Is(e, context.Canceled) || errors.Is(e, context.DeadlineExceeded)) {
		return cmp.Or(t.Stopped(), e)
	}
	return fmt.Errorf("internal error: %v", r)
}
