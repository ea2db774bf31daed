package traffic

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
)

// conformer is a model that the conformance test holds to its own theory. Its
// time scales should be near its default slot.
type conformer struct {
	name  string
	build func() Source
}

// conformers is filled by the init functions of the models' test files.
var conformers []conformer

func TestConformance(t *testing.T) {
	for _, c := range conformers {
		t.Run(c.name, func(t *testing.T) {
			s := c.build()
			if !strings.HasPrefix(s.String(), "traffic.") {
				t.Errorf("String is %q", s)
			}
			dt := DefaultDt(s)
			conformPaths(t, "slots", s, dt, must(s.Sampler(t.Context(), pathSlots, dt)))
			if p, ok := AsPointProcess(s); ok {
				conformPaths(t, "arrivals", s, 2*dt, must(pointSampler(p, pathSlots, 2*dt)))
			}
			if f, ok := AsFluid(s); ok {
				conformPaths(t, "segments", s, dt/2, must(fluidSampler(f, 1, pathSlots, dt/2)))
			}
			conformBlocks(t, s, dt)
			conformTheory(t, s, dt)
			conformRefusals(t, s, dt)
		})
	}
}

const (
	pathSlots    = 32
	replications = 3000
)

// conformPaths compares the mean and variance of the work in several windows,
// from the first slot on, with the theory. Replications are independent, so the
// standard errors hold under long memory too.
func conformPaths(t *testing.T, view string, s Source, dt float64, sampler Sampler) {
	t.Helper()
	windows := [][2]int{{0, 1}, {0, 4}, {0, pathSlots}, {pathSlots - 1, pathSlots}, {16, 24}}
	sums, work := make([][]float64, len(windows)), make([]float64, pathSlots)
	for i := range uint64(replications) {
		must(sampler.Start(t.Context(), rng.New(7).Split(i))).Fill(work)
		for k, w := range windows {
			sums[k] = append(sums[k], floats.Sum(work[w[0]:w[1]]))
		}
	}
	for k, w := range windows {
		span := float64(w[1]-w[0]) * dt
		mean := s.Mean() * span
		variance, err := s.Variance(span)
		if err != nil || math.IsInf(variance, 1) {
			continue // the model's own test must check such a path
		}
		var first, second, fourth float64
		for _, x := range sums[k] {
			d := x - mean
			first, second, fourth = first+d/replications, second+d*d/replications, fourth+d*d*d*d/replications
		}
		slack := 1e-9 * (1 + mean*mean)
		if !(math.Abs(first) <= 4.5*math.Sqrt(variance/replications)+slack) {
			t.Errorf("%s %v: mean %g, want %g", view, w, mean+first, mean)
		}
		if !(math.Abs(second-variance) <= 4.5*math.Sqrt(max(0, fourth-second*second)/replications)+slack) {
			t.Errorf("%s %v: variance %g, want %g", view, w, second, variance)
		}
	}
}

// conformBlocks checks that a path does not depend on how it is read.
func conformBlocks(t *testing.T, s Source, dt float64) {
	t.Helper()
	const n = 5000
	whole := must(Generate(t.Context(), s, n, dt, rng.New(3))).Values
	path := must(must(s.Sampler(t.Context(), n, dt)).Start(t.Context(), rng.New(3)))
	pieces := make([]float64, n)
	for at, size := 0, 0; at < n; at, size = at+size, 2*size+1 {
		path.Fill(pieces[at:min(at+size, n)])
	}
	if !floats.EqualApprox(whole, pieces, 1e-9) {
		t.Error("the path depends on the sizes of the blocks")
	}
}

// conformTheory checks the model's formulas against each other.
func conformTheory(t *testing.T, s Source, dt float64) {
	t.Helper()
	ctx := t.Context()
	v, err := s.Variance(2 * dt)
	if err != nil && !strings.Contains(err.Error(), "not stationary") {
		t.Fatal(err)
	}
	if err != nil || math.IsInf(v, 1) {
		return
	}
	for _, lag := range []int{1, 2, 7} {
		got, want := must(Autocovariance(ctx, s, lag, 2*dt)), must(secondDifference(t.Context(), s, lag, 2*dt))
		if !(math.Abs(got-want) <= 1e-5*v+1e-12) {
			t.Errorf("the autocovariance at lag %d is %g, but the variances give %g", lag, got, want)
		}
	}
	var views []Source
	if m, ok := AsMAP(s); ok {
		views = append(views, m)
	}
	if m, ok := AsMarkovFluid(s); ok {
		views = append(views, m)
	}
	for _, m := range views {
		conformAlike(t, s, m)
	}
	limit, h := must(Spectrum(ctx, s, 0)), must(s.Hurst())
	switch {
	case h > 0.5:
		agree(t, "the spectrum at 0", limit, math.Inf(1), 0)
		return
	case h < 0.5:
		agree(t, "the spectrum at 0", 1+limit/v, 1, 1e-12)
		return
	}
	slope := (must(s.Variance(2e4*dt)) - must(s.Variance(1e4*dt))) / (1e4 * dt)
	if !(math.Abs(slope-limit) <= 0.02*limit+1e-3*v) {
		t.Errorf("the spectrum at 0 is %g, but the variance grows by %g", limit, slope)
	}
	// Near 0 the effective bandwidth is mean + θ limit/2.
	theta := 1e-5 / math.Sqrt(v+1e-9)
	c, err := EffectiveBandwidth(ctx, s, theta)
	switch {
	case err == nil && limit > 0:
		agree(t, "the slope of the effective bandwidth", 2*(c-s.Mean())/theta, limit, 0.01)
	case err != nil && !strings.Contains(err.Error(), "heavy-tailed") && !strings.Contains(err.Error(), "no formula"):
		t.Error(err)
	}
}

// conformAlike checks that two descriptions of one process give the same theory.
func conformAlike(t *testing.T, a, b Source) {
	t.Helper()
	ctx := t.Context()
	agree(t, "mean", a.Mean(), b.Mean(), 1e-12)
	for _, x := range []float64{1e-6, 0.01, 0.7, 3, 50, 1e4, 1e9} {
		at := fmt.Sprint(" at ", x)
		agree(t, "variance"+at, must(a.Variance(x)), must(b.Variance(x)), 1e-8)
		if x < 1e4 {
			agree(t, "spectrum"+at, must(Spectrum(ctx, a, x)), must(Spectrum(ctx, b, x)), 1e-8)
		}
		if x < 50 {
			agree(t, "bandwidth"+at, must(EffectiveBandwidth(ctx, a, x)), must(EffectiveBandwidth(ctx, b, x)), 1e-8)
		}
	}
}

func conformRefusals(t *testing.T, s Source, dt float64) {
	t.Helper()
	for _, x := range []float64{-1, math.NaN(), math.Inf(1)} {
		if _, err := s.Variance(x); err == nil {
			t.Errorf("Variance(%g) passed", x)
		}
		if _, err := s.Sampler(t.Context(), 10, x); err == nil {
			t.Errorf("a dt of %g passed", x)
		}
	}
	if _, err := s.Sampler(t.Context(), 0, dt); err == nil {
		t.Error("a path of no slots passed")
	}
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Generate(stopped, s, 1000, dt, rng.New(1)); err == nil {
		t.Error("Generate ignored a cancelled context")
	}
	for _, x := range []float64{0, 1e-300, 1e-30, 1e30, 1e300} {
		for name, figure := range map[string]func() (float64, error){
			"variance":  func() (float64, error) { return s.Variance(x) },
			"spectrum":  func() (float64, error) { return Spectrum(t.Context(), s, x) },
			"bandwidth": func() (float64, error) { return EffectiveBandwidth(t.Context(), s, x) },
		} {
			if v, err := figure(); err == nil && (math.IsNaN(v) || name == "bandwidth" && v < s.Mean()-1e-9*math.Abs(s.Mean())) {
				t.Errorf("the %s at %g is %g", name, x, v)
			}
		}
	}
}
