package fft

import "sync"

// maxCached bounds a cache, for programs that use many lengths.
const maxCached = 32

// A cache keeps the tables of recent lengths. A full one starts afresh, since
// tables cost far less to build than one transform of a long series.
type cache[T any] struct {
	mu      sync.Mutex
	entries map[int]T
}

func (c *cache[T]) get(n int, build func(int) T) T {
	c.mu.Lock()
	defer c.mu.Unlock()
	entry, ok := c.entries[n]
	if !ok {
		if c.entries == nil || len(c.entries) == maxCached {
			c.entries = map[int]T{}
		}
		entry = build(n)
		c.entries[n] = entry
	}
	return entry
}

var (
	plans      cache[*plan]
	rootTables cache[roots]
)

func planFor(n int) *plan { return plans.get(n, newPlan) }

func rootsFor(n int) roots { return rootTables.get(n, newRoots) }
