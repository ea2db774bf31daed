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
// It reaches the code that has no context to watch. The methods of a law or a
// source are plain functions of numbers, yet one may be an integral over the
// integrals of another law, or the exponential of a large matrix, and take
// minutes. Scripts always run this way, and so do the goroutines that [Each] starts.
func Interruptible(ctx context.Context, work func() error) (err error) {
	if ctx.Done() == nil {
		return work()
	}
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
// one that has been cancelled. Until some such work is cancelled it costs one
// atomic load, and meanwhile tens of microseconds, so place it between steps of
// about that length or more. Callers must hold nothing that a panic would spoil.
func Checkpoint() {
	if watches := raised.Load(); watches != nil {
		id := goroutineID()
		for _, w := range *watches {
			if w.goroutine == id {
				panic(interruption{w.ctx.Err()})
			}
		}
	}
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
	if watches := raisedExcept(w); len(watches) > 0 {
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
