// Package replay feeds measured work through a queue by Lindley's recursion,
// q = max(0, q + work - drain), from an empty buffer. The drain is the work
// served in one slot.
package replay

import "context"

// block is the number of slots between two looks at the context.
const block = 1 << 16

// blocks calls do on consecutive pieces of work, with the index of each piece's first slot.
func blocks(ctx context.Context, work []float64, do func(first int, piece []float64)) error {
	for first := 0; first < len(work); first += block {
		if err := ctx.Err(); err != nil {
			return err
		}
		do(first, work[first:min(first+block, len(work))])
	}
	return nil
}

// step is one slot of the recursion.
func step(q, work, drain float64) float64 {
	if q += work - drain; q > 0 {
		return q
	}
	return 0
}

// Backlog calls visit with the backlog at the end of each slot, a run of slots
// at a time. The slice is reused.
func Backlog(ctx context.Context, work []float64, drain float64, visit func(backlog []float64)) error {
	backlog := make([]float64, min(block, len(work)))
	last := 0.0
	return blocks(ctx, work, func(_ int, piece []float64) {
		q, out := last, backlog[:len(piece)]
		for i, w := range piece {
			q = step(q, w, drain)
			out[i] = q
		}
		last = q
		visit(out)
	})
}

// Overflows counts the slots that end with more than buffer waiting.
func Overflows(ctx context.Context, work []float64, drain, buffer float64) (int, error) {
	total := 0
	err := Backlog(ctx, work, drain, func(backlog []float64) {
		count := 0
		for _, q := range backlog {
			if q > buffer {
				count++
			}
		}
		total += count
	})
	return total, err
}

// Lost returns the work that is dropped when no more than buffer may wait at
// the end of a slot.
func Lost(ctx context.Context, work []float64, drain, buffer float64) (float64, error) {
	var q, lost float64
	err := blocks(ctx, work, func(_ int, piece []float64) {
		for _, w := range piece {
			if q = step(q, w, drain); q > buffer {
				lost += q - buffer
				q = buffer
			}
		}
	})
	return lost, err
}

// Buffer returns the least buffer that no more than allowed slots exceed.
func Buffer(ctx context.Context, work []float64, drain float64, allowed int) (float64, error) {
	top, err := newLargest(ctx, allowed+1)
	if err != nil {
		return 0, err
	}
	err = Backlog(ctx, work, drain, func(backlog []float64) {
		for _, q := range backlog {
			if q > top.least() {
				top.replaceLeast(q)
			}
		}
	})
	return top.least(), err
}
