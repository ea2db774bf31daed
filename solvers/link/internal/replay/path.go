// Package replay feeds one path of traffic through a queue, from an empty buffer,
// by the recursion of Lindley (1952). A path is [Slots] or a [Flow].
package replay

import "context"

// A Path is traffic that is known in full.
type Path interface {
	// Overflow returns the share of the time with more than buffer waiting.
	Overflow(ctx context.Context, rate, buffer float64) (float64, error)
	// Loss returns the share of the work that a buffer of that size drops.
	Loss(ctx context.Context, rate, buffer float64) (float64, error)
	// Moments returns the means over time of Q/unit, its square and its cube.
	Moments(ctx context.Context, rate, unit float64) ([3]float64, error)
	// Narrow returns a path with the same overflow and loss at this or any higher
	// rate and buffer. It leaves out the busy periods that stay within the buffer,
	// which for a small target are nearly all, so a search soon costs nothing.
	Narrow(ctx context.Context, rate, buffer float64) (Path, error)
}

// block is the number of steps between two looks at the context.
const block = 1 << 16

// blocks calls do on consecutive ranges of n steps.
func blocks(ctx context.Context, n int, do func(from, to int)) error {
	for from := 0; from < n; from += block {
		if err := ctx.Err(); err != nil {
			return err
		}
		do(from, min(from+block, n))
	}
	return nil
}

// busyPeriods collects the ranges of steps that [Path.Narrow] keeps.
type busyPeriods struct {
	ranges [][2]int
	steps  int
	// start is the first step of the current period, and overflows tells whether to keep it.
	start     int
	overflows bool
}

// end closes the current period before the given step.
func (b *busyPeriods) end(next int) {
	if b.overflows {
		b.keep(next)
	}
	b.start = next
}

func (b *busyPeriods) keep(next int) {
	b.steps += next - b.start
	b.overflows = false
	last := len(b.ranges) - 1
	if last >= 0 && b.ranges[last][1] == b.start {
		b.ranges[last][1] = next
		return
	}
	b.ranges = append(b.ranges, [2]int{b.start, next})
}

// worthCopying tells whether the periods are few enough among n steps to pay for a copy.
func (b *busyPeriods) worthCopying(n int) bool { return b.steps <= n/2 }

// of returns the kept steps of a column, or nil for nil.
func (b *busyPeriods) of(column []float64) []float64 {
	if column == nil {
		return nil
	}
	kept := make([]float64, 0, b.steps)
	for _, r := range b.ranges {
		kept = append(kept, column[r[0]:r[1]]...)
	}
	return kept
}
