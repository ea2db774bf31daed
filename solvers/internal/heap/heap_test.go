package heap

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAgainstSortedList(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var h Min[float64]
	var sorted []float64
	for range 5000 {
		key := float64(r.IntN(300))
		switch action := r.IntN(4); {
		case action < 2 || len(h) == 0:
			h.Push(key, -key)
			sorted = append(sorted, key)
		case action == 2:
			h.Replace(key, -key)
			sorted[0] = key
		default:
			if got := h.Pop(); got.Key != sorted[0] || got.Value != -sorted[0] {
				t.Fatalf("popped %v, want key %v", got, sorted[0])
			}
			sorted = sorted[1:]
		}
		slices.Sort(sorted)
	}
	h.Shift(0.5)
	for _, want := range sorted {
		if got := h.Pop().Key; got != want+0.5 {
			t.Fatalf("popped %v, want %v", got, want+0.5)
		}
	}
}

func BenchmarkReplace(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	h := make(Min[int], 100)
	for b.Loop() {
		h.Replace(h[0].Key+r.Float64(), 0)
	}
}
