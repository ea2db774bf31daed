package traffic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

// checkACF compares the first correlations of one long path with the theory.
func checkACF(t *testing.T, s Source, n int, tol float64) {
	t.Helper()
	x := must(Generate(t.Context(), s, n, 0, rng.New(1))).Values
	for lag := 1; lag <= 4; lag++ {
		got, want := stat.Correlation(x[lag:], x[:n-lag], nil), must(ACF(t.Context(), s, lag, 0))
		if !(math.Abs(got-want) < tol) {
			t.Errorf("%v: the correlation at lag %d is %.4f, want %.4f", s, lag, got, want)
		}
	}
}

func TestTESUniform(t *testing.T) {
	// With S the sum of the steps, the correlation is 1 - 6 E|S| + 6 E S².
	unit := must(dist.NewUniform(0, 1))
	s := must(NewTES(t.Context(), unit, must(dist.NewUniform(-0.1, 0.1)), 1, 1, 1))
	agree(t, "acf(1)", must(ACF(t.Context(), s, 1, 0)), 0.72, 1e-7)
	agree(t, "acf(3)", must(ACF(t.Context(), s, 3, 0)), 0.5725, 1e-9)
	checkTheory(t, s, 1e-8)

	s = must(NewTES(t.Context(), unit, must(dist.NewNormal(0, 0.05)), 1, -1, 1))
	agree(t, "normal steps", must(ACF(t.Context(), s, 1, 0)), -(1 - 0.3*math.Sqrt(2/math.Pi) + 0.015), 1e-5)

	// A coin that is heads on half of the circle changes with probability 2 E|S|.
	coin := must(dist.NewEmpirical(t.Context(), []float64{2, 7}, nil))
	s = must(NewTES(t.Context(), coin, must(dist.NewUniform(-0.1, 0.1)), 0.3, 1, 1))
	agree(t, "coin", must(ACF(t.Context(), s, 2, 0)), 1-4*0.2/3, 1e-9)
}

func TestTESAgainstPaths(t *testing.T) {
	marginal, drift := must(dist.NewExponential(0.5)), must(dist.NewUniform(-0.05, 0.2))
	for _, c := range []struct {
		stitching float64
		sign      int
	}{{0, 1}, {0.5, 1}, {0.8, -1}, {1, -1}} {
		s := must(NewTES(t.Context(), marginal, drift, c.stitching, c.sign, 0.5))
		checkACF(t, s, 200000, 0.01)
		agree(t, "mean", s.Mean(), 4, 1e-15)
	}
}

func TestTESWithoutTheory(t *testing.T) {
	unit := must(dist.NewUniform(0, 1))
	s := must(NewTES(t.Context(), unit, must(dist.NewDeterministic(0.25)), 0.5, 1, 1))
	agree(t, "acf of a cycle", must(ACF(t.Context(), s, 2, 0)), -1, 1e-8)
	if _, err := s.Hurst(); err == nil {
		t.Error("a cycle has a Hurst parameter")
	}
	s = must(NewTES(t.Context(), unit, must(dist.NewPoisson(1e6)), 0.5, 1, 1))
	agree(t, "acf of whole turns", must(ACF(t.Context(), s, 1, 0)), 1, 1e-8)
	s = must(NewTES(t.Context(), must(dist.NewPareto(1.5, 1)), unit, 1, 1, 1))
	agree(t, "variance", must(s.Variance(1.5)), math.Inf(1), 0)
	if _, err := Spectrum(t.Context(), s, 0.1); err == nil {
		t.Error("an infinite variance has a spectrum")
	}
	refusedFor(t, "marginal")(NewTES(t.Context(), must(dist.NewPareto(1, 1)), unit, 1, 1, 1))
	refusedFor(t, "stitching")(NewTES(t.Context(), unit, unit, 1.5, 1, 1))
	refusedFor(t, "sign")(NewTES(t.Context(), unit, unit, 1, 0, 1))
}

func TestTESEffectiveBandwidth(t *testing.T) {
	ctx, unit := t.Context(), must(dist.NewUniform(0, 1))
	independent := must(NewTES(ctx, must(dist.NewExponential(1)), unit, 0.5, 1, 2))
	agree(t, "independent slots", must(EffectiveBandwidth(ctx, independent, 0.9)), math.Log(10)/0.9/2, 1e-9)
	if _, err := EffectiveBandwidth(ctx, independent, 1.1); err == nil {
		t.Error("a theta beyond the marginal's tail has a bandwidth")
	}

	// The growth of E exp(θ·work) from 4 slots to 8, over many paths.
	const theta, paths = 0.8, 100000
	for _, sign := range []int{1, -1} {
		s := must(NewTES(ctx, unit, must(dist.NewUniform(-0.2, 0.4)), 0.9, sign, 1))
		x := must(Generate(ctx, s, 8*paths, 0, rng.New(1))).Values
		var short, long float64
		for i := range len(x) - 8 {
			short += math.Exp(theta * floats.Sum(x[i:i+4]))
			long += math.Exp(theta * floats.Sum(x[i:i+8]))
		}
		agree(t, s.String(), must(EffectiveBandwidth(ctx, s, theta)), math.Log(long/short)/4/theta, 0.003)
	}
}
