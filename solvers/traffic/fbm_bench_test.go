package traffic

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/testenv"
)

// BenchmarkFGN times 2^23 exact values from nothing, eigenvalues and fresh
// memory included. Where the C program with FFTW can be built, it also reports
// the ratio to that program's time on one thread.
func BenchmarkFGN(b *testing.B) {
	const log2n = 23
	var peer float64
	b.Run("fftw", func(b *testing.B) {
		program := filepath.Join(b.TempDir(), "fgn_fftw")
		build := exec.CommandContext(b.Context(), "cc", "-O3", "-march=native",
			testenv.Shared(b, "peers/fgn_fftw.c"), "-lfftw3", "-lm", "-o", program)
		if out, err := build.CombinedOutput(); err != nil {
			b.Skipf("needs a C compiler and FFTW: %v\n%s", err, out)
		}
		for b.Loop() {
			words := strings.Fields(string(must(exec.CommandContext(b.Context(), program, strconv.Itoa(log2n)).Output())))
			peer = 1e9 * must(strconv.ParseFloat(words[len(words)-1], 64))
		}
		b.ReportMetric(peer, "ns/op")
	})
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprintf("workers=%d", workers), func(b *testing.B) {
			ctx := job.With(b.Context(), job.Hooks{Workers: workers})
			for b.Loop() {
				b.StopTimer()
				debug.FreeOSMemory()
				b.StartTimer()
				must(Generate(ctx, must(NewFBM(0, 1, 0.8)), 1<<log2n, 1, rng.New(1)))
			}
			if peer > 0 {
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/peer, "x-fftw")
			}
		})
	}
}
