package runtime

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/numeric"
)

// A formula's closures call a function's Run directly: on the caller's goroutine,
// without the timer and the watching goroutine of a run, which cost microseconds.
// Only functions that have shown themselves to be quick are called so.
const (
	untried int32 = iota
	quick         // an evaluation on the VM ended within quickTime, and none has asked for the context
	slow          // a function asked for the context, so it may take long
)

const quickTime = 10 * time.Millisecond

// direct is one evaluation that calls Run directly.
//
// When the closures give up, the VM starts the formula again. A Run may have
// effects, so the VM is handed the outcomes of the calls already made.
type direct struct {
	formula  *Formula
	ctx      context.Context
	frame    *numeric.Frame
	call     Call
	outcomes []outcome

	mu     sync.Mutex      // guards the run, which is started only if a function needs one
	thread *machine.Thread // nil until then
	cancel context.CancelFunc
}

// outcome is how one call of a Run ended.
type outcome struct {
	fn       *function
	value    any
	err      error
	panicked any
}

// evalDirect evaluates a numeric formula that calls some Run.
func (f *Formula) evalDirect(ctx context.Context, values []float64) (float64, error) {
	d, _ := f.directs.Get().(*direct)
	if d == nil {
		d = &direct{formula: f}
		d.frame = f.fast.NewFrame(d)
		d.call.engine, d.call.direct = f.engine, d
	}
	d.ctx = ctx
	x, ok := f.fast.EvalIn(d.frame, values)
	if ok && d.thread == nil {
		d.ctx, d.outcomes = nil, d.outcomes[:0]
		f.directs.Put(d)
		return x, nil
	}
	random := machine.NewRandom(formulaSeed)
	if d.thread != nil {
		defer d.cancel()
		r := bridge{thread: d.thread}.run()
		r.end()
		if r.watched.Load() {
			f.pace.Store(slow)
		}
		if ok && d.thread.Stopped() == nil {
			return x, nil
		}
		ctx, random = d.thread.Ctx, d.thread.Random
	}
	return f.interpret(ctx, values, random, d.outcomes)
}

// start returns the thread behind the methods of Call that need a run.
func (d *direct) start() *machine.Thread {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.thread == nil {
		r := d.formula.newRun()
		var ctx context.Context
		ctx, d.cancel = r.limited(d.ctx)
		d.thread = &machine.Thread{Setting: r.setting(ctx, machine.NewRandom(formulaSeed))}
	}
	return d.thread
}

// directCall returns the closure for a call of Run whose given parameters each
// take one number, or nil if the call must fail.
func (f *function) directCall(given []*param, site parser.Pos) numeric.Func {
	defaults := Call{fn: f, args: make([]argument, len(f.flat))}
	for _, p := range f.params[len(given):] {
		if p.Variadic || defaults.bindOne(p, tengo.UndefinedValue) != nil {
			return nil
		}
	}
	for _, p := range given {
		defaults.args[p.slot] = argument{given: true, unboxed: true}
	}
	return func(evaluation any, args []float64) (float64, bool) {
		if !accepts(given, args) {
			return 0, false
		}
		d := evaluation.(*direct)
		c := &d.call
		if c.site != site { // or else the arguments that were left out are in place
			c.fn, c.site, c.args = f, site, append(c.args[:0], defaults.args...)
		}
		for i, p := range given {
			if p.kinds[0] == Integer {
				c.args[p.slot] = argument{value: int(args[i]), given: true}
			} else {
				c.args[p.slot].number = args[i]
			}
		}
		return d.run()
	}
}

// run makes the call, and returns its result if that is a number.
func (d *direct) run() (x float64, ok bool) {
	d.outcomes = append(d.outcomes, outcome{fn: d.call.fn})
	o := &d.outcomes[len(d.outcomes)-1]
	defer func() {
		if !ok {
			o.panicked = recover()
		}
	}()
	o.value, o.err = d.call.fn.decl.Run(&d.call)
	switch v := o.value.(type) {
	case float64:
		return v, o.err == nil && !math.IsNaN(v)
	case int:
		return float64(v), o.err == nil && -1<<53 <= int64(v) && int64(v) <= 1<<53
	}
	return 0, false
}

// runOnce calls Run, unless the closures have made this call already.
func (c *Call) runOnce() (any, error) {
	if c.thread.Floats {
		r := c.run()
		if len(r.made) > 0 && r.made[0].fn == c.fn {
			o := r.made[0]
			r.made = r.made[1:]
			if o.panicked != nil {
				panic(o.panicked)
			}
			return o.value, o.err
		}
	}
	return c.fn.decl.Run(c)
}
