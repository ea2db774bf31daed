package fit_test

import (
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/traffic"
)

func TestTESRecoversItsParameters(t *testing.T) {
	marginal, innovation := sure(dist.NewExponential(0.25)), sure(dist.NewUniform(-0.05, 0.15))
	for sign, stitching := range map[int]float64{1: 0.7, -1: 0.9} {
		s := pathOf(t, sure(traffic.NewTES(t.Context(), marginal, innovation, stitching, sign, 0.04)), 100000, 0.04)
		got := sure(fit.TES(t.Context(), s, fit.TESOptions{Lags: 25}))
		step := paramOf[dist.Dist](got, "innovation")
		wantNear(t, "sign", float64(paramOf[int](got, "sign")), float64(sign), 0)
		wantNear(t, "stitching", paramOf[float64](got, "stitching"), stitching, 0.05)
		wantNear(t, "squared mean step", step.Mean()*step.Mean(), 0.0025, 0.1)
		wantNear(t, "variance of a step", step.Variance(), innovation.Variance(), 0.1)
		wantNear(t, "mean", got.Mean(), s.Rate(), 1e-9)
		if q := sure(fit.JudgeSource(t.Context(), s, got)); q.ACFError > 0.01 || *q.KS > 0.005 {
			t.Errorf("%v: the autocorrelation is off by %g and the marginal by %g", got, q.ACFError, *q.KS)
		}
	}
}

func TestTESAddsStepsWhereOneIsTooFew(t *testing.T) {
	// Mostly small steps, and now and then a jump to anywhere.
	steps := []dist.Dist{sure(dist.NewUniform(-0.01, 0.01)), sure(dist.NewUniform(-0.5, 0.5))}
	innovation := sure(dist.NewMixture(steps, []float64{0.9, 0.1}))
	s := pathOf(t, sure(traffic.NewTES(t.Context(), sure(dist.NewExponential(1)), innovation, 0.5, 1, 1)), 100000, 1)
	miss := func(steps int) float64 {
		return sure(fit.JudgeSource(t.Context(), s, sure(fit.TES(t.Context(), s, fit.TESOptions{Steps: steps})))).ACFError
	}
	if one, two := miss(1), miss(2); two > 0.01 || two > one/2 {
		t.Errorf("the autocorrelation is off by %g with one step and %g with two", one, two)
	}
}
