package traffic

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
)

func TestTransformedCorrelations(t *testing.T) {
	ctx := t.Context()
	for _, c := range []struct {
		marginal dist.Dist
		exact    func(rho float64) float64
	}{
		{must(dist.NewNormal(1, 2)), func(r float64) float64 { return r }},
		{must(dist.NewUniform(0, 1)), func(r float64) float64 { return 6 / math.Pi * math.Asin(r/2) }},
		{must(dist.NewLognormal(0, 1.5)), func(r float64) float64 { return math.Expm1(2.25*r) / math.Expm1(2.25) }},
		{must(dist.NewEmpirical(ctx, []float64{0, 3}, nil)), func(r float64) float64 { return 2 / math.Pi * math.Asin(r) }},
	} {
		for _, a := range []float64{0.97, -0.6} {
			s := must(NewTransformed(ctx, must(NewARMA(5, []float64{a}, nil, 3, 0.5)), c.marginal, 0))
			for _, lag := range []int{1, 2, 30} {
				agree(t, s.String(), must(ACF(ctx, s, lag, 0)), c.exact(math.Pow(a, float64(lag))), 2e-5)
			}
			checkTheory(t, s, 1e-8)
		}
	}
}

func TestTransformedLongMemory(t *testing.T) {
	base := must(NewFBM(1, 1, 0.9))
	s := must(NewTransformed(t.Context(), base, must(dist.NewLognormal(0, 1)), 0.1))
	const n, f = 300000, 0.7
	variance, density := n*math.E*(math.E-1), math.E*(math.E-1)
	for k := 1.0; k < n; k++ {
		c := math.E * math.Expm1(base.noise().Correlation(k))
		variance += 2 * (n - k) * c
		density += 2 * (1 - k/n) * c * math.Cos(2*math.Pi*f*0.1*k)
	}
	agree(t, "variance", must(s.Variance(n*0.1)), variance, 1e-5)
	agree(t, "spectrum", must(Spectrum(t.Context(), s, f)), density/0.1, 1e-3)
	agree(t, "spectrum at 0", must(Spectrum(t.Context(), s, 0)), math.Inf(1), 0)
	agree(t, "hurst", must(s.Hurst()), 0.9, 0)
}

func TestTruncatedFBM(t *testing.T) {
	ctx := t.Context()
	// At mean 0 the cut normal has closed forms.
	s := must(NewTruncatedFBM(ctx, 0, 4, 0.8, 1))
	agree(t, "mean", s.Mean(), math.Sqrt(2/math.Pi), 1e-14)
	agree(t, "variance", must(s.Variance(1)), 2-2/math.Pi, 1e-13)
	rho := math.Pow(2, 0.6) - 1
	agree(t, "acf", must(ACF(ctx, s, 1, 0)), (rho*(math.Pi/2+math.Asin(rho))+math.Sqrt(1-rho*rho)-1)/(math.Pi-1), 1e-13)

	s = must(NewTruncatedFBM(ctx, 1, 1, 0.3, 0.5))
	checkACF(t, s, 200000, 0.01)
	agree(t, "hurst", must(s.Hurst()), 0.5, 0)
	agree(t, "variance rate", must(s.Variance(1e13))/1e13, must(Spectrum(ctx, s, 0)), 1e-3)

	far := must(NewTruncatedFBM(ctx, 1e6, 2, 0.7, 1))
	agree(t, "nothing to cut", must(far.Variance(1000)), 2*math.Pow(1000, 1.4), 1e-13)
}

func TestTransformedRefuses(t *testing.T) {
	ctx, law := t.Context(), must(dist.NewExponential(1))
	refusedFor(t, "source")(NewTransformed(ctx, twoStateMMPP(), law, 1))
	refusedFor(t, "dt")(NewTransformed(ctx, must(NewARMA(0, nil, nil, 1, 1)), law, 0.5))
	refusedFor(t, "hurst")(NewTruncatedFBM(ctx, 1, 1, 1, 1))
	refusedFor(t, "mean")(NewTruncatedFBM(ctx, -100, 1, 0.7, 1))
}
