// Package lazy keeps values that are costly to compute, and may never be needed.
//
// sync.OnceValue would remember a cancelled attempt for ever, and make other
// callers wait deaf to their own contexts.
package lazy

import (
	"context"
	"sync/atomic"
)

// A Cell holds one value once it is known. The zero Cell is empty, and safe for concurrent use.
type Cell[T any] struct{ known atomic.Pointer[T] }

// Get returns the value, from compute if the cell is empty. An attempt that fails
// or is cancelled leaves it empty. Callers that come at once each compute it.
func (c *Cell[T]) Get(ctx context.Context, compute func() (T, error)) (T, error) {
	known := c.known.Load()
	if known != nil {
		return *known, nil
	}
	value, err := compute()
	if ctx.Err() != nil {
		return value, ctx.Err()
	}
	if err == nil {
		c.known.Store(&value)
	}
	return value, err
}
