package replay

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tscript/tscript/solvers/rng"
)

func TestByHand(t *testing.T) {
	// At a drain of 2 the backlog is 3, 1, 3, 1, 0, 4.
	work := []float64{5, 0, 4, 0, 0, 6}
	if n, _ := Overflows(t.Context(), work, 2, 1); n != 3 {
		t.Errorf("%d slots overflow, want 3", n)
	}
	if lost, _ := Lost(t.Context(), work, 2, 1); lost != 6 {
		t.Errorf("lost %g, want 2 + 1 + 3", lost)
	}
	for allowed, want := range []float64{4, 3, 3, 1, 1, 0} {
		if got, _ := Buffer(t.Context(), work, 2, allowed); got != want {
			t.Errorf("buffer for %d overflows is %g, want %g", allowed, got, want)
		}
	}
}

// needs gives each slot's least drain by trying every window.
func needs(work []float64, buffer float64) []float64 {
	out := make([]float64, len(work))
	for n := range work {
		sum := 0.0
		for k := n; k >= 0; k-- {
			sum += work[k]
			out[n] = max(out[n], (sum-buffer)/float64(n-k+1))
		}
	}
	return out
}

func TestDrainMatchesEveryWindow(t *testing.T) {
	draw := rapid.SliceOfN(rapid.IntRange(-3, 20), 1, 200)
	for seed := range 500 {
		var work []float64
		for _, v := range draw.Example(seed) {
			work = append(work, float64(v))
		}
		buffer, allowed := float64(seed%7*seed%40), seed%len(work)
		want := needs(work, buffer)
		slices.Sort(want)
		got, err := Drain(t.Context(), work, buffer, allowed)
		if err != nil || math.Abs(got-want[len(want)-1-allowed]) > 1e-12 {
			t.Fatalf("Drain(%v, %g, %d) = %g, %v; want %g", work, buffer, allowed, got, err, want[len(want)-1-allowed])
		}
	}
}

// bursty is autoregressive work with a skewed marginal.
func bursty(n int) []float64 {
	r, work, level := rng.New(1), make([]float64, n), 0.0
	for i := range work {
		level = 0.99*level + 0.1*r.Normal()
		work[i] = math.Exp(level) * r.Exp()
	}
	return work
}

func TestDrainAcrossBlocks(t *testing.T) {
	work := bursty(5 * block)
	for _, buffer := range []float64{0, 30, 1e4} {
		for _, allowed := range []int{0, 300, 1e5} {
			drain, _ := Drain(t.Context(), work, buffer, allowed)
			above, _ := Overflows(t.Context(), work, drain*(1+1e-11), buffer)
			below, _ := Overflows(t.Context(), work, drain*(1-1e-11), buffer)
			if above > allowed || below <= allowed {
				t.Errorf("buffer %g, %d allowed: %d overflows just above the drain, %d just below", buffer, allowed, above, below)
			}
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Drain(ctx, []float64{1}, 0, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkTenMillionSlots(b *testing.B) {
	work := bursty(1e7)
	b.Run("overflows", func(b *testing.B) {
		for b.Loop() {
			_, _ = Overflows(b.Context(), work, 4, 30)
		}
	})
	b.Run("drain", func(b *testing.B) {
		for b.Loop() {
			_, _ = Drain(b.Context(), work, 30, 1e4)
		}
	})
}
