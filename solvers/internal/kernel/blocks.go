package kernel

import (
	"context"

	"github.com/tscript/tscript/solvers/job"
)

// BlockLen is the length of every block of [Blocks] but the last. Seeded results
// depend on it, where each block draws from a stream of its own.
const BlockLen = 1 << 15

// Blocks calls do, in parallel, on ranges [lo, hi) that cover [0, n), and stops
// when ctx is cancelled. The ranges do not depend on the number of workers.
func Blocks(ctx context.Context, n int, do func(lo, hi int)) error {
	return job.Each(ctx, (n+BlockLen-1)/BlockLen, func(_, i int) error {
		do(i*BlockLen, min((i+1)*BlockLen, n))
		return nil
	})
}
