package job

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestEachReturnsTheFirstFailure(t *testing.T) {
	for _, workers := range []int{1, 2, 7} {
		ctx := With(t.Context(), Hooks{Workers: workers})
		err := Each(ctx, 1000, func(_, i int) error {
			if i >= 40 {
				return fmt.Errorf("point %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "point 40" {
			t.Errorf("%d workers: got %v, want point 40", workers, err)
		}
	}
}

func TestEachSurvivesAPanicAndStopsOnCancel(t *testing.T) {
	err := Each(t.Context(), 4, func(_, _ int) error { panic("boom") })
	if err == nil || !strings.Contains(err.Error(), "boom") {
		t.Errorf("panic: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	err = Each(ctx, math.MaxInt32, func(_, _ int) error { cancel(); return nil })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("cancel: got %v", err)
	}
}

func TestQuietKeepsOnlyTheLimits(t *testing.T) {
	full := errors.New("full")
	var heard []string
	ctx := With(t.Context(), Hooks{
		Warn:    func(m string) { heard = append(heard, m) },
		Reserve: func(int64) error { return full },
	})
	Warn(ctx, "H = %g", 0.5)
	Warn(Quiet(ctx), "trial")
	if len(heard) != 1 || heard[0] != "H = 0.5" {
		t.Errorf("heard %q", heard)
	}
	if err := Reserve(Quiet(ctx), 1); !errors.Is(err, full) {
		t.Errorf("Reserve = %v", err)
	}
	if Reserve(t.Context(), 1e18) == nil {
		t.Error("1e18 values were granted")
	}
}
