package link

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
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

func near(t *testing.T, got, want, tolerance float64, what ...any) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%v: got %.13g, want %.13g", what, got, want)
	}
}

// within wants two positive numbers to differ by no more than a factor.
func within(t *testing.T, got, want, factor float64, what ...any) {
	t.Helper()
	t.Logf("%v: %.3g against %.3g, ratio %.2f", what, got, want, got/want)
	if !(got <= want*factor && got >= want/factor) {
		t.Errorf("%v: got %.3g, want %.3g within a factor of %g", what, got, want, factor)
	}
}

func fbm(mean, variance, hurst float64) traffic.Source {
	return must(traffic.NewFBM(mean, variance, hurst))
}

func exponential(mean float64) dist.Dist { return must(dist.NewExponential(1 / mean)) }

func pareto(shape, mean float64) dist.Dist { return must(dist.NewPareto(shape, mean*(shape-1)/shape)) }

func onOff(peak float64, on, off dist.Dist, sources int) traffic.Source {
	return must(traffic.NewOnOff(peak, on, off, sources))
}

func cyclicFluid() traffic.Source {
	return must(traffic.NewMarkovFluid([][]float64{{-1, 1, 0}, {0, -2, 2}, {3, 0, -3}}, []float64{0, 5, 2}))
}

// path generates a series from s.
func path(s traffic.Source, n int, dt float64, seed uint64) series.Series {
	ctx := context.Background()
	x := series.Series{Values: make([]float64, n), Dt: dt}
	must(must(s.Sampler(ctx, n, dt)).Start(ctx, rng.New(seed))).Fill(x.Values)
	return x
}

func replayOf(s traffic.Source, n int, dt float64) traffic.Source {
	return must(Measured(path(s, n, dt, 1)))
}

func overflow(s traffic.Source, capacity, buffer float64, method string) float64 {
	return overflowBy(s, capacity, buffer, Options{Method: method})
}

func overflowBy(s traffic.Source, capacity, buffer float64, o Options) float64 {
	return must(Overflow(context.Background(), s, Link{Capacity: capacity, Buffer: buffer}, o))
}

func TestDoubtsAndRefusals(t *testing.T) {
	heavy := onOff(10, pareto(1.5, 1), exponential(9), 1)
	smooth, bursts := fbm(100, 25, 0.8), must(traffic.NewPLBP(0.5, 1, 1.5, 1))
	periodic := onOff(1, must(dist.NewDeterministic(1)), must(dist.NewDeterministic(2)), 5)
	for _, c := range []struct {
		source traffic.Source
		link   Link
		method string
		want   string // the start of an error, a part of a warning, or nothing
	}{
		{smooth, Link{110, 10, 0}, "", ""},
		{smooth, Link{100, 10, 0}, "", "error: the link is unstable: the load is 1,"},
		{smooth, Link{150, 10, 0.5}, "", "must exceed 200"},
		{smooth, Link{110, -1, 0}, "", "error: buffer is -1"},
		{smooth, Link{math.NaN(), 1, 0}, "", "error: capacity is NaN"},
		{smooth, Link{110, 1, 1.5}, "", "error: availability is 1.5"},
		{smooth, Link{110, 10, 0}, "nope", `error: method is "nope"`},
		{smooth, Link{110, 10, 0}, "exponential_tail", "use generalized_gamma or norros"},
		{smooth, Link{110, 0, 0}, "", "never empty"},
		{smooth, Link{220, 10, 0.5}, "", "fading channel"},
		{smooth, Link{101, 1e-3, 0}, huslerPiterbarg, "cut to 1"},
		{smooth, Link{120, 10, 0}, "moving_exponential", "the true one is at least"},
		{fbm(1, 1, 0.8), Link{2, 10, 0}, "", "negative traffic in 16%"},
		{heavy, Link{5, 100, 0.9}, "", ""},
		{heavy, Link{9, 100, 0.9}, "", "give the frame"},
		{heavy, Link{5, 0.01, 0}, "heavy_tail", "large buffers only"},
		{heavy, Link{10, 1, 0}, "heavy_tail", "nothing ever waits"},
		{heavy, Link{20, 1, 0.5}, "", "error: the heavy-tail formula does not apply"},
		{bursts, Link{4, 1, 0}, "quasi_stationary", "too few"},
		{cyclicFluid(), Link{3, 1, 0}, "", ""},
		{cyclicFluid(), Link{3, 1, 0}, "maximum_variance", "Gaussian approximation"},
		{onOff(1, must(dist.NewDeterministic(1)), exponential(2), 20), Link{10, 1, 0}, "maximum_variance", "Gaussian approximation"},
		{periodic, Link{2, 0.5, 0}, "", ""},
		{must(traffic.NewMWM(1, 0.5, 0.7, 1)), Link{30, 1, 0}, "windows", "no theory covers"},
		{bursts, Link{4, 1e12, 0}, "windows", "longer times than the simulation knows"},
		{must(traffic.NewARIMA(1, 1, nil, nil, 1, 1)), Link{2, 1, 0}, "", "error: no method applies"},
		{periodic, Link{2, 0.5, 0}, "effective_bandwidth", "cycles"},
		{must(traffic.NewPoisson(1)), Link{1.5, 10, 0}, "", ""},
		{must(traffic.NewPoisson(1)), Link{50, 1, 0}, "effective_bandwidth", "mostly empty"},
		{must(traffic.NewPoisson(1)), Link{50, 1, 0}, "", ""},
		{mmpp(1e9, 1e9, 0, 1), Link{1, 0.3, 0}, "", ""},
		{must(traffic.Copies(talker(), 40)), Link{30, 10, 0}, "effective_bandwidth", `"workload" is exact`},
		{packets(poisson(0.6), nil, pareto(4.5, 1)), Link{1, 1e10, 0}, "", "a single large packet"},
		{must(traffic.Superpose(smooth, must(traffic.NewConstant(5)))), Link{115, 10, 0}, "norros", ""},
		{replayOf(smooth, 1000, 1), Link{50, 1, 0}, "", "only because the series ends"},
		{replayOf(smooth, 1000, 1), Link{105, 1e4, 0}, "moving_exponential", "extrapolated"},
	} {
		said := ""
		ctx := job.With(t.Context(), job.Hooks{Warn: func(message string) { said += message + "\n" }})
		p, err := Overflow(ctx, c.source, c.link, Options{Method: c.method})
		if err != nil {
			said = "error: " + err.Error()
		}
		if !strings.Contains(said, c.want) || (c.want == "") != (said == "") || !(p >= 0 && p <= 1) {
			t.Errorf("%v on %v by %q: got %g and %q, want %q", c.source, c.link, c.method, p, said, c.want)
		}
	}
}
