package dist

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// catalogue returns a law of every kind, with ordinary and awkward parameters.
func catalogue() []Dist {
	coxian := must(NewPhaseType([]float64{0.7, 0.3, 0}, [][]float64{{-3, 2, 0}, {0.5, -1, 0.25}, {0, 1, -4}}))
	data := must(NewEmpirical(context.Background(), []float64{4, 0, 1.5, 4, 9}, nil))
	return []Dist{
		Exponential{2.5}, Deterministic{3}, Uniform{1, 4}, Uniform{-3, 1}, Normal{1, 2},
		Gamma{0.05, 20}, Gamma{3, 1e-6}, Gamma{1e4, 7},
		Lomax{0.7, 1}, Lomax{1.2, 0.2}, Lomax{2, 1e9}, Lomax{5.5, 3}, Lomax{1e4, 1e4},
		Pareto{1.5, 2}, Pareto{6, 0.1}, Lognormal{Normal{0, 0.1}}, Lognormal{Normal{-2, 2}},
		Weibull{0.4, 2}, Weibull{7, 1}, GeneralizedGamma{2.5, 3, 0.6}, GeneralizedGamma{0.01, 1, 40},
		coxian, data, must(balancedHyperexponential(2, 30)),
		must(NewMixture([]Dist{Deterministic{1}, Lomax{4.5, 2}, Uniform{5, 6}}, []float64{1, 2, 1})),
		must(NewTruncated(Pareto{0.9, 1}, -inf, 1e4)), must(NewTruncated(Normal{0, 1}, 4, inf)),
		must(NewTruncated(data, 1, 5)),
		must(Residual(Gamma{2.5, 1})), must(Residual(Uniform{1, 4})), must(Residual(data)),
		Geometric{0.2, 0}, Geometric{0.01, 1}, Geometric{1e-7, 1}, must(NewPoisson(0.8)), must(NewPoisson(3e5)),
		must(NewBinomial(20, 0.3)), must(NewBinomial(1e6, 0.6)), must(NewTruncated(must(NewPoisson(4)), 1, inf)),
		must(Scale(must(NewPoisson(7)), 0.3)), must(Residual(Geometric{0.3, 1})),
	}
}

func forEachLaw(t *testing.T, test func(t *testing.T, d Dist)) {
	t.Helper()
	for _, d := range catalogue() {
		t.Run(d.String(), func(t *testing.T) { test(t, d) })
	}
}

func TestQuantilesInvertTails(t *testing.T) {
	forEachLaw(t, func(t *testing.T, d Dist) { //nolint:thelper // the body of a subtest
		lo, hi := d.Support()
		if d.Quantile(0) != lo || d.Quantile(1) != hi || d.UpperQuantile(0) != hi || d.UpperQuantile(1) != lo {
			t.Errorf("the extreme quantiles miss the support [%g, %g]", lo, hi)
		}
		if !math.IsNaN(d.Quantile(1.5)) || !math.IsNaN(d.UpperQuantile(-1)) || !math.IsNaN(d.Quantile(nan)) {
			t.Error("a quantile outside [0, 1] is a number")
		}
		if d.CDF(-inf) != 0 || d.CCDF(inf) != 0 || d.CDF(inf) < 1-1e-15 || d.PDF(inf) != 0 || d.PDF(-inf) != 0 {
			t.Error("wrong limits at infinity")
		}
		for _, p := range []float64{1e-300, 1e-40, 1e-6, 0.13, 0.5, 0.87} {
			x, y := d.Quantile(p), d.UpperQuantile(p)
			near(t, "CDF + CCDF", d.CDF(x)+d.CCDF(x), 1, 1e-11)
			if dx := 1e-12*math.Abs(x) + 1e-300; x > -inf && !(d.CDF(x-dx) <= p*(1+1e-9) && d.CDF(x+dx) >= p*(1-1e-9)) {
				t.Errorf("Quantile(%g) = %g, where the CDF is %g", p, x, d.CDF(x))
			}
			if dy := 1e-12*math.Abs(y) + 1e-300; y < inf && !(d.CCDF(y+dy) <= p*(1+1e-9) && d.CCDF(y-dy) >= p*(1-1e-9)) {
				t.Errorf("UpperQuantile(%g) = %g, where the CCDF is %g", p, y, d.CCDF(y))
			}
		}
	})
}

func TestClosedFormsMatchQuadrature(t *testing.T) {
	forEachLaw(t, func(t *testing.T, d Dist) { //nolint:thelper // the body of a subtest
		lo, _ := d.Support()
		for _, k := range []float64{0, 0.5, 1, 2, 3} {
			if lo >= 0 || whole(k) {
				near(t, fmt.Sprint("moment ", k), d.Moment(k), momentByExpect(d, k), 1e-9)
			}
		}
		near(t, "mean", d.Mean(), d.Moment(1), 1e-12)
		near(t, "variance", d.Variance(), varianceByExpect(d), 1e-9)
		for _, x := range []float64{d.Quantile(0.01), d.Quantile(0.6), d.UpperQuantile(1e-4)} {
			x *= 1.0001
			near(t, "limited", Limited(d, x), must(Expect(d, func(y float64) float64 { return min(x, y) }, x)), 1e-9)
			if TailIndex(d) > 1 {
				near(t, "excess", Excess(d, x), must(Expect(d, func(y float64) float64 { return max(y-x, 0) }, x)), 1e-8)
			}
		}
		for _, s := range []float64{1e-30, 1e-5, 0.7, 20} {
			if lo < 0 && s < 0.1 {
				continue
			}
			s /= math.Abs(d.Quantile(0.9))
			value, oneMinus, err := Laplace(d, s)
			wantValue, wantOneMinus, wantErr := laplaceByExpect(d, s)
			if err != nil || wantErr != nil {
				t.Fatal(err, wantErr)
			}
			near(t, fmt.Sprint("transform at ", s), value, wantValue, 1e-10)
			near(t, fmt.Sprint("one minus it at ", s), oneMinus, wantOneMinus, 1e-10)
		}
	})
}

func TestDensityIntegratesToCDF(t *testing.T) {
	forEachLaw(t, func(t *testing.T, d Dist) { //nolint:thelper // the body of a subtest
		a, b := d.Quantile(0.7), d.Quantile(0.95)
		if IsDiscrete(d) {
			near(t, "atom", d.PDF(a), d.CDF(a)-d.CDF(justBelow(a)), 1e-8)
			return
		}
		near(t, "mass", must(numeric.Integrate(d.PDF, a, b, Breaks(d)...)), d.CDF(b)-d.CDF(a), 1e-9)
	})
}

// checkSample compares the share of values above some quantiles with the CCDF.
func checkSample(t *testing.T, d Dist, values []float64) {
	t.Helper()
	n := float64(len(values))
	for _, q := range []float64{0.99, 0.8, 0.5, 0.2, 0.03, 0.002} {
		x := d.UpperQuantile(q)
		want := d.CCDF(x)
		got := float64(floats.Count(func(v float64) bool { return v > x }, values)) / n
		if !(math.Abs(got-want) <= 4.5*math.Sqrt(want*(1-want)/n)) {
			t.Errorf("%v: a share %g exceeds %g, want %g", d, got, x, want)
		}
	}
}

func TestSamplesFollowTheLaw(t *testing.T) {
	forEachLaw(t, func(t *testing.T, d Dist) { //nolint:thelper // the body of a subtest
		const n = 50000
		values := must(Sample(t.Context(), d, n, rng.New(1)))
		checkSample(t, d, values)
		block := make([]float64, n)
		if d.Fill(rng.New(1), block); !slices.Equal(block, values) {
			t.Error("the values depend on the size of the blocks")
		}
		fill(d.Rand, rng.New(2), values)
		checkSample(t, d, values)
	})
}

func TestResidualAndScale(t *testing.T) {
	forEachLaw(t, func(t *testing.T, d Dist) { //nolint:thelper // the body of a subtest
		x := d.Quantile(0.7)
		scaled := must(Scale(d, 0.1))
		near(t, "scaled CCDF", scaled.CCDF(0.1*x), d.CCDF(x), 1e-9)
		near(t, "scaled mean", scaled.Mean(), 0.1*d.Mean(), 1e-10)
		residual, err := Residual(d)
		if lo, _ := d.Support(); (err != nil) != (lo < 0 || d.Mean() == inf) {
			t.Fatalf("the error is %v", err)
		}
		if err != nil {
			return
		}
		near(t, "density", residual.PDF(x), d.CCDF(x)/d.Mean()+indicator(d.Variance() == 0)/x, 1e-9)
		near(t, "mean", residual.Mean(), d.Moment(2)/(2*d.Mean()), 1e-9)
		checkSample(t, residual, must(Sample(t.Context(), residual, 100000, rng.New(3))))
	})
}
