package forecast

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

var onePercent = link.Target{Overflow: 0.01}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// office returns hourly traffic with a daily and a weekly profile, a growth per
// week, and long-range dependent noise of the given deviation in logarithms.
func office(weeks int, growth, noise float64, seed uint64) series.Series {
	wander := must(traffic.NewFBM(0, noise*noise, 0.85))
	x := must(traffic.Generate(context.Background(), wander, weeks*168, 1, rng.New(seed)))
	for i, v := range x.Values {
		profile := 1.2 - math.Cos(2*math.Pi*float64(i)/24)
		if i/24%7 >= 5 {
			profile *= 0.4
		}
		x.Values[i] = 3600 * profile * math.Exp(v) * math.Pow(1+growth, float64(i)/168)
	}
	x.Dt = 3600
	return x
}

func replay(x series.Series, l link.Link) float64 {
	return must(link.CapacityFor(context.Background(), must(link.Measured(x)), l, onePercent, link.Options{}))
}

func warnings(ctx context.Context, do func(context.Context)) string {
	var said []string
	do(job.With(ctx, job.Hooks{Warn: func(message string) { said = append(said, message) }}))
	return strings.Join(said, "\n")
}

func TestTheForecastHoldsAsOftenAsItClaims(t *testing.T) {
	for _, c := range []struct {
		past, ahead int
		growth      float64
		mostShort   int
	}{
		{4, 1, 0, 6}, {4, 4, 0.01, 6}, {12, 26, 0.005, 6}, {26, 26, 0.02, 6},
		// Twelve such weeks do not prove a growth of 180% a year, so only part of it is believed.
		{12, 26, 0.02, 12},
	} {
		const runs = 60
		short, medianShort := 0, 0
		var excess []float64
		for seed := range uint64(runs) {
			x := office(c.past+c.ahead, c.growth, 0.15, seed)
			r := must(Need(t.Context(), FromSeries(x.Slice(0, c.past*168)), link.Link{}, onePercent, float64(c.ahead*week), 0.9))
			need := replay(x.Slice(len(x.Values)-168, len(x.Values)), link.Link{})
			excess = append(excess, r.Capacity/need)
			if r.Capacity < need {
				short++
			}
			if r.Median < need {
				medianShort++
			}
		}
		slices.Sort(excess)
		if short > c.mostShort || medianShort < runs/6 || medianShort > 5*runs/6 || excess[runs/2] > 1.5 {
			t.Errorf("%+v: the capacity was short %d times of %d and the median %d; the median excess is %.2f",
				c, short, runs, medianShort, excess[runs/2])
		}
	}
}

func TestSteadyGrowthIsContinued(t *testing.T) {
	x := office(60, 0.02, 0.002, 1)
	past := FromSeries(x.Slice(0, 8*168))
	r := must(Need(t.Context(), past, link.Link{}, onePercent, 52*week, 0.9))
	need := replay(x.Slice(59*168, 60*168), link.Link{})
	if math.Abs(r.Median/need-1) > 0.03 || math.Abs(r.Yearly-(math.Pow(1.02, year/week)-1)) > 0.06 {
		t.Errorf("got %+v; the last week needs %g", r, need)
	}
	room := must(Headroom(t.Context(), past, link.Link{Capacity: need}, onePercent, 0.9))
	if math.Abs(room.Time/week-51.5) > 1.5 || room.Earliest >= room.Time || room.Latest <= room.Time || room.Latest > 60*week {
		t.Errorf("full in %.1f weeks (%.1f to %.1f), want 51.5", room.Time/week, room.Earliest/week, room.Latest/week)
	}
}

func TestAReturnFromHolidayIsNoTrend(t *testing.T) {
	x := office(3, 0, 0.1, 2)
	for i := range 168 {
		x.Values[i] /= 2
	}
	if r := must(Need(t.Context(), FromSeries(x), link.Link{}, onePercent, year, 0.9)); r.Yearly > 0.3 {
		t.Errorf("one quiet week gives a growth of %.0f%% a year", 100*r.Yearly)
	}
}

func TestAShortHorizonFollowsTheProfile(t *testing.T) {
	x := office(4, 0, 0.05, 3)
	night := must(Need(t.Context(), FromSeries(x), link.Link{}, onePercent, 3*3600, 0.9))
	noon := must(Need(t.Context(), FromSeries(x.Slice(0, 3*168+11)), link.Link{}, onePercent, 3*3600, 0.9))
	if math.Abs(night.Median/0.334-1) > 0.1 || math.Abs(noon.Median/2.2-1) > 0.1 {
		t.Errorf("the median is %g at night and %g at noon, want 0.334 and 2.2", night.Median, noon.Median)
	}
}

func TestARampIsContinued(t *testing.T) {
	x := series.Series{Dt: 1}
	random := rng.New(4)
	for i := range 2000 {
		x.Values = append(x.Values, 100+0.2*float64(i)+10*random.Float64())
	}
	r := must(Need(t.Context(), FromSeries(x.Slice(0, 1000)), link.Link{}, onePercent, 0, 0.9))
	if need := replay(x.Slice(1000, 2000), link.Link{}); r.Capacity < need || r.Capacity > 1.6*need {
		t.Errorf("got %+v; the need is %g", r, need)
	}
}

func TestCapacityRisesWithConfidence(t *testing.T) {
	past, last := FromSeries(office(4, 0.01, 0.3, 5)), 0.0
	for _, confidence := range []float64{0.5, 0.7, 0.9, 0.99} {
		r := must(Need(t.Context(), past, link.Link{}, onePercent, week, confidence))
		if r.Capacity <= last || confidence == 0.5 && math.Abs(r.Capacity/r.Median-1) > 1e-9 || confidence >= 0.9 && r.Capacity < r.Measured {
			t.Errorf("at %g: %+v, after %g", confidence, r, last)
		}
		last = r.Capacity
	}
}

func TestHeadroomInvertsTheReplay(t *testing.T) {
	x := office(1, 0, 0.3, 6)
	for _, buffer := range []float64{0, 5000} {
		l := link.Link{Capacity: 9, Buffer: buffer}
		room := must(Headroom(t.Context(), FromSeries(x), l, onePercent, 0.9))
		grown := slots{x}.scaled(func(float64) float64 { return room.Factor }).(slots)
		if need := replay(grown.Series, l); math.Abs(need/9-1) > 1e-6 || !math.IsInf(room.Time, 1) {
			t.Errorf("buffer %g: %+v, and the grown traffic needs %g", buffer, room, need)
		}
	}
	if room := must(Headroom(t.Context(), FromSeries(x), link.Link{Capacity: 1}, onePercent, 0.9)); room.Factor >= 1 || room.Time != 0 {
		t.Errorf("a full link has %+v", room)
	}
}

func TestPacketsAreForecastAsTheirFineSlotsAre(t *testing.T) {
	e := must(traffic.Events(t.Context(), must(traffic.NewPoisson(100)), 20000, rng.New(7)))
	l := link.Link{Buffer: 10}
	exact := must(Need(t.Context(), FromEvents(e), l, onePercent, 0, 0.9))
	binned := must(Need(t.Context(), FromSeries(must(e.Bin(t.Context(), 0.001, 0))), l, onePercent, 0, 0.9))
	if math.Abs(exact.Capacity/binned.Capacity-1) > 0.03 {
		t.Errorf("packets give %+v, and slots %+v", exact, binned)
	}
}

func TestWhatThePastCannotShowIsWarnedOf(t *testing.T) {
	x := office(4, 0, 0.1, 8)
	for want, past := range map[string]series.Series{
		"a few bursts decide": office(4, 0, 2, 8), "few links keep up": office(4, 0.1, 0.01, 8),
		"less than a day": x.Slice(0, 20), "growth shows only in two weeks": x.Slice(0, 168), "13 times as long": x,
	} {
		said := warnings(t.Context(), func(ctx context.Context) { must(Need(ctx, FromSeries(past), link.Link{}, onePercent, year, 0.9)) })
		if !strings.Contains(said, want) {
			t.Errorf("the warnings lack %q: %s", want, said)
		}
	}
}

func TestBadInput(t *testing.T) {
	for want, past := range map[string]Past{
		"past is empty": {},
		"at least 16":   FromSeries(series.Series{Values: []float64{1, 2}, Dt: 1}),
		"mean rate":     FromSeries(series.Series{Values: make([]float64, 100), Dt: 1}),
		"no events":     FromEvents(series.Events{}),
	} {
		if _, err := Need(t.Context(), past, link.Link{}, onePercent, 0, 0.9); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Need(ctx, FromSeries(office(4, 0, 0.1, 9)), link.Link{}, onePercent, 0, 0.9); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancellation: %v", err)
	}
}
