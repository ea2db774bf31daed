package console

import (
	"context"
	"os"
	"os/signal"
)

// Interrupted is the cause of a cancellation by Ctrl-C.
type Interrupted struct{}

func (Interrupted) Error() string { return "interrupted" }
func (Interrupted) Unwrap() error { return context.Canceled }

// Interruptible returns a context that Ctrl-C cancels, until stop is called.
func Interruptible(ctx context.Context) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt)
	go func() {
		select {
		case <-signals:
			cancel(Interrupted{})
		case <-ctx.Done():
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		cancel(nil)
	}
}
