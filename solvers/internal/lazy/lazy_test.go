package lazy

import (
	"context"
	"errors"
	"testing"
)

func TestCellForgetsACancelledAttempt(t *testing.T) {
	var cell Cell[int]
	attempts := 0
	count := func() (int, error) {
		attempts++
		return attempts, nil
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := cell.Get(cancelled, count); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
	for range 2 {
		if got, err := cell.Get(t.Context(), count); got != 2 || err != nil {
			t.Errorf("got %d and %v, want the second attempt", got, err)
		}
	}
}
