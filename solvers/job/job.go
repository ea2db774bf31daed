// Package job connects a computation to whoever waits for it.
//
// Solvers take a context, and through it they warn about doubtful results,
// report progress, ask before they allocate much memory and learn how many
// cores they may use. A caller installs [Hooks] with [With]. Without hooks,
// warnings and progress are dropped and every core is used.
//
// Cancelling the context stops a solver, which then returns the context's error.
package job

import (
	"context"
	"fmt"
	"runtime"
)

// Hooks receive what a solver has to say besides its result. Any field may be
// zero. The functions may be called from several goroutines.
type Hooks struct {
	// Warn receives a doubt about the result, as one sentence.
	Warn func(message string)
	// Progress receives the finished share, from 0 to 1, of a long task.
	Progress func(task string, share float64)
	// Reserve may refuse an allocation by returning an error.
	Reserve func(bytes int64) error
	// Workers caps the goroutines that compute at once.
	Workers int
}

// maxBytes keeps a request that no machine can meet from reaching make, which
// would panic.
const maxBytes = 1 << 40

type key struct{}

// With returns a context that carries h.
func With(ctx context.Context, h Hooks) context.Context {
	return context.WithValue(ctx, key{}, h)
}

// Quiet returns a context that drops warnings and progress. Searches use it for
// their trial points, whose doubts do not concern the answer.
func Quiet(ctx context.Context) context.Context {
	h := hooks(ctx)
	h.Warn, h.Progress = nil, nil
	return With(ctx, h)
}

func hooks(ctx context.Context) Hooks {
	h, _ := ctx.Value(key{}).(Hooks)
	return h
}

// Warn reports a doubt about the result.
func Warn(ctx context.Context, format string, args ...any) {
	warn := hooks(ctx).Warn
	if warn != nil {
		warn(fmt.Sprintf(format, args...))
	}
}

// Progress reports the finished share of a task, from 0 to 1.
func Progress(ctx context.Context, task string, share float64) {
	progress := hooks(ctx).Progress
	if progress != nil {
		progress(task, share)
	}
}

// Reserve asks for room for count float64 values, before they are allocated.
// The count is a float so that products such as n*n cannot overflow.
func Reserve(ctx context.Context, count float64) error {
	bytes := 8 * count
	if !(bytes <= maxBytes) {
		return fmt.Errorf("%.3g values do not fit in memory", count)
	}
	reserve := hooks(ctx).Reserve
	if reserve != nil {
		return reserve(int64(bytes))
	}
	return nil
}

// Workers returns how many goroutines may compute at once.
func Workers(ctx context.Context) int {
	n := hooks(ctx).Workers
	if n > 0 {
		return n
	}
	return runtime.GOMAXPROCS(0)
}
