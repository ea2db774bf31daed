package search

import (
	"context"
	"errors"
	"math"
	"testing"
)

func TestWhole(t *testing.T) {
	shapes := map[string]func(short float64) float64{
		"line":      func(short float64) float64 { return short },
		"cubic":     func(short float64) float64 { return short * short * short },
		"side only": func(short float64) float64 { return math.Copysign(math.Inf(1), short) },
	}
	for name, shape := range shapes {
		for _, want := range []int{3, 4, 77, 99_999, 100_000, 100_001} {
			trials := 0
			got, err := Whole(t.Context(), 3, 100_000, 1, func(n int) (float64, error) {
				trials++
				return shape(float64(want-n) - 0.5), nil
			})
			if got != want || err != nil || trials > 70 {
				t.Errorf("%s: got %d, %v in %d trials; want %d", name, got, err, trials, want)
			}
		}
	}
}

func TestLeastStaysOnTheSafeSideOfAJump(t *testing.T) {
	tail := func(u float64) (float64, error) { return 1 / (1 + math.Floor(u)), nil }
	got, err := Least(t.Context(), 0.11, 1, 1e-9, tail)
	if err != nil || got < 9 || got > 9+1e-9 {
		t.Errorf("got %v, %v; want just above 9", got, err)
	}
	got, _ = Least(t.Context(), 1e-300, 1, 1e-9, tail)
	if !math.IsInf(got, 1) {
		t.Errorf("got %v for a target out of reach", got)
	}
}

func TestBisect(t *testing.T) {
	got, err := Bisect(t.Context(), 1e-200, 1e200, func(x float64) (bool, error) { return x*x >= 2, nil })
	if err != nil || math.Abs(got-math.Sqrt2) > 1e-13 {
		t.Errorf("got %v, %v; want √2", got, err)
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, whole := Whole(ctx, 0, 9, 1, func(int) (float64, error) { return 1, nil })
	_, least := Least(ctx, 0.1, 1, 1, func(float64) (float64, error) { return 1, nil })
	_, bisect := Bisect(ctx, 0, 1, func(float64) (bool, error) { return true, nil })
	for i, err := range []error{whole, least, bisect} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("search %d gave %v", i, err)
		}
	}
}
