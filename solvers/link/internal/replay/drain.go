package replay

import (
	"context"
	"sort"
)

// Drain returns the least drain at which no more than allowed slots end above
// the buffer. It is exact up to rounding, and takes one pass.
//
// With S(n) the work of the first n slots, slot n overflows exactly when the
// drain is below need(n) = max over k < n of (S(n) - S(k) - buffer)/(n - k),
// so the answer is the need of rank allowed+1. That maximum is the tangent from
// (n, S(n) - buffer) to the lower convex hull of the earlier points (k, S(k)).
// The needs found so far bound the answer from below, and a replay at that
// bound singles out the few busy periods in which a hull must be built.
func Drain(ctx context.Context, work []float64, buffer float64, allowed int) (float64, error) {
	top, err := newLargest(ctx, allowed+1)
	if err != nil {
		return 0, err
	}
	var (
		backlog float64
		begun   int // the first slot of the busy period
		h       = hull{start: -1}
	)
	err = blocks(ctx, work, func(first int, piece []float64) {
		q, start, bound := backlog, begun, top.least()
		for i, w := range piece {
			if q += w - bound; q <= 0 {
				q, start = 0, first+i+1
			} else if q > buffer {
				h.cover(work, start, first+i+1)
				if need := h.tangent(buffer); need > bound {
					top.replaceLeast(need)
					bound = top.least()
				}
			}
		}
		backlog, begun = q, start
	})
	return top.least(), err
}

// point is the work that a busy period's first slots brought.
type point struct{ slots, work float64 }

// hull is the lower convex hull of a busy period's points before its last.
type hull struct {
	start, end int
	corners    []point
	last       point
}

// cover makes h the hull of work[start:end], keeping what it has of that.
func (h *hull) cover(work []float64, start, end int) {
	if start != h.start {
		*h = hull{start: start, end: start, corners: h.corners[:0]}
	}
	corners, p := h.corners, h.last
	for _, w := range work[h.end:end] {
		n := len(corners)
		for ; n >= 2; n-- {
			if a, b := corners[n-2], corners[n-1]; (b.work-a.work)*(p.slots-b.slots) < (p.work-b.work)*(b.slots-a.slots) {
				break
			}
		}
		corners = append(corners[:n], p)
		p = point{p.slots + 1, p.work + w}
	}
	h.corners, h.last, h.end = corners, p, end
}

// tangent returns the steepest slope from a corner to the last point lowered by buffer.
func (h *hull) tangent(buffer float64) float64 {
	slots, work := h.last.slots, h.last.work-buffer
	c := h.corners[sort.Search(len(h.corners)-1, func(i int) bool {
		a, b := h.corners[i], h.corners[i+1]
		return (b.work-a.work)*(slots-a.slots) >= (work-a.work)*(b.slots-a.slots)
	})]
	return (work - c.work) / (slots - c.slots)
}
