package series_test

import (
	"context"
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// noisy returns n slots of 300 s: mean(i) plus fractional Gaussian noise of deviation sd.
func noisy(h, sd float64, n int, seed uint64, mean func(i float64) float64) series.Series {
	s := must(traffic.Generate(context.Background(), must(traffic.NewFBM(10, 1, h)), n, 1, rng.New(seed)))
	for i, v := range s.Values {
		s.Values[i] = 10 + sd*(v-10) + mean(float64(i))
	}
	s.Dt = 300
	return s
}

func flat(float64) float64 { return 0 }

func step(i float64) float64 { return -3 * math.Floor(i/2345) }

func daily(i float64) float64 { return 2*math.Sin(2*math.Pi*i/288) + math.Cos(4*math.Pi*i/288)/2 }

func TestExamineSeldomCriesWolf(t *testing.T) {
	for _, h := range []float64{0.2, 0.5, 0.8, 0.95} {
		alarms := 0
		for seed := range uint64(150) {
			if !must(series.Examine(t.Context(), noisy(h, 1, 100+20*int(seed), seed, flat))).Stationary() {
				alarms++
			}
		}
		if alarms > 5 {
			t.Errorf("H = %g: %d alarms in 150", h, alarms)
		}
	}
}

func TestTrend(t *testing.T) {
	for _, sd := range []float64{0, 1} {
		s := noisy(0.7, sd, 4000, 1, func(i float64) float64 { return 4 * i / 3999 })
		r := must(series.Examine(t.Context(), s))
		if r.Trend == nil || r.Shift != nil || r.Cycle != nil || math.Abs(r.Trend.Rise-4) > 0.6*sd+1e-9 {
			t.Fatalf("found %q", r.Findings(s))
		}
		if _, busiest := r.Busy(s); busiest != (series.Span{From: 3000, To: 4000}) {
			t.Errorf("busiest is %v", busiest)
		}
		rest := must(series.Detrend(t.Context(), s))
		if sd > 0 && !must(series.Examine(t.Context(), rest)).Stationary() || math.Abs(rest.Rate()-s.Rate()) > 1e-12 {
			t.Error("Detrend left the trend or moved the mean")
		}
	}
}

func TestShift(t *testing.T) {
	for _, sd := range []float64{0, 0.01, 1} {
		s := noisy(0.8, sd, 4000, 1, step)
		r := must(series.Examine(t.Context(), s))
		if r.Shift == nil || r.Trend != nil || r.Cycle != nil ||
			math.Abs(float64(r.Shift.Slot-2345)) > 3*sd || math.Abs(r.Shift.Size+3) > 0.6*sd+1e-9 {
			t.Fatalf("deviation %g: found %q", sd, r.Findings(s))
		}
		if spans, _ := r.Busy(s); len(s.Join(spans...).Values) != r.Shift.Slot {
			t.Errorf("busy in %v", spans)
		}
		rest := must(series.RemoveShift(t.Context(), s, float64(r.Shift.Slot)*s.Dt))
		if !must(series.Examine(t.Context(), rest)).Stationary() {
			t.Error("RemoveShift left the shift")
		}
	}
}

func TestDailyCycle(t *testing.T) {
	for _, days := range []float64{2.2, 3, 7.5, 12, 13, 40} {
		s := noisy(0.7, 0.7, int(288*days), 2, daily)
		r := must(series.Examine(t.Context(), s))
		if r.Cycle == nil || r.Cycle.Period != 288 || r.Trend != nil || r.Shift != nil {
			t.Fatalf("%g days: found %q", days, r.Findings(s))
		}
		spans, _ := r.Busy(s)
		for _, span := range spans {
			if phase := span.From % 288; phase < 15 || phase > 60 || span.To-span.From != 72 {
				t.Errorf("%g days: busy in %v", days, span)
			}
		}
		rest := must(series.RemoveCycle(t.Context(), s, 86400))
		if v := must(series.Summarize(t.Context(), rest)).Variance; len(spans) < int(days/2) || math.Abs(v/(0.49*(1-1/days))-1) > 0.2 {
			t.Errorf("%g days: %d busy spans, and variance %g without the cycle", days, len(spans), v)
		}
	}
}

func TestOddPeriods(t *testing.T) {
	for _, period := range []float64{2, 2.7, 7, 51.3, 777.7} {
		s := noisy(0.6, 0.5, 10000, 3, func(i float64) float64 { return math.Cos(2 * math.Pi * i / period) })
		r := must(series.Examine(t.Context(), s))
		if r.Cycle == nil || math.Abs(1e4/r.Cycle.Period-1e4/period) > 0.05 {
			t.Fatalf("period %g: found %q", period, r.Findings(s))
		}
		rest := must(series.RemoveCycle(t.Context(), s, r.Cycle.Period*s.Dt))
		if left := must(series.Examine(t.Context(), rest)); !left.Stationary() {
			t.Errorf("period %g: left %q", period, left.Findings(s))
		}
	}
}

func TestChangesTogether(t *testing.T) {
	s := noisy(0.7, 0.5, 4608, 1, func(i float64) float64 { return daily(i) + step(i) + i/1000 })
	if r := must(series.Examine(t.Context(), s)); r.Cycle == nil || r.Trend == nil || r.Shift == nil {
		t.Errorf("found %q", r.Findings(s))
	}
}
