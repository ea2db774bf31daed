package link

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// listening returns a context that collects its warnings.
func listening(ctx context.Context) (context.Context, *strings.Builder) {
	var said strings.Builder
	return job.With(ctx, job.Hooks{Warn: func(message string) { said.WriteString(message + "\n") }}), &said
}

// poissonPackets has arrivals at rate 1 with exponential sizes of mean 1.
func poissonPackets(n int) series.Events {
	r, t := rng.New(1), 0.0
	e := series.Events{Times: make([]float64, n), Sizes: make([]float64, n)}
	for i := range n {
		t += r.Exp()
		e.Times[i], e.Sizes[i] = t, r.Exp()
	}
	return e
}

func TestPacketsByHand(t *testing.T) {
	// At a rate of 2 the backlog falls from 4 to 2, from 5 to 0 by time 13.5, and then from 1 to 0.
	ctx, o := t.Context(), Options{}
	s := must(Captured(ctx, series.Events{Times: []float64{10, 11, 16, 20}, Sizes: []float64{4, 3, 1, 2}}))
	l := Link{Capacity: 2, Buffer: 4}
	near(t, must(Overflow(ctx, s, l, o)), 0.05, 1e-15, "overflow")
	near(t, must(Overflow(ctx, s, Link{Capacity: 2}, o)), 0.4, 1e-15, "busy")
	near(t, must(LossOf(ctx, s, l, o)), 0.3, 1e-15, "loss")
	near(t, must(Buffer(ctx, s, l, 0.05, o)), 4, 1e-10, "buffer")
	near(t, must(Capacity(ctx, s, l, 0.05, o)), 2, 1e-10, "capacity")
	near(t, must(Delay(ctx, s, l, 0.95, o)), 2, 1e-10, "delay")
	near(t, must(Moments(ctx, s, l, o)).Mean, (3+6.25+0.25)/10, 1e-15, "mean")
	near(t, must(CapacityFor(ctx, s, l, Target{Loss: 0.01}, o)), 3, 1e-10, "capacity for loss")
	near(t, must(BufferFor(ctx, s, l, Target{Loss: 0.01}, o)), 5, 1e-10, "buffer for loss")
	near(t, must(CapacityFor(ctx, s, Link{}, Target{Delay: 2, Probability: 0.95}, o)), 2, 1e-10, "capacity for delay")
	near(t, must(CapacityFor(ctx, s, Link{Availability: 0.5}, Target{Overflow: 0.05, BufferTime: 1}, o)), 4, 1e-10, "buffer as a time")
	near(t, must(Capacity(ctx, s, Link{Buffer: 10}, 0.05, o)), 0, 0, "a buffer that holds everything")
	_, err := CapacityFor(ctx, s, Link{Buffer: 3}, Target{Loss: 0.01}, o)
	if err == nil || !strings.Contains(err.Error(), "larger buffer") {
		t.Errorf("a packet larger than the buffer: %v", err)
	}
}

func TestPacketsMatchMM1(t *testing.T) {
	ctx, o := t.Context(), Options{}
	data, model := must(Captured(ctx, poissonPackets(400000))), packets(poisson(1), nil, exponential(1))
	l := Link{Capacity: 2, Buffer: 6}
	near(t, must(Capacity(ctx, data, l, 0.01, o)), must(Capacity(ctx, model, l, 0.01, o)), 0.02, "capacity")
	near(t, must(Buffer(ctx, data, l, 0.01, o)), must(Buffer(ctx, model, l, 0.01, o)), 0.03, "buffer")
	got, want := must(Moments(ctx, data, l, o)), must(Moments(ctx, model, l, o))
	near(t, got.Variance, want.Variance, 0.05, "variance")
	near(t, got.Skewness, want.Skewness, 0.05, "skewness")
	l = Link{Capacity: 12, Buffer: 20}
	near(t, float64(must(Admit(ctx, data, nil, l, 0.01, o))), float64(must(Admit(ctx, model, nil, l, 0.01, o))), 0.12, "admit")
}

func TestEveryTargetIsJustMet(t *testing.T) {
	ctx, o, e := t.Context(), Options{}, poissonPackets(50000)
	for _, s := range []traffic.Source{must(Captured(ctx, e)), must(Measured(must(e.Bin(ctx, 0.5, 0))))} {
		for target, measure := range map[Target]func(c float64) float64{
			{Overflow: 1e-3}:                func(c float64) float64 { return must(Overflow(ctx, s, Link{c, 12, 0}, o)) },
			{Loss: 1e-3}:                    func(c float64) float64 { return must(LossOf(ctx, s, Link{c, 12, 0}, o)) },
			{Overflow: 1e-3, BufferTime: 7}: func(c float64) float64 { return must(Overflow(ctx, s, Link{c, 7 * c, 0}, o)) },
			{Loss: 1e-3, BufferTime: 7}:     func(c float64) float64 { return must(LossOf(ctx, s, Link{c, 7 * c, 0}, o)) },
			{Delay: 7, Probability: 0.999}:  func(c float64) float64 { return must(Delay(ctx, s, Link{c, 0, 0}, 0.999, o)) / 7000 },
		} {
			c := must(CapacityFor(ctx, s, Link{Buffer: 12}, target, o))
			if at, below := measure(c), measure(c*0.99); at > 1e-3*(1+1e-9) || below <= 1e-3 {
				t.Errorf("%v, %+v: capacity %g gives %g, and 1%% less gives %g", s, target, c, at, below)
			}
		}
	}
}

type refined struct {
	traffic.Source
	stretches []series.Series
	shares    []float64
}

func (r refined) Replayed() ([]series.Series, []float64) { return r.stretches, r.shares }

func TestASourceThatStandsForASeriesIsReplayed(t *testing.T) {
	busy, calm := series.Series{Values: []float64{5, 0, 4, 0, 0, 6}, Dt: 1}, series.Series{Values: []float64{1, 2}, Dt: 1}
	s := refined{fbm(2.5, 1, 0.7), []series.Series{busy}, []float64{1}}
	near(t, overflow(s, 3, 0, ""), 0.5, 0, "overflow")
	near(t, must(LossOf(t.Context(), s, Link{Capacity: 3, Buffer: 1}, Options{})), 0.2, 0, "loss")

	s = refined{fbm(1.75, 1, 0.7), []series.Series{busy, calm}, []float64{0.25, 0.75}}
	near(t, overflow(s, 3, 0, ""), 0.125, 0, "overflow of two stretches")
	near(t, must(LossOf(t.Context(), s, Link{Capacity: 3, Buffer: 1}, Options{})), 0.125/1.75, 1e-15, "loss of two stretches")
	near(t, must(Moments(t.Context(), s, Link{Capacity: 3}, Options{})).Mean, 0.25, 1e-15, "mean of two stretches")
	near(t, must(Capacity(t.Context(), s, Link{Buffer: 1}, 0.05, Options{})), 4, 1e-10, "capacity of two stretches")
}

func TestCoarseSlotsWarn(t *testing.T) {
	s := must(Measured(series.Series{Values: slices.Repeat([]float64{3e8, 6e8}, 2000), Dt: 300}))
	l, o := Link{Capacity: 1e7, Buffer: 2e5}, Options{}
	for name, ask := range map[string]func(ctx context.Context){
		"overflow": func(ctx context.Context) { must(Overflow(ctx, s, l, o)) },
		"loss":     func(ctx context.Context) { must(LossOf(ctx, s, l, o)) },
		"buffer":   func(ctx context.Context) { must(Buffer(ctx, s, l, 0.01, o)) },
		"delay":    func(ctx context.Context) { must(Delay(ctx, s, l, 0.99, o)) },
		"moments":  func(ctx context.Context) { must(Moments(ctx, s, l, o)) },
		"capacity": func(ctx context.Context) { must(Capacity(ctx, s, l, 0.01, o)) },
	} {
		ctx, said := listening(t.Context())
		ask(ctx)
		if !strings.Contains(said.String(), "slot of 300") {
			t.Errorf("%s said %q", name, said)
		}
	}
	ctx, said := listening(t.Context())
	if must(Overflow(ctx, s, Link{Capacity: 1e7, Buffer: 1e10}, o)) != 0 || said.Len() > 0 {
		t.Errorf("a buffer of several slots: %q", said)
	}
}

func BenchmarkTwoMillionPackets(b *testing.B) {
	ctx, e := b.Context(), poissonPackets(2e6)
	b.Run("bin", func(b *testing.B) {
		for b.Loop() {
			must(e.Bin(ctx, 10, 0))
		}
	})
	targets := map[string]Target{"overflow": {Overflow: 1e-3}, "loss": {Loss: 1e-3}, "delay": {Delay: 5, Probability: 0.99}}
	for name, target := range targets {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(CapacityFor(ctx, must(Captured(ctx, e)), Link{Buffer: 20}, target, Options{}))
			}
		})
	}
}
