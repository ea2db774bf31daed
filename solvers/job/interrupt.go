package job

import (
	"bytes"
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Interruptible runs work, and ends it with the context's error at the first
// [Checkpoint] that it passes after ctx is cancelled.
//
// Deprecated: No solver passes a checkpoint. Give the context to the solver, to
// dist.WithContext or to traffic.VarianceContext.
func Interruptible(ctx context.Context, work func() error) (err error) {
	if ctx.Done() == nil {
		return work()
	}
	running.Add(1)
	defer running.Add(-1)
	w := &watch{goroutine: goroutineID(), ctx: ctx}
	stop := context.AfterFunc(ctx, w.raise)
	defer func() {
		if !stop() {
			w.end()
		}
		r := recover()
		if stopped, ok := r.(interruption); ok {
			err = stopped.error
		} else if r != nil {
			panic(r)
		}
	}()
	return work()
}

// Checkpoint unwinds the calling goroutine to its [Interruptible], if it is in
// one that has been cancelled. Callers must hold nothing that a panic would spoil.
//
// Deprecated: Check the error of a context.
func Checkpoint() {
	watches := raised.Load()
	if watches == nil {
		return
	}
	id := goroutineID()
	for _, w := range *watches {
		if w.goroutine == id {
			panic(interruption{w.ctx.Err()})
		}
	}
}

// asWorker lets an [Interruptible] reach the goroutines that [Each] starts. It
// costs nothing in a program that has none.
func asWorker(ctx context.Context, work func()) {
	if running.Load() == 0 {
		work()
		return
	}
	_ = Interruptible(ctx, func() error { work(); return nil }) // Each keeps the error
}

// interruption is the panic that carries a cancellation up the stack.
type interruption struct{ error }

func (i interruption) Unwrap() error { return i.error }

// watch is one call of Interruptible.
type watch struct {
	goroutine [20]byte
	ctx       context.Context //nolint:containedctx // Checkpoint has no other way to reach it
	ended     bool
}

var (
	// running counts the calls of Interruptible in progress.
	running atomic.Int64
	// raised lists the watches that are cancelled and still running, or is nil.
	raised   atomic.Pointer[[]*watch]
	raisedMu sync.Mutex // guards changes to raised, and each watch's ended
)

func (w *watch) raise() {
	raisedMu.Lock()
	defer raisedMu.Unlock()
	if !w.ended {
		watches := append(raisedExcept(w), w)
		raised.Store(&watches)
	}
}

func (w *watch) end() {
	raisedMu.Lock()
	defer raisedMu.Unlock()
	w.ended = true
	watches := raisedExcept(w)
	if len(watches) > 0 {
		raised.Store(&watches)
	} else {
		raised.Store(nil)
	}
}

func raisedExcept(w *watch) []*watch {
	watches := raised.Load()
	if watches == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(*watches), func(other *watch) bool { return other == w })
}

// goroutineID returns the digits in "goroutine 18 [running]:", with which a
// stack trace starts. Go has no other public name for the current goroutine.
func goroutineID() (id [20]byte) {
	var trace [32]byte
	digits, _, _ := bytes.Cut(bytes.TrimPrefix(trace[:runtime.Stack(trace[:], false)], []byte("goroutine ")), []byte(" "))
	copy(id[:], digits)
	return id
}
