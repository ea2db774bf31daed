package dimension

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// skewed is long-range dependent, with a gamma marginal of mean 1.
func skewed() traffic.Source {
	return must(traffic.NewTransformed(context.Background(), must(traffic.NewFBM(0, 1, 0.8)), must(dist.NewGamma(2, 0.5)), 1))
}

func path(s traffic.Source, n int, seed uint64) series.Series {
	return must(traffic.Generate(context.Background(), s, n, 1, rng.New(seed)))
}

// heard runs Link, and returns its warnings too.
func heard(t *testing.T, s series.Series, buffer, overflow float64) (Result, string) {
	t.Helper()
	var warnings strings.Builder
	ctx := job.With(t.Context(), job.Hooks{Warn: func(m string) { fmt.Fprintln(&warnings, m) }})
	r, err := Link(ctx, s, link.Link{Buffer: buffer}, overflow)
	if err != nil {
		t.Fatal(err)
	}
	if c := r.Recommended; !(r.Lo <= c.Capacity && c.Capacity <= r.Hi && c.Overflow <= overflow) {
		t.Errorf("recommended %+v within [%g, %g]", c, r.Lo, r.Hi)
	}
	return r, warnings.String()
}

// lindley is a replay written apart from package link.
func lindley(work []float64, drain, buffer float64) float64 {
	var q, over float64
	for _, w := range work {
		if q = max(0, q+w-drain); q > buffer*(1+1e-12) {
			over++
		}
	}
	return over / float64(len(work))
}

func TestRowsGiveTheirRealOverflow(t *testing.T) {
	s := path(skewed(), 20000, 1)
	r, warnings := heard(t, s, 5, 0.01)
	if warnings != "" || r.Doubts != (Doubts{}) {
		t.Errorf("doubts %+v: %s", r.Doubts, warnings)
	}
	var methods []string
	for _, row := range r.Rows {
		methods = append(methods, row.Method)
		if want := lindley(s.Values, row.Capacity, 5); row.Err != nil || math.Abs(row.Overflow-want) > 1e-4 {
			t.Errorf("%+v; a replay gives %g", row, want)
		}
	}
	if !slices.Equal(methods, []string{"replay", "poisson", "mmpp", "fbm", "plbp", "auto"}) {
		t.Errorf("rows %v", methods)
	}
	for i, other := range [][]float64{s.Values[10000:], s.Values[:10000]} {
		if want := lindley(other, r.Halves[i].Capacity, 5); math.Abs(r.Halves[i].Overflow-want) > 1e-4 {
			t.Errorf("%+v; the other half gives %g", r.Halves[i], want)
		}
	}
}

func TestRareTargetAndCoarseSlots(t *testing.T) {
	r, warnings := heard(t, path(skewed(), 4000, 2), 0, 1e-7)
	if !r.Rare || !r.Coarse || !strings.Contains(warnings, "rarer than") || !strings.Contains(warnings, "too coarse") {
		t.Errorf("doubts %+v: %s", r.Doubts, warnings)
	}
	for _, row := range r.Rows {
		if (row.Err != nil) != (row.Method == "fbm") { // an fBm queue is never empty
			t.Errorf("at a buffer of 0, %+v", row)
		}
	}
	if replay := r.Rows[0].Capacity; r.Recommended.Capacity < 1.2*replay {
		t.Errorf("recommended %g, hardly above the trace's peak, %g", r.Recommended.Capacity, replay)
	}
}

func TestDailyCycleIsSizedForItsBusyPeriod(t *testing.T) {
	s := path(must(traffic.NewFBM(100, 25, 0.6)), 288*20, 3)
	for i := range s.Values {
		s.Values[i] += 50 * math.Sin(2*math.Pi*float64(i)/288)
	}
	r, warnings := heard(t, s, 0, 0.1)
	if !r.Busy || !strings.Contains(warnings, "not stationary") || r.Recommended.Capacity < 1.02*r.Rows[0].Capacity {
		t.Errorf("%+v: %s", r, warnings)
	}
}

func TestOddTraces(t *testing.T) {
	constant, spike := slices.Repeat([]float64{3}, 100), make([]float64, 100)
	spike[70] = 50
	if r, _ := heard(t, series.Series{Values: constant, Dt: 0.5}, 1, 0.01); math.Abs(r.Recommended.Capacity-6) > 1e-6 {
		t.Errorf("a steady rate of 6 needs %g", r.Recommended.Capacity)
	}
	if r, _ := heard(t, series.Series{Values: spike, Dt: 1}, 10, 0.001); r.Rows[0].Capacity != 40 {
		t.Errorf("the replay of a spike needs %g", r.Rows[0].Capacity)
	}
	if r, _ := heard(t, series.Series{Values: spike, Dt: 1}, 1e6, 0.001); r.Recommended.Capacity < 0.5 {
		t.Errorf("recommended %g, below the mean", r.Recommended.Capacity)
	}
	for want, values := range map[string][]float64{"at least 64": {1, 2, 3}, "must be positive": make([]float64, 100)} {
		_, err := Link(t.Context(), series.Series{Values: values, Dt: 1}, link.Link{}, 0.01)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWorkersAndCancellation(t *testing.T) {
	s := path(skewed(), 2000, 4)
	run := func(workers int) string {
		return fmt.Sprint(must(Link(job.With(t.Context(), job.Hooks{Workers: workers}), s, link.Link{Buffer: 5}, 0.01)))
	}
	if one, four := run(1), run(4); one != four {
		t.Errorf("one worker gives %s, and four %s", one, four)
	}
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Link(stopped, s, link.Link{Buffer: 5}, 0.01); err == nil {
		t.Error("a cancelled run passed")
	}
}

func BenchmarkLink(b *testing.B) {
	s := path(skewed(), 1e6, 1)
	for b.Loop() {
		must(Link(b.Context(), s, link.Link{Buffer: 10}, 0.001))
	}
}

// A wave of 48 slots is a busy period for a buffer of one slot, and mere burstiness for one of ten.
func TestFastCycleHasNoBusyPeriod(t *testing.T) {
	s := path(must(traffic.NewFBM(100, 25, 0.6)), 48*100, 5)
	for i := range s.Values {
		s.Values[i] += 50 * math.Sin(2*math.Pi*float64(i)/48)
	}
	if r, _ := heard(t, s, 100, 0.01); !r.Busy {
		t.Error("the small buffer has no busy period")
	}
	r, warnings := heard(t, s, 1000, 0.01)
	if replay := r.Rows[0].Capacity; r.Busy || r.Recommended.Capacity > 1.1*replay {
		t.Errorf("recommended %g where the replay needs %g: %s", r.Recommended.Capacity, replay, warnings)
	}
}
