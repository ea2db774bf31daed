package fit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

type anyFit func(context.Context, series.Series) (fmt.Stringer, error)

func withOptions[O any, M fmt.Stringer](f func(context.Context, series.Series, O) (M, error), o O) anyFit {
	return func(ctx context.Context, s series.Series) (fmt.Stringer, error) { return f(ctx, s, o) }
}

func sourceFits() map[string]anyFit {
	return map[string]anyFit{
		"fbm":         withOptions(fit.FBM, fit.FBMOptions{}),
		"arma":        withOptions(fit.ARMA, fit.OrderOptions{P: []int{0, 2}, Q: []int{0, 2}}),
		"farima":      withOptions(fit.FARIMA, fit.OrderOptions{}),
		"ar1_mixture": withOptions(fit.AR1Mixture, fit.MixtureOptions{}),
		"tes":         withOptions(fit.TES, fit.TESOptions{Lags: 4, Steps: 1}),
		"mmpp":        withOptions(fit.MMPP, fit.MMPPOptions{}),
		"mmpp of 5":   withOptions(fit.MMPP, fit.MMPPOptions{States: 5}),
		"plbp":        withOptions(fit.PLBP, fit.BurstOptions{}),
		"ppbp":        withOptions(fit.PPBP, fit.BurstOptions{}),
	}
}

func everyFit() map[string]anyFit {
	fits := sourceFits()
	for _, name := range fit.Families() {
		fits["dist "+name] = func(ctx context.Context, s series.Series) (fmt.Stringer, error) {
			return fit.Dist(ctx, s.Values, name, fit.DistOptions{})
		}
	}
	return fits
}

func seriesOf(n int, value func(i float64) float64) series.Series {
	s := series.Series{Values: make([]float64, n), Dt: 0.01}
	for i := range s.Values {
		s.Values[i] = value(float64(i))
	}
	return s
}

func TestEveryFitRefusesUselessData(t *testing.T) {
	for _, c := range []struct {
		s     series.Series
		cause []string
	}{
		{seriesOf(1448, func(float64) float64 { return 1.81 }), []string{"constant"}},
		{seriesOf(500, func(float64) float64 { return 0 }), []string{"constant"}},
		{seriesOf(1, math.Exp), []string{"too short", "at least 2"}},
		{seriesOf(0, math.Exp), []string{"empty", "no values", "at least 2"}},
		{seriesOf(100, math.Log), []string{"finite"}},
	} {
		for name, f := range everyFit() {
			if name == "dist deterministic" && c.cause[0] == "constant" {
				continue
			}
			got, err := f(t.Context(), c.s)
			if err == nil || !slices.ContainsFunc(c.cause, func(cause string) bool { return strings.Contains(err.Error(), cause) }) {
				t.Errorf("%s: got %v, %v; want an error with one of %q", name, got, err, c.cause)
			}
		}
	}
}

func TestEveryFitSurvivesOddData(t *testing.T) {
	noise := pathOf(t, sure(traffic.NewFBM(0, 1, 0.7)), 300, 1).Values
	for kind, s := range map[string]series.Series{
		"negative":    seriesOf(300, func(i float64) float64 { return noise[int(i)] - 1 }),
		"shortest":    seriesOf(64, func(i float64) float64 { return math.Exp(noise[int(i)]) }),
		"one spike":   seriesOf(300, func(i float64) float64 { return max(0, 1-math.Abs(i-77)) }),
		"alternating": seriesOf(300, func(i float64) float64 { return 1 + math.Mod(i, 2) }),
		"ramp":        seriesOf(300, func(i float64) float64 { return i + 1 }),
		"wave":        seriesOf(300, func(i float64) float64 { return 2 + math.Sin(i*math.Pi/5) }),
		"tiny":        seriesOf(300, func(i float64) float64 { return 1e-40 * math.Exp(noise[int(i)]) }),
		"offset":      seriesOf(300, func(i float64) float64 { return 1e9 + noise[int(i)] }),
	} {
		for name, f := range everyFit() {
			if name == "dist stable" { // too slow to run eight times
				continue
			}
			got, err := f(t.Context(), s)
			if err != nil {
				causes := []string{"negative", "the family ", "too regular"}
				if !slices.ContainsFunc(causes, func(cause string) bool { return strings.Contains(err.Error(), cause) }) {
					t.Errorf("%s of %s: %v", name, kind, err)
				}
			} else if text := got.String(); strings.Contains(strings.ToLower(text), "nan") {
				t.Errorf("%s of %s: %s", name, kind, text)
			} else if source, ok := got.(traffic.Source); ok {
				wantNear(t, name+" of "+kind+": mean", source.Mean(), s.Rate(), 1e-9)
			}
		}
	}
}

// fading is a context that is cancelled once it has been looked at so many times.
type fading struct {
	context.Context
	looks *atomic.Int64
}

func (c fading) Err() error {
	if c.looks.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestEveryFitCanBeCancelled(t *testing.T) {
	s := pathOf(t, sure(traffic.NewPLBP(20, 1, 1.5, 1)), 1000, 1)
	for name, f := range everyFit() {
		for _, looks := range []int64{0, 1, 5, 30, 100} {
			ctx := fading{t.Context(), new(atomic.Int64)}
			ctx.looks.Store(looks)
			// A quick fit may finish before the last look.
			if got, err := f(ctx, s); !errors.Is(err, context.Canceled) && (looks == 0 || ctx.looks.Load() < 0) {
				t.Errorf("%s after %d looks: got %v, %v", name, looks, got, err)
			}
		}
	}
}

func TestTheUnitOfTimeOnlyRescalesAFit(t *testing.T) {
	slow := pathOf(t, sure(traffic.NewPLBP(2, 1, 1.5, 2)), 2048, 1)
	fast := series.Series{Values: slow.Values, Dt: 0.001}
	for name, f := range sourceFits() {
		a, b := sure(f(t.Context(), slow)).(traffic.Source), sure(f(t.Context(), fast)).(traffic.Source)
		wantNear(t, name+": mean", b.Mean(), 1000*a.Mean(), 1e-9)
		for _, slots := range []float64{1, 30} {
			wantNear(t, name+": variance", sure(b.Variance(slots*fast.Dt)), sure(a.Variance(slots)), 1e-4)
		}
	}
}
