package traffic

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
)

func TestBurstVarianceReference(t *testing.T) {
	for _, c := range []struct{ arrivals, rate, shape, scale, t, plbp, ppbp float64 }{
		{1, 0.597, 1.5, 1.537, 1, 0.998893954196707, 1.524598899},
		{10, 1, 1.5, 1, 0.25, 1.20226591665966, 1.82291666666667},
		{10, 1, 1.3, 1, 1000, 6969503.27159639, 7034234.54786648},
		{10, 1, 2, 1, 10, 327.536960015642, 567.183685265476},
		{10, 1, 1.5, 1, 1e-6, 1.99999966666679e-11, 2.99999966666667e-11},
	} {
		agree(t, "plbp", must(must(NewPLBP(c.arrivals, c.rate, c.shape, c.scale)).Variance(c.t)), c.plbp, 1e-12)
		agree(t, "ppbp", must(must(NewPPBP(c.arrivals, c.rate, c.shape, c.scale)).Variance(c.t)), c.ppbp, 1e-12)
	}
}

func TestBurstCovarianceAtLongLags(t *testing.T) {
	b := must(NewPLBP(10, 2, 1.5, 1))
	agree(t, "covariance", must(Autocovariance(t.Context(), b, 1e12, 1)), 40*2/math.Sqrt(1+1e12), 1e-11)
}

// The table's transform, at real points, is one minus the law's own over s.
func TestTailTransformAgainstLaplace(t *testing.T) {
	for _, d := range []dist.Dist{
		shapedLaw("lomax", 1.01, 1), shapedLaw("pareto", 1.5, 2), shapedLaw("gamma", 0.01, 1), shapedLaw("gamma", 1e6, 1e-9),
		shapedLaw("weibull", 0.2, 1e6), must(dist.NewLognormal(0, 3)), uniformLaw(1, 2), poissonLaw(30),
	} {
		p := must(newPeriod("gap", d))
		for x := 1e-9; x < 1e9; x *= 31 {
			s := x / p.Mean
			_, oneMinus, err := dist.Laplace(d, s)
			if err != nil {
				t.Fatal(err)
			}
			g, _ := p.Transform(t.Context(), complex(s, 0))
			agree(t, fmt.Sprint(d, " at ", s), real(g), oneMinus/s, 1e-8)
		}
	}
}

// The values are mpmath's, by Talbot inversion of the incomplete gamma transform.
func TestHeavyTailedRenewalTheory(t *testing.T) {
	s := must(NewRenewal(shapedLaw("lomax", 1.5, 1)))
	onOff := must(NewOnOff(1, shapedLaw("lomax", 1.5, 1), expLaw(2), 1))
	for _, c := range [][5]float64{
		{1e-3, 0.0010019980034931, 2.2211120823206e-7, 1.000000303963, 1.6886856133978e-8},
		{1, 2.2106447317208, 0.16018198285838, 1.160488489999, 0.012920935799147},
		{100, 1901.7645435925, 265.29448410302, 7.244145029658, 0.90707726792228},
		{1e9, 59628620998980.0, 8833707644185.1, 22360.821377598, 3312.5521442451},
	} {
		x := c[0]
		agree(t, "renewal variance", must(s.Variance(x)), c[1], 1e-8)
		agree(t, "on-off variance", must(onOff.Variance(x)), c[2], 1e-8)
		agree(t, "renewal spectrum", must(Spectrum(t.Context(), s, 1/x)), c[3], 1e-9)
		agree(t, "on-off spectrum", must(Spectrum(t.Context(), onOff, 1/x)), c[4], 1e-9)
	}
}

// Until a second arrival is possible the count is 0 or 1, and gamma gaps have
// Var N(t) = λt - (λt)² + 2λ Σ E[(t - S_n)+].
func TestRenewalVarianceWithCornersAndRipples(t *testing.T) {
	pareto := must(NewRenewal(must(dist.NewPareto(1.5, 1))))
	for _, x := range []float64{0.3, 0.99, 1} {
		agree(t, "pareto", must(pareto.Variance(x)), x/3*(1-x/3), 1e-7)
	}
	for _, shape := range []float64{0.05, 400} {
		s := must(NewRenewal(shapedLaw("gamma", shape, 1)))
		for _, x := range []float64{0.5, 3, 60.5} {
			want := x - x*x
			for n := 1.0; n < 2000; n++ {
				want += 2 * (x*numeric.GammaP(n*shape, x*shape) - n*numeric.GammaP(n*shape+1, x*shape))
			}
			agree(t, fmt.Sprint("gamma ", shape, " at ", x), must(s.Variance(x)), want, 1e-7)
		}
	}
	geometric := must(NewRenewal(must(dist.NewGeometric(0.3, 1))))
	agree(t, "geometric", must(geometric.Variance(10.5)), 10.5*0.21+0.09*0.25, 1e-12)
}

func TestCirculantHasTheGivenSpectrum(t *testing.T) {
	s := must(NewCirculant(4, twoBells(), true))
	agree(t, "mean", s.Mean(), 4, 1e-14)
	for _, f := range []float64{0, 0.1, 0.2, 3} {
		want := 0.0
		for _, b := range twoBells() {
			for _, w := range []float64{f - b.Frequency, f + b.Frequency} {
				want += b.Power * b.Bandwidth / math.Pi / (b.Bandwidth*b.Bandwidth + 4*w*w)
			}
		}
		agree(t, "spectrum", must(Spectrum(t.Context(), s, f)), want, 1e-11)
	}
}

func TestEffectiveBandwidthClosedForms(t *testing.T) {
	ctx := t.Context()
	at := func(s Source, theta float64) float64 { return must(EffectiveBandwidth(ctx, s, theta)) }
	agree(t, "on-off", at(must(NewOnOff(2, expLaw(1), expLaw(3), 1)), 0.5), 0.86851709182133, 1e-12)
	agree(t, "bursts", at(must(NewBursts(3, 2, expLaw(1))), 0.25), 6/(1-0.5), 1e-12)
	agree(t, "sizes", at(must(NewCompound(must(NewPoisson(3)), nil, expLaw(2))), 0.25), 6/(1-0.5), 1e-12)
	agree(t, "fixed gaps", at(must(NewRenewal(fixedLaw(0.5))), 40), 2, 1e-12)
	coin := must(NewMarkovModulated([][]float64{{0.7, 0.3}, {0.7, 0.3}}, []dist.Dist{fixedLaw(0), fixedLaw(1)}, 2))
	for _, theta := range []float64{1e-8, 1, 80, 1e4} {
		agree(t, "modulated", at(coin, theta), at(must(NewBernoulli(0.3, 2)), theta), 1e-12)
	}
	// Rates 0 and 2, redrawn at rate 1, are an on-off source with means of 2.
	redrawn := must(NewRenewalReward(must(dist.NewEmpirical(ctx, []float64{0, 2}, nil)), expLaw(1)))
	conformAlike(t, redrawn, must(NewOnOff(2, expLaw(2), expLaw(2), 1)))
}

func TestNarrowBellTakesALongRing(t *testing.T) {
	s := must(NewCirculant(2, []Bell{{1, 1, 0.008}}, true))
	agree(t, "peak", must(Spectrum(t.Context(), s, 1)), (1/0.008+0.008/(0.008*0.008+16))/math.Pi, 1e-9)
	z := complex(-math.Pi*0.008, 2*math.Pi)
	agree(t, "variance", must(s.Variance(40.3)), 2*real((cmplx.Exp(z*40.3)-1-z*40.3)/(z*z)), 1e-9)
}
