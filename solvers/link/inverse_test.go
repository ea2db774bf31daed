package link

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/tscript/tscript/solvers/traffic"
)

// eachMethod visits every method on sources of every kind, with a workable link.
func eachMethod(t *testing.T, visit func(t *testing.T, s traffic.Source, l Link, o Options)) {
	t.Helper()
	scales := []traffic.Scale{{Scores: []float64{-3, 3}, Quantiles: []float64{4, 16}, Tail: 0.6, Variance: 4}}
	seen := map[string]bool{}
	for i, c := range []struct {
		source           traffic.Source
		capacity, buffer float64
	}{
		{fbm(10, 4, 0.8), 14, 5},
		{fbm(10, 4, 0.5), 12, 5},
		{fbm(1e9, 1e16, 0.2), 1.2e9, 3e8},
		{onOff(1, exponential(1), exponential(1.5), 40), 20, 2},
		{cyclicFluid(), 3, 4},
		{onOff(64000, pareto(1.4, 0.256), exponential(15), 1), 30000, 1e5},
		{must(traffic.NewPLBP(10, 1, 1.5, 1)), 32, 10},
		{must(traffic.NewPoisson(100)), 120, 20},
		{daily(1, 100, 110), 120, 20},
		{must(traffic.NewMultiscale(10, 0.7, scales, 1)), 14, 5},
		{replayOf(fbm(10, 4, 0.7), 4000, 0.5), 13, 3},
	} {
		for _, m := range must(Methods(t.Context(), c.source)) {
			// A simulation takes a good part of a second, so one source stands for all.
			if seen[m.Name] && (m.Name == Simulation || m.Name == "windows") || c.source.Mean() < 15 && m.Name == Simulation {
				continue
			}
			seen[m.Name] = true
			t.Run(fmt.Sprint(i, m.Name), func(t *testing.T) {
				visit(t, c.source, Link{Capacity: c.capacity, Buffer: c.buffer}, Options{Method: m.Name, Memo: &Memo{}})
			})
		}
	}
	if len(seen) != len(methods()) {
		t.Errorf("only these methods have a source here: %v", seen)
	}
}

func TestCapacityAndBufferUndoOverflow(t *testing.T) {
	eachMethod(t, func(t *testing.T, s traffic.Source, l Link, o Options) { //nolint:thelper // a test body
		for _, target := range []float64{0.3, 1e-3, 1e-12, 1e-300} {
			c, err := Capacity(t.Context(), s, l, target, o)
			if err != nil {
				t.Fatal(target, err)
			}
			less := c - 1e-6*c
			if at := overflowBy(s, c, l.Buffer, o); at > target || less > s.Mean() && overflowBy(s, less, l.Buffer, o) <= target {
				t.Errorf("capacity %g for %g gives %g, or is not the least", c, target, at)
			}
			x, err := Buffer(t.Context(), s, l, target, o)
			if err != nil {
				if power := traffic.BacklogIndex(s, l.Capacity) < 1e3; !power || target > 1e-100 {
					t.Error(target, err)
				}
				continue
			}
			if at := overflowBy(s, l.Capacity, x, o); at > target || x > 0 && overflowBy(s, l.Capacity, x-1e-5*x, o) <= target {
				t.Errorf("buffer %g for %g gives %g, or is not the least", x, target, at)
			}
		}
	})
}

func TestCapacityWithoutABuffer(t *testing.T) {
	s := cyclicFluid() // its peak of 5 lasts 3/11 of the time
	near(t, must(Capacity(t.Context(), s, Link{}, 0.2, Options{})), 5, 0, "at a jump")
	near(t, overflow(s, must(Capacity(t.Context(), s, Link{}, 0.4, Options{})), 0, ""), 0.4, 1e-9, "between jumps")
	if c, err := Capacity(t.Context(), fbm(1, 1, 0.8), Link{}, 0.1, Options{Method: "maximum_variance"}); err == nil {
		t.Errorf("a capacity of %g empties an fBm queue", c)
	}
}

func TestOverflowFalls(t *testing.T) {
	eachMethod(t, func(t *testing.T, s traffic.Source, l Link, o Options) { //nolint:thelper // a test body
		byBuffer, byCapacity := 1.0, 1.0
		for _, factor := range []float64{0, 1e-300, 1e-9, 1e-3, 0.1, 0.5, 1, 2, 10, 1e3, 1e9, 1e290} {
			p := overflowBy(s, l.Capacity, l.Buffer*factor, o)
			q := overflowBy(s, s.Mean()+(l.Capacity-s.Mean())*max(factor, 1e-12), l.Buffer, o)
			if !(p >= 0 && p <= byBuffer*1.001 && q >= 0 && q <= byCapacity*1.001) {
				t.Errorf("at factor %g, overflow goes from %g to %g with the buffer, and from %g to %g with the capacity",
					factor, byBuffer, p, byCapacity, q)
			}
			byBuffer, byCapacity = p, q
		}
	})
}

func TestAdmitUndoesOverflow(t *testing.T) {
	eachMethod(t, func(t *testing.T, s traffic.Source, l Link, o Options) { //nolint:thelper // a test body
		_, _, onOff := traffic.AsOnOff(s)
		switch {
		case o.Method == "replay":
			o.Method = "" // copies of a series cannot be replayed
		case o.Method == Simulation, o.Method == "workload" && onOff:
			return // the first has a test of its own, and the second solves one source only
		}
		l.Capacity *= 4
		n, err := Admit(t.Context(), s, nil, l, 1e-3, o)
		if err != nil {
			t.Fatal(err)
		}
		meets := func(n int) bool {
			sum := must(traffic.Copies(s, n))
			return sum.Mean() < l.Capacity && overflow(sum, l.Capacity, l.Buffer, o.Method) <= 1e-3
		}
		if n == 0 || !meets(n) || meets(n+1) {
			t.Errorf("admits %d", n)
		}
	})
}

func TestAdmitAMix(t *testing.T) {
	voice, video := onOff(1, exponential(1), exponential(1.5), 1), cyclicFluid()
	l, theta := Link{Capacity: 100, Buffer: 10}, 0.6907755278982137 // ln(1000)/10
	room := 100 - 12*must(traffic.EffectiveBandwidth(t.Context(), video, theta))
	want := int(room / must(traffic.EffectiveBandwidth(t.Context(), voice, theta)))
	got := must(Admit(t.Context(), voice, []traffic.Part{{Source: video, Count: 12}}, l, 1e-3, Options{Method: "effective_bandwidth"}))
	if got != want {
		t.Errorf("admits %d, want %d", got, want)
	}
	if got := must(Admit(t.Context(), voice, []traffic.Part{{Source: video, Count: 1000}}, l, 1e-3, Options{})); got != 0 {
		t.Errorf("admits %d to an overloaded link", got)
	}
}

func TestCancel(t *testing.T) {
	eachMethod(t, func(t *testing.T, s traffic.Source, l Link, o Options) { //nolint:thelper // a test body
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := Capacity(ctx, s, l, 1e-3, o); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}
