package replay

import (
	"context"
	"sort"
)

// Rate returns the least rate at which no more than allowed slots end with more
// waiting than buffer plus what that rate serves in bufferTime. It is exact up to
// rounding, and takes one pass.
//
// With S(n) the work of the first n slots and d the buffer's time in slots, slot n
// overflows exactly when the drain, the work served in a slot, is below
//
//	need(n) = max over k < n of (S(n) - S(k) - buffer)/(n + d - k),
//
// so the answer is the need of rank allowed+1. That maximum is the tangent from
// (n + d, S(n) - buffer) to the lower convex hull of the earlier points (k, S(k)).
// The needs found so far bound the answer from below, and a replay at that
// bound singles out the few busy periods in which a hull must be built.
func (s Slots) Rate(ctx context.Context, buffer, bufferTime float64, allowed int) (float64, error) {
	top, err := newLargest(ctx, allowed+1)
	if err != nil {
		return 0, err
	}
	var (
		backlog     float64
		begun       int // the first slot of the busy period
		h           = hull{start: -1}
		bufferSlots = min(bufferTime/s.dt, 1e300)
	)
	err = blocks(ctx, len(s.work), func(from, to int) {
		q, start := backlog, begun
		bound := top[0].Key
		level := buffer + bufferSlots*bound
		for i, w := range s.work[from:to] {
			q += w - bound
			if q <= 0 {
				q, start = 0, from+i+1
			} else if q > level {
				h.cover(s.work, start, from+i+1)
				need := h.tangent(point{h.last.slots + bufferSlots, h.last.work - buffer})
				if need > bound {
					top.Replace(need, struct{}{})
					bound = top[0].Key
					level = buffer + bufferSlots*bound
				}
			}
		}
		backlog, begun = q, start
	})
	return top[0].Key / s.dt, err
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
			a, b := corners[n-2], corners[n-1]
			if (b.work-a.work)*(p.slots-b.slots) < (p.work-b.work)*(b.slots-a.slots) {
				break
			}
		}
		corners = append(corners[:n], p)
		p = point{p.slots + 1, p.work + w}
	}
	h.corners, h.last, h.end = corners, p, end
}

// tangent returns the steepest slope from a corner to p, which lies beyond them all.
func (h *hull) tangent(p point) float64 {
	c := h.corners[sort.Search(len(h.corners)-1, func(i int) bool {
		a, b := h.corners[i], h.corners[i+1]
		return (b.work-a.work)*(p.slots-a.slots) >= (p.work-a.work)*(b.slots-a.slots)
	})]
	return (p.work - c.work) / (p.slots - c.slots)
}
