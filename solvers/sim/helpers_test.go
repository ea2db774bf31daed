package sim

import (
	"context"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func exponential(mean float64) dist.Dist { return must(dist.NewExponential(1 / mean)) }

func lomax(shape, mean float64) dist.Dist { return must(dist.NewLomax(shape, mean*(shape-1))) }

func fixed(value float64) dist.Dist { return must(dist.NewDeterministic(value)) }

func voices(n int) traffic.Source {
	return must(traffic.NewOnOff(1, exponential(1), exponential(1.5), n))
}

func steady(capacity float64, buffers ...float64) LinkSpec {
	return LinkSpec{Link: link.Link{Capacity: capacity}, Buffers: buffers}
}

// strict is a run whose intervals miss the truth too rarely to matter in a test.
var strict = Run{Seed: 1, Confidence: 0.9999, Precision: 0.05}

// widest is the most that an interval may span, as a multiple of the truth.
const widest = 1

// rough is strict with less precision, for the slower systems.
var rough = Run{Seed: 1, Confidence: 0.9999, Precision: 0.1}

// wantCovered also fails an interval so wide that it would hold anything.
func wantCovered(t *testing.T, what string, e series.Estimate, truth float64) {
	t.Helper()
	if !e.Covers(truth) || e.Hi-e.Lo > widest*truth {
		t.Errorf("%s is %v; want an interval round %g", what, e, truth)
	}
}

func wantAgreement(t *testing.T, what string, a, b series.Estimate) {
	t.Helper()
	if !(math.Abs(a.Value-b.Value) <= 4*math.Hypot(a.StdErr, b.StdErr)) || a.Value == 0 {
		t.Errorf("%s: %v and %v disagree", what, a, b)
	}
}

// listening returns a context, and a check that the warnings since the last check
// hold a text, or for "" that there were none.
func listening(t *testing.T) (context.Context, func(text string)) {
	t.Helper()
	var mu sync.Mutex
	heard := ""
	ctx := job.With(t.Context(), job.Hooks{Warn: func(message string) {
		mu.Lock()
		defer mu.Unlock()
		heard += message + "\n"
	}})
	return ctx, func(text string) {
		t.Helper()
		if !strings.Contains(heard, text) || text == "" && heard != "" {
			t.Errorf("the warnings are %q; want %q", heard, text)
		}
		heard = ""
	}
}
