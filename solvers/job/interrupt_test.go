package job

import (
	"context"
	"errors"
	"runtime"
	"testing"
)

func spin() error {
	for {
		Checkpoint()
		runtime.Gosched()
	}
}

func TestInterruptibleEndsOnlyTheCancelledWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := Interruptible(ctx, func() error {
		for cancel(); raised.Load() == nil; {
			runtime.Gosched()
		}
		other := make(chan error)
		go func() { other <- Interruptible(t.Context(), func() error { Checkpoint(); return nil }) }()
		if err := <-other; err != nil {
			t.Errorf("work under another context ended with %v", err)
		}
		return spin()
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
	Checkpoint() // the goroutine is free again
	if raised.Load() != nil {
		t.Error("the watch outlives its work")
	}
}

func TestInterruptiblePassesOnOtherPanics(t *testing.T) {
	defer func() {
		if r := recover(); r != "fault" {
			t.Errorf("recovered %v", r)
		}
	}()
	_ = Interruptible(t.Context(), func() error { panic("fault") })
}

func TestEachInterruptsEveryWorker(t *testing.T) {
	ctx, cancel := context.WithCancel(With(t.Context(), Hooks{Workers: 3}))
	err := Interruptible(ctx, func() error {
		return Each(ctx, 3, func(_, i int) error {
			if i == 2 {
				cancel()
			}
			return spin()
		})
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
}

func BenchmarkInterruptible(b *testing.B) {
	for b.Loop() {
		_ = Interruptible(b.Context(), func() error { return nil })
	}
}
