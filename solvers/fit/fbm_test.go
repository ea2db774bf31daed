package fit_test

import (
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func TestFBMRecoversItsParameters(t *testing.T) {
	for _, want := range []float64{0.2, 0.5, 0.75} {
		source, err := traffic.NewFBM(500, 90, want)
		if err != nil {
			t.Fatal(err)
		}
		s, err := traffic.Generate(t.Context(), source, 1<<16, 0.01, rng.New(1))
		if err != nil {
			t.Fatal(err)
		}
		for _, o := range []fit.FBMOptions{{}, {Method: "whittle"}, {From: 0.04, To: 1}, {Method: "whittle", From: 0.04}} {
			got, err := fit.FBM(t.Context(), s, o)
			mean, variance, h := got.Parameters()
			if err != nil || math.Abs(mean-500) > 6 || math.Abs(variance/90-1) > 0.15 || math.Abs(h-want) > 0.025 {
				t.Errorf("%v by %+v: got %v, %v", source, o, got, err)
			}
		}
	}
}

func TestFBMOfAPathStaysAModel(t *testing.T) {
	s := series.Series{Values: make([]float64, 1000), Dt: 1}
	for i := range s.Values {
		s.Values[i] = float64(i)
	}
	var warnings string
	ctx := job.With(t.Context(), job.Hooks{Warn: func(m string) { warnings += m }})
	got, err := fit.FBM(ctx, s, fit.FBMOptions{})
	_, _, h := got.Parameters()
	if err != nil || h != 0.99 || !strings.Contains(warnings, "cumulative") || !strings.Contains(warnings, "takes 0.99") {
		t.Errorf("got %v, %v with warnings %q", got, err, warnings)
	}
	if _, err := fit.FBM(ctx, s, fit.FBMOptions{Method: "rs"}); err == nil {
		t.Error("an unknown method was accepted")
	}
}
