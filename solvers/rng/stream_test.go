package rng

import (
	"math"
	"math/rand/v2"
	"testing"
)

var _ rand.Source = (*Stream)(nil)

func TestXoshiroSequence(t *testing.T) {
	s := Stream{a: 1, b: 2, c: 3, d: 4}
	for i, want := range []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} {
		if got := s.Uint64(); got != want {
			t.Errorf("value %d is %d, want %d", i, got, want)
		}
	}
}

func TestSplitIgnoresDraws(t *testing.T) {
	used := New(7)
	used.Normal()
	if used.Split(3).Uint64() != New(7).Split(3).Uint64() {
		t.Error("a draw changed the child")
	}
}

func TestSplitStreamsDiffer(t *testing.T) {
	seen := map[uint64]bool{}
	add := func(s *Stream) {
		u := s.Uint64()
		if seen[u] {
			t.Fatalf("two streams start with %d", u)
		}
		seen[u] = true
	}
	for seed := range uint64(30) {
		add(New(seed))
		for i := range uint64(30) {
			add(New(seed).Split(i))
			for j := range uint64(30) {
				add(New(seed).Split(i).Split(j))
			}
		}
	}
}

func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	const n = 100000
	root, sum := New(1), 0.0
	for i := range uint64(n) {
		sum += root.Split(i).Normal() * root.Split(i+1).Normal()
	}
	if z := sum / math.Sqrt(n); math.Abs(z) > 4 {
		t.Errorf("the correlation is %g standard errors", z)
	}
}

func TestIntN(t *testing.T) {
	s := New(1)
	var counts [7]float64
	for range 70000 {
		counts[s.IntN(7)]++
	}
	for k, c := range counts {
		if math.Abs(c-10000) > 400 {
			t.Errorf("%d came %g times in 70000", k, c)
		}
	}
}
