package fit_test

import (
	"context"
	"math"
	"sync"
	"testing"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// sure unwraps the result of a call that the test expects to succeed.
func sure[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func pathOf(tb testing.TB, source traffic.Source, n int, dt float64) series.Series {
	tb.Helper()
	return sure(traffic.Generate(tb.Context(), source, n, dt, rng.New(1)))
}

// wantNear checks got against want, to a relative tolerance.
func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, tolerance)
	}
}

func paramOf[T any](source traffic.Source, name string) (value T) {
	for _, p := range traffic.Params(source) {
		if p.Name == name {
			value, _ = p.Value.(T)
		}
	}
	return value
}

// hearing returns a context, and the warnings that it has received.
func hearing(t *testing.T) (context.Context, *string) {
	t.Helper()
	var mu sync.Mutex
	var heard string
	return job.With(t.Context(), job.Hooks{Warn: func(m string) {
		mu.Lock()
		defer mu.Unlock()
		heard += m + "\n"
	}}), &heard
}
