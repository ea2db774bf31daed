// Package budget holds many small allocations to a job's memory limit, which
// judges each request alone.
package budget

import (
	"context"

	"github.com/tscript/tscript/solvers/job"
)

// Budget is the memory that something has taken so far. The zero Budget has taken none.
type Budget struct{ bytes, granted int }

// Spend adds to the total, and asks the job for it each time that it has grown by an eighth.
func (b *Budget) Spend(ctx context.Context, bytes int) error {
	b.bytes += bytes
	if b.bytes <= b.granted {
		return nil
	}
	b.granted = max(b.bytes+b.bytes/8, 1<<16)
	return job.Reserve(ctx, float64(b.bytes)/8)
}
