// Package lazy computes values on first use.
//
// sync.OnceValue would remember an interruption (see job.Checkpoint) and repeat
// it for ever. Here the next caller starts again.
package lazy

import (
	"sync"
	"sync/atomic"
)

// Value returns a function that gives the result of the first call of f that
// finishes. It is safe for concurrent use.
func Value[T any](f func() T) func() T {
	var (
		mu    sync.Mutex
		known atomic.Pointer[T]
	)
	return func() T {
		if v := known.Load(); v != nil {
			return *v
		}
		mu.Lock()
		defer mu.Unlock()
		if known.Load() == nil {
			v := f()
			known.Store(&v)
		}
		return *known.Load()
	}
}

// Values is [Value] for a function that may fail.
func Values[T any](f func() (T, error)) func() (T, error) {
	var err error
	value := Value(func() (v T) {
		v, err = f()
		return v
	})
	return func() (T, error) {
		v := value()
		return v, err
	}
}
