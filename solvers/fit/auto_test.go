package fit_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func capacityOf(t *testing.T, s traffic.Source, buffer, overflow float64) float64 {
	t.Helper()
	return sure(link.Capacity(t.Context(), s, link.Link{Buffer: buffer}, overflow, link.Options{}))
}

// agreeWithReplay holds the formula for a source to a replay of s.
func agreeWithReplay(t *testing.T, source traffic.Source, s series.Series, tolerance float64) {
	t.Helper()
	for _, slots := range []float64{0, 3, 30, 1000} {
		for _, overflow := range []float64{0.03, 1e-3} {
			buffer := slots * s.Rate() * s.Dt
			wantNear(t, fmt.Sprintf("the capacity for %g slots at %g", slots, overflow),
				capacityOf(t, source, buffer, overflow), capacityOf(t, sure(link.Measured(s)), buffer, overflow), tolerance)
		}
	}
}

func TestAutoOnGeneratedTraffic(t *testing.T) {
	exponential := func(mean float64) dist.Dist { return sure(dist.NewExponential(1 / mean)) }
	for name, source := range map[string]traffic.Source{
		"fbm":     sure(traffic.NewFBM(10, 4, 0.7)),
		"poisson": sure(traffic.NewPoisson(3)),
		"on-off":  sure(traffic.NewOnOff(1, exponential(5), exponential(20), 6)),
		"skewed":  sure(traffic.NewTransformed(t.Context(), sure(traffic.NewFBM(0, 1, 0.7)), exponential(1), 0.5)),
	} {
		t.Run(name, func(t *testing.T) {
			s := pathOf(t, source, 1<<17, 0.5)
			model := sure(fit.Auto(t.Context(), s))
			if numbers := strings.Count(model.String(), ",") + 1; numbers >= 400 {
				t.Errorf("the model has %d numbers", numbers)
			}
			agreeWithReplay(t, model, s, 0.1)

			path := pathOf(t, model, 1<<18, 0.5)
			wantNear(t, "the mean of a path", path.Rate(), s.Rate(), 0.05)
			agreeWithReplay(t, model, path, 0.15)
			if floats.Min(path.Values) < floats.Min(s.Values)-1e-3 {
				t.Errorf("a path falls to %g", floats.Min(path.Values))
			}

			for seed := range uint64(3) {
				floats.Add(s.Values, sure(traffic.Generate(t.Context(), source, len(s.Values), 0.5, rng.New(2+seed))).Values)
			}
			agreeWithReplay(t, sure(traffic.Copies(model, 4)), s, 0.12)
		})
	}
}

func TestAutoBeyondTheTrace(t *testing.T) {
	// With exponential work of mean 1 in each slot, P(Q > x) = (1-θ) exp(-θx), where exp(-θC) = 1-θ.
	s := series.Series{Values: make([]float64, 1<<15), Dt: 1}
	rng.New(1).FillExp(s.Values)
	model := sure(fit.Auto(t.Context(), s))
	for _, c := range []struct{ theta, buffer float64 }{{0.9999999, 0}, {0.9, 15}, {0.3, 50}} {
		overflow := (1 - c.theta) * math.Exp(-c.theta*c.buffer)
		if ratio := capacityOf(t, model, c.buffer, overflow) / (-math.Log1p(-c.theta) / c.theta); ratio < 0.9 || ratio > 1.5 {
			t.Errorf("at a buffer of %g and %.2g, the capacity is %g times the exact one", c.buffer, overflow, ratio)
		}
	}
}

// scenes returns video-like traffic: frames of a heavy-tailed size, within scenes of very different levels and lengths.
func scenes(n int) series.Series {
	r := rng.New(3)
	s := series.Series{Dt: 0.04}
	for len(s.Values) < n {
		level := math.Exp(0.8 * r.Exp())
		for range 1 + int(200*r.Exp()) {
			s.Values = append(s.Values, level*r.Exp())
		}
	}
	return s
}

func TestAutoIsHardlyShortOfTheReplay(t *testing.T) {
	s := scenes(30000)
	model := sure(fit.Auto(t.Context(), s))
	trickle := sure(traffic.NewFBM(1e-6, 1e-12, 0.5))
	for _, slots := range []float64{0, 0.4, 2, 7, 30, 75, 100} {
		for _, overflow := range []float64{0.01, 0.004, 0.001, 0.0004} {
			buffer := slots * s.Rate() * s.Dt
			need := capacityOf(t, sure(link.Measured(s)), buffer, overflow)
			ratio := capacityOf(t, model, buffer, overflow) / need
			if ratio < 0.97 || ratio > 1.1 {
				t.Errorf("%g slots at %g: %.3f times the replay's capacity", slots, overflow, ratio)
			}
			ratio = capacityOf(t, sure(traffic.Superpose(model, trickle)), buffer, overflow) / need
			if ratio < 0.97 {
				t.Errorf("%g slots at %g: beside a trickle, %.3f times the replay's capacity", slots, overflow, ratio)
			}
		}
	}
}

func TestAutoOverflowNeverRisesWithTheBuffer(t *testing.T) {
	s := scenes(10000)
	model := sure(fit.Auto(t.Context(), s))
	for _, load := range []float64{0.1, 0.3, 0.7} {
		last := 1.0
		for slots := 0.1; slots < 3000; slots *= 1.2 {
			l := link.Link{Capacity: s.Rate() / load, Buffer: slots * s.Rate() * s.Dt}
			p := sure(link.Overflow(t.Context(), model, l, link.Options{}))
			if p > last*(1+1e-9) {
				t.Fatalf("at a load of %g and %g slots, the overflow rises from %g to %g", load, slots, last, p)
			}
			last = p
		}
	}
}

func TestAutoOverflowNeverRises(t *testing.T) {
	model := sure(fit.Auto(t.Context(), pathOf(t, sure(traffic.NewPPBP(0.05, 1, 1.5, 2)), 5000, 1)))
	for _, buffer := range []float64{0, 1, 100, 1e6} {
		last := 1.0
		for spare := 1e-3; spare < 20; spare *= 1.1 {
			p := sure(link.Overflow(t.Context(), model, link.Link{Capacity: model.Mean() + spare, Buffer: buffer}, link.Options{}))
			if p > last*(1+1e-9) {
				t.Fatalf("at a buffer of %g and %g spare, the overflow rises from %g to %g", buffer, spare, last, p)
			}
			last = p
		}
	}
}

func TestAutoOnDegenerateSeries(t *testing.T) {
	steady := sure(fit.Auto(t.Context(), series.Series{Values: slices.Repeat([]float64{0.1}, 50), Dt: 1}))
	if path := pathOf(t, steady, 100, 1).Values; floats.Min(path) != 0.1 || floats.Max(path) != 0.1 {
		t.Errorf("a steady series gives %v", path)
	}
	alternating := sure(fit.Auto(t.Context(), series.Series{Values: slices.Repeat([]float64{0, 2}, 500), Dt: 1}))
	wantNear(t, "the capacity for alternating slots", capacityOf(t, alternating, 0.5, 0.01), 1.5, 0.01)
	wantNear(t, "their capacity without a buffer", capacityOf(t, alternating, 0, 0.01), 2, 1e-9)
	wantNear(t, "the mean of their path", pathOf(t, alternating, 10000, 1).Rate(), 1, 0.05)
	if _, err := fit.Auto(t.Context(), series.Series{Values: []float64{1, 2}, Dt: 1}); err == nil {
		t.Error("two values passed")
	}
}
