package replay

import (
	"context"

	"github.com/tscript/tscript/solvers/job"
)

// largest holds the largest values seen so far, as a min-heap that starts full
// of zeros. container/heap would cost an indirect call per comparison.
type largest []float64

func newLargest(ctx context.Context, n int) (largest, error) {
	if err := job.Reserve(ctx, float64(n)); err != nil {
		return nil, err
	}
	return make(largest, n), nil
}

func (h largest) least() float64 { return h[0] }

func (h largest) replaceLeast(v float64) {
	i := 0
	for child := 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) && h[child+1] < h[child] {
			child++
		}
		if v <= h[child] {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = v
}
