package traffic

import (
	"fmt"
	"runtime/debug"
	"testing"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// BenchmarkFGN times 2^23 exact values from nothing, eigenvalues and fresh
// memory included.
func BenchmarkFGN(b *testing.B) {
	const log2n = 23
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprintf("workers=%d", workers), func(b *testing.B) {
			ctx := job.With(b.Context(), job.Hooks{Workers: workers})
			for b.Loop() {
				b.StopTimer()
				debug.FreeOSMemory()
				b.StartTimer()
				must(Generate(ctx, must(NewFBM(0, 1, 0.8)), 1<<log2n, 1, rng.New(1)))
			}
		})
	}
}
