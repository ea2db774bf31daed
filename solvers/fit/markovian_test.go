package fit_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/internal/testenv"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func eventsAfter(gaps []float64) series.Events {
	times := make([]float64, len(gaps)+1)
	floats.CumSum(times[1:], gaps)
	return series.Events{Times: times}
}

func TestPhaseTypeFindsTwoHumps(t *testing.T) {
	want := sure(dist.NewMixture([]dist.Dist{sure(dist.NewGamma(4, 0.25)), sure(dist.NewGamma(8, 1))}, []float64{0.7, 0.3}))
	x := drawsOf(t, want, 20000)
	got := sure(fit.Dist(t.Context(), x, "phase_type", fit.DistOptions{Phases: 12}))
	wantNear(t, "the mean", got.Mean(), floats.Sum(x)/20000, 1e-6)
	for _, at := range []float64{1, 3, 8} {
		wantNear(t, "the density", got.PDF(at), want.PDF(at), 0.1)
	}
	if fitted, truth := sure(fit.JudgeDist(t.Context(), x, got)).Log, sure(fit.JudgeDist(t.Context(), x, want)).Log; fitted < truth {
		t.Errorf("the log-likelihood is %g, below the true law's %g", fitted, truth)
	}
}

func TestMarkovianFindsTheChain(t *testing.T) {
	// Short gaps of two stages, and long ones of one; each kind tends to repeat.
	r := rng.New(1)
	gaps, short := make([]float64, 20000), true
	for i := range gaps {
		gaps[i] = r.Exp()
		leave := 0.1
		if short {
			gaps[i] = (gaps[i] + r.Exp()) / 20
			leave = 0.02
		}
		short = short != (r.Float64() < leave)
	}
	want := sure(traffic.NewMAP([][]float64{{-20, 20, 0}, {0, -20, 0}, {0, 0, -1}}, [][]float64{{0, 0, 0}, {19.6, 0, 0.4}, {0.1, 0, 0.9}}))
	e := eventsAfter(gaps)
	ctx, heard := hearing(t)
	got := sure(fit.Markovian(ctx, e, fit.MarkovianOptions{States: 3}))
	wantNear(t, "the rate", got.Rate(), 20000/floats.Sum(gaps), 1e-9)
	wantNear(t, "the variance", sure(got.Variance(100)), sure(want.Variance(100)), 0.15)
	gain := sure(fit.JudgeEvents(ctx, e, got)).Log - sure(fit.JudgeEvents(ctx, e, want)).Log
	if gain < 0 || gain > 10 || *heard != "" {
		t.Errorf("the fit gains %g over the true model, and warns %q", gain, *heard)
	}
}

func TestEventLikelihoodInClosedForm(t *testing.T) {
	// Two states of one rate are Poisson arrivals. The chances of the long gaps underflow.
	gaps := []float64{0.1, 0, 2, 500, 1e9}
	poisson := sure(traffic.NewMMPP([][]float64{{-1, 1}, {2, -2}}, []float64{3, 3}))
	for n := 3; n <= len(gaps); n++ {
		q := sure(fit.JudgeEvents(t.Context(), eventsAfter(gaps[:n]), poisson))
		wantNear(t, "the log-likelihood", q.Log, float64(n)*math.Log(3)-3*floats.Sum(gaps[:n]), 1e-9)
	}
	// Gaps of rates 1 and 4 alternate, and either may come first.
	alternating := sure(traffic.NewMAP([][]float64{{-1, 0}, {0, -4}}, [][]float64{{0, 1}, {4, 0}}))
	q := sure(fit.JudgeEvents(t.Context(), eventsAfter([]float64{1, 0.5}), alternating))
	wantNear(t, "the likelihood", math.Exp(q.Log), 2*math.Exp(-3)+2*math.Exp(-4.5), 1e-9)
	wantNear(t, "the parameters", float64(q.Parameters), 4, 0)
}

func TestMarkovianOnOddEvents(t *testing.T) {
	pattern := func(gap func(i float64) float64) series.Events { return eventsAfter(seriesOf(200, gap).Values) }
	for want, e := range map[string]series.Events{
		"there are no events":           {},
		"at least 31 are needed":        eventsAfter([]float64{1, 2}),
		"all events have the same time": pattern(func(float64) float64 { return 0 }),
		"times must not fall":           pattern(math.Sin),
		"100 of the 200 gaps are 0":     pattern(func(i float64) float64 { return math.Mod(i, 2) }),
		"gaps is off by":                pattern(func(float64) float64 { return 1e-30 }),
		"is off by":                     pattern(func(i float64) float64 { return 1e-3 + 1e6*max(0, 1-math.Abs(i-199)) }),
	} {
		ctx, heard := hearing(t)
		_, err := fit.Markovian(ctx, e, fit.MarkovianOptions{States: 3})
		if err != nil {
			*heard = err.Error()
		}
		if !strings.Contains(*heard, want) {
			t.Errorf("got %q, want %q", *heard, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fit.Markovian(ctx, pattern(math.Sqrt), fit.MarkovianOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancellation: %v", err)
	}
}

// bellcoreGaps returns the first 100,000 gaps of Leland and Wilson's trace pAug89.
func bellcoreGaps(tb testing.TB) []float64 {
	tb.Helper()
	file := bytes.NewReader(sure(os.ReadFile(testenv.Shared(tb, "data/packets/BC-pAug89-interarrivals.txt.gz"))))
	var gaps []float64
	for lines := bufio.NewScanner(sure(gzip.NewReader(file))); len(gaps) < 100000 && lines.Scan(); {
		gaps = append(gaps, sure(strconv.ParseFloat(strings.TrimSpace(lines.Text()), 64)))
	}
	return gaps
}

// The bounds are those that PHFromTrace and MAPFromTrace of BuTools reach.
func TestLikelihoodOfTheBellcoreGaps(t *testing.T) {
	gaps := bellcoreGaps(t)
	for phases, least := range map[int]float64{3: 5.0565, 5: 5.1219} {
		law := sure(fit.Dist(t.Context(), gaps, "phase_type", fit.DistOptions{Phases: phases}))
		if log := sure(fit.JudgeDist(t.Context(), gaps, law)).Log / 1e5; log < least {
			t.Errorf("%d phases reach %g, want %g", phases, log, least)
		}
	}
	e := eventsAfter(gaps)
	model := sure(fit.Markovian(t.Context(), e, fit.MarkovianOptions{States: 5}))
	if log := sure(fit.JudgeEvents(t.Context(), e, model)).Log / 1e5; log < 5.1436 {
		t.Errorf("5 states reach %g, want 5.1436", log)
	}
}

func BenchmarkBellcore(b *testing.B) {
	gaps := bellcoreGaps(b)
	b.Run("10 phases", func(b *testing.B) {
		for b.Loop() {
			sure(fit.Dist(b.Context(), gaps, "phase_type", fit.DistOptions{Phases: 10}))
		}
	})
	b.Run("5 states", func(b *testing.B) {
		for b.Loop() {
			sure(fit.Markovian(b.Context(), eventsAfter(gaps), fit.MarkovianOptions{States: 5}))
		}
	})
}
