package replay

import (
	"context"

	"github.com/tscript/tscript/solvers/internal/heap"
	"github.com/tscript/tscript/solvers/job"
)

// Slots is a path whose backlog counts at the end of each slot.
type Slots struct {
	work []float64
	dt   float64
	// count is the number of slots, those that Narrow left out included.
	count int
	// offered is the sum of the positive work.
	offered float64
}

// NewSlots returns the path that brings the given work in slots of length dt.
func NewSlots(work []float64, dt float64) Slots {
	offered := 0.0
	for _, w := range work {
		if w > 0 {
			offered += w
		}
	}
	return Slots{work: work, dt: dt, count: len(work), offered: offered}
}

// Offered returns the sum of the positive work.
func (s Slots) Offered() float64 { return s.offered }

// step is one slot of the recursion. The drain is the work served in a slot.
func step(q, work, drain float64) float64 {
	q += work - drain
	if q > 0 {
		return q
	}
	return 0
}

// Backlog calls visit with the backlog at the end of each slot, a run of slots
// at a time. The slice is reused.
func (s Slots) Backlog(ctx context.Context, rate float64, visit func(backlog []float64)) error {
	backlog := make([]float64, min(block, len(s.work)))
	last, drain := 0.0, rate*s.dt
	return blocks(ctx, len(s.work), func(from, to int) {
		q, out := last, backlog[:to-from]
		for i, w := range s.work[from:to] {
			q = step(q, w, drain)
			out[i] = q
		}
		last = q
		visit(out)
	})
}

// Overflow returns the share of slots that end with more than buffer waiting.
func (s Slots) Overflow(ctx context.Context, rate, buffer float64) (float64, error) {
	total := 0
	err := s.Backlog(ctx, rate, func(backlog []float64) {
		count := 0
		for _, q := range backlog {
			if q > buffer {
				count++
			}
		}
		total += count
	})
	return float64(total) / float64(s.count), err
}

// Loss returns the share of the work that is dropped when no more than buffer
// may wait at the end of a slot.
func (s Slots) Loss(ctx context.Context, rate, buffer float64) (float64, error) {
	var q, lost float64
	drain := rate * s.dt
	err := blocks(ctx, len(s.work), func(from, to int) {
		for _, w := range s.work[from:to] {
			q = step(q, w, drain)
			if q > buffer {
				lost += q - buffer
				q = buffer
			}
		}
	})
	return share(lost, s.offered), err
}

// share is part over whole, where nothing is no share of nothing.
func share(part, whole float64) float64 {
	if part == 0 {
		return 0
	}
	return min(1, part/whole)
}

// Moments implements [Path].
func (s Slots) Moments(ctx context.Context, rate, unit float64) ([3]float64, error) {
	var first, second, third float64
	err := s.Backlog(ctx, rate, func(backlog []float64) {
		for _, q := range backlog {
			y := q / unit
			first += y
			second += y * y
			third += y * y * y
		}
	})
	n := float64(s.count)
	return [3]float64{first / n, second / n, third / n}, err
}

// Narrow implements [Path].
func (s Slots) Narrow(ctx context.Context, rate, buffer float64) (Path, error) {
	var busy busyPeriods
	q, drain := 0.0, rate*s.dt
	err := blocks(ctx, len(s.work), func(from, to int) {
		for i := from; i < to; i++ {
			q = step(q, s.work[i], drain)
			if q > buffer {
				busy.overflows = true
			} else if q == 0 {
				busy.end(i + 1)
			}
		}
	})
	busy.end(len(s.work))
	if err == nil && busy.worthCopying(len(s.work)) {
		s.work = busy.of(s.work)
	}
	return s, err
}

// newLargest returns room for the n largest values seen, which starts full of zeros.
func newLargest(ctx context.Context, n int) (heap.Keys, error) {
	if err := job.Reserve(ctx, float64(n)); err != nil {
		return nil, err
	}
	return make(heap.Keys, n), nil
}

// Buffer returns the least buffer that no more than allowed slots exceed.
func (s Slots) Buffer(ctx context.Context, rate float64, allowed int) (float64, error) {
	top, err := newLargest(ctx, allowed+1)
	if err != nil {
		return 0, err
	}
	err = s.Backlog(ctx, rate, func(backlog []float64) {
		for _, q := range backlog {
			if q > top[0].Key {
				top.Replace(q, struct{}{})
			}
		}
	})
	return top[0].Key, err
}
