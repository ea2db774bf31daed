// Package histogram finds quantiles of more values than can be kept.
//
// Its bins are equal in the logarithm, so it needs no scale in advance. It holds only
// counts and extremes, so the order in which values come changes nothing. Sketches that
// merge centroids, such as the t-digest, would depend on the number of workers.
package histogram

import (
	"maps"
	"math"
	"slices"
	"sync"
)

// dropped is the bits of a float that a bin ignores. The 8 that remain of the
// mantissa make a bin at most 0.4% wide.
const dropped = 52 - 8

// A Histogram counts values that are not negative. The zero value is empty, and it is
// safe for concurrent use.
type Histogram struct {
	mu    sync.Mutex
	bins  map[uint64]*bin
	count float64
}

// A bin keeps its extremes, so that a value which recurs is found exactly.
type bin struct{ count, least, most float64 }

// Add counts values.
func (h *Histogram) Add(values []float64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.bins == nil {
		h.bins = map[uint64]*bin{}
	}
	for _, x := range values {
		key := math.Float64bits(x) >> dropped
		b := h.bins[key]
		if b == nil {
			b = &bin{least: x, most: x}
			h.bins[key] = b
		}
		b.count++
		b.least, b.most = min(b.least, x), max(b.most, x)
	}
	h.count += float64(len(values))
}

// Count returns the number of values.
func (h *Histogram) Count() float64 {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.count
}

// Quantile returns the value below which the share p lies, taking each bin as evenly
// filled. A p outside [0, 1] gives the least or the greatest value.
func (h *Histogram) Quantile(p float64) (value float64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	left := max(p, 0) * h.count
	for _, key := range slices.Sorted(maps.Keys(h.bins)) {
		b := h.bins[key]
		if left <= b.count {
			return b.least + (b.most-b.least)*left/b.count
		}
		left -= b.count
		value = b.most
	}
	return value
}
