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
	if p, _ := NewSlots(work, 1).Overflow(t.Context(), 2, 1); p != 0.5 {
		t.Errorf("overflow is %g, want 3 of 6", p)
	}
	if lost, _ := NewSlots(work, 1).Loss(t.Context(), 2, 1); lost != 0.4 {
		t.Errorf("loss is %g, want 2 + 1 + 3 of 15", lost)
	}
	for allowed, want := range []float64{4, 3, 3, 1, 1, 0} {
		if got, _ := NewSlots(work, 1).Buffer(t.Context(), 2, allowed); got != want {
			t.Errorf("buffer for %d overflows is %g, want %g", allowed, got, want)
		}
	}
}

// needs gives each slot's least drain by trying every window.
func needs(work []float64, buffer, bufferSlots float64) []float64 {
	out := make([]float64, len(work))
	for n := range work {
		sum := 0.0
		for k := n; k >= 0; k-- {
			sum += work[k]
			out[n] = max(out[n], (sum-buffer)/(float64(n-k+1)+bufferSlots))
		}
	}
	return out
}

func TestRateMatchesEveryWindow(t *testing.T) {
	draw := rapid.SliceOfN(rapid.IntRange(-3, 20), 1, 200)
	for seed := range 500 {
		var work []float64
		for _, v := range draw.Example(seed) {
			work = append(work, float64(v))
		}
		buffer, allowed := float64(seed%7*seed%40), seed%len(work)
		bufferSlots := float64(seed%3) * 1.25
		want := needs(work, buffer, bufferSlots)
		slices.Sort(want)
		got, err := NewSlots(work, 1).Rate(t.Context(), buffer, bufferSlots, allowed)
		if err != nil || math.Abs(got-want[len(want)-1-allowed]) > 1e-12 {
			t.Fatalf("Rate(%v, %g, %d) = %g, %v; want %g", work, buffer, allowed, got, err, want[len(want)-1-allowed])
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

func TestRateAcrossBlocks(t *testing.T) {
	work := bursty(5 * block)
	for _, buffer := range []float64{0, 30, 1e4} {
		for _, allowed := range []int{0, 300, 1e5} {
			drain, _ := NewSlots(work, 1).Rate(t.Context(), buffer, 0, allowed)
			above, _ := NewSlots(work, 1).Overflow(t.Context(), drain*(1+1e-11), buffer)
			below, _ := NewSlots(work, 1).Overflow(t.Context(), drain*(1-1e-11), buffer)
			if share := float64(allowed) / float64(len(work)); above > share || below <= share {
				t.Errorf("buffer %g, %d allowed: overflow %g just above the drain, %g just below", buffer, allowed, above, below)
			}
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewSlots([]float64{1}, 1).Rate(ctx, 0, 0, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkTenMillionSlots(b *testing.B) {
	slots := NewSlots(bursty(1e7), 1)
	b.Run("overflows", func(b *testing.B) {
		for b.Loop() {
			_, _ = slots.Overflow(b.Context(), 4, 30)
		}
	})
	b.Run("drain", func(b *testing.B) {
		for b.Loop() {
			_, _ = slots.Rate(b.Context(), 30, 0, 1e4)
		}
	})
}
