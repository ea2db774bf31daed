package dist

import (
	"cmp"
	"context"
	"slices"

	"github.com/tscript/tscript/solvers/internal/lazy"
)

// WithContext returns d with methods that stop when ctx is cancelled. Most laws
// answer in microseconds, and come back as they are. But the quantile of a
// truncated residual life is a root of integrals of integrals, and may take minutes.
//
// After a cancellation the figures mean nothing, and are mostly NaN; random values
// stay finite. So check ctx.Err() before using any. Functions that return an error,
// such as [Laplace], return that of ctx. Laws made from the result share its context,
// and WithContext(context.Background(), d) frees a law that is to be kept.
//
// A mean or a variance that the result has found, d remembers too. So asking for them
// first makes quick the constructors that take a law but no context.
func WithContext(ctx context.Context, d Dist) Dist {
	w := watchOf(ctx)
	// Concrete types, since a caller's law that embeds one must keep its own methods.
	switch d := d.(type) {
	case Stable:
		d.watch = w
		return d
	case PhaseType:
		d.watch = w
		return d
	case Mixture:
		return d.watching(ctx)
	case Hyperexponential:
		d.watch = w
		return d
	case Truncated:
		d.watch, d.base = w, WithContext(ctx, d.base)
		return d
	case residualLaw:
		d.watch, d.base = w, WithContext(ctx, d.base)
		return d
	case scaledLaw:
		d.base = WithContext(ctx, d.base)
		return d
	}
	return d
}

func (d Mixture) watching(ctx context.Context) Mixture {
	d.watch = watchOf(ctx)
	d.components = slices.Clone(d.components)
	for i, c := range d.components {
		d.components[i] = WithContext(ctx, c)
	}
	return d
}

// watch is the context of a law that can be slow. The zero value is never cancelled.
type watch struct{ ctx context.Context }

func watchOf(ctx context.Context) watch {
	if ctx.Done() == nil {
		return watch{}
	}
	return watch{ctx}
}

func (w watch) context() context.Context {
	if w.ctx == nil {
		return context.Background()
	}
	return w.ctx
}

func (w watch) cancelled() bool { return w.ctx != nil && w.ctx.Err() != nil }

// contextOf returns the context that [WithContext] gave to d.
func contextOf(d Dist) context.Context {
	if w, ok := d.(interface{ context() context.Context }); ok {
		return w.context()
	}
	return context.Background()
}

// harmless stands in for a random value of d after a cancellation, so that a
// simulation neither hangs nor panics before it looks at its context.
func harmless(d Dist) float64 {
	lo, hi := d.Support()
	return clamp(1, lo, hi)
}

// orHarmless passes on a quantile of d as a random value, unless a cancellation has spoilt it.
func orHarmless(d Dist, quantile float64) float64 {
	if contextOf(d).Err() != nil {
		return harmless(d)
	}
	return quantile
}

// ExpectContext is [Expect] that stops when ctx is cancelled.
func ExpectContext(ctx context.Context, d Dist, f func(x float64) float64, breaks ...float64) (float64, error) {
	return expect(ctx, WithContext(ctx, d), f, breaks...)
}

// LaplaceContext is [Laplace] that stops when ctx is cancelled.
func LaplaceContext(ctx context.Context, d Dist, s float64) (value, oneMinus float64, err error) {
	value, oneMinus, err = Laplace(WithContext(ctx, d), s)
	return value, oneMinus, cmp.Or(ctx.Err(), err)
}

// LogMGFContext is [LogMGF] that stops when ctx is cancelled.
func LogMGFContext(ctx context.Context, d Dist, theta float64) (float64, error) {
	value, err := LogMGF(WithContext(ctx, d), theta)
	return value, cmp.Or(ctx.Err(), err)
}

// remember returns a figure that a law computes once, unless it is cancelled.
func remember(w watch, cell *lazy.Cell[float64], compute func() float64) float64 {
	value, err := cell.Get(w.context(), func() (float64, error) { return compute(), nil })
	return orNaN(value, err)
}
