package fit_test

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func wantList(t *testing.T, got traffic.Source, name string, want []float64, tolerance float64) {
	t.Helper()
	list := paramOf[[]float64](got, name)
	if len(list) != len(want) {
		t.Fatalf("got %v, want %s %v", got, name, want)
	}
	for i := range want {
		wantNear(t, got.String()+": "+name, list[i], want[i], tolerance)
	}
}

func TestARMARecoversOrdersAndWeights(t *testing.T) {
	for _, c := range []struct{ ar, ma []float64 }{
		{nil, nil}, {[]float64{0.998}, nil}, {nil, []float64{-0.7}}, {[]float64{0.9, -0.3}, []float64{0.5}},
		{[]float64{-0.5, 0.3, 0.4}, nil},
	} {
		s := pathOf(t, sure(traffic.NewARMA(300, c.ar, c.ma, 2, 0.1)), 50000, 0.1)
		got := sure(fit.ARMA(t.Context(), s, fit.OrderOptions{}))
		wantList(t, got, "ar", c.ar, 0.06)
		wantList(t, got, "ma", c.ma, 0.06)
		wantNear(t, "noise", paramOf[float64](got, "noise_variance"), 2, 0.03)
		wantNear(t, "mean", got.Mean(), s.Rate(), 1e-12)
		wantNear(t, "slot", got.Slot(), 0.1, 0)
	}
}

// The jump between the ends of such a series leaks into every frequency of a plain periodogram.
func TestARMAOfAStronglyCorrelatedSeries(t *testing.T) {
	ar := []float64{1.8, -0.81}
	truth := sure(traffic.NewARMA(10, ar, nil, 1, 1))
	for seed := range uint64(6) {
		s := sure(traffic.Generate(t.Context(), truth, 2000, 1, rng.New(seed)))
		got := sure(fit.ARMA(t.Context(), s, fit.OrderOptions{}))
		wantList(t, got, "ar", ar, 0.06)
		wantList(t, got, "ma", nil, 0)
		wantNear(t, "noise", paramOf[float64](got, "noise_variance"), 1, 0.1)
		// A Gaussian value with unit noise has an expected log-likelihood of -(1 + log 2π)/2.
		judged := sure(fit.JudgeSource(t.Context(), s, truth))
		wantNear(t, "log-likelihood of a value", judged.Likelihood.Log/2000, -1.419, 0.05)
	}
}

func TestFARIMARecoversItsParameters(t *testing.T) {
	for _, c := range []struct {
		d      float64
		ar, ma []float64
	}{{0.35, nil, nil}, {-0.25, nil, nil}, {0.3, []float64{0.5}, nil}, {0.2, nil, []float64{0.6}}} {
		s := pathOf(t, sure(traffic.NewFARIMA(300, c.d, c.ar, c.ma, 2, 0.1)), 1<<16, 0.1)
		got := sure(fit.FARIMA(t.Context(), s, fit.OrderOptions{Criterion: "bic"}))
		wantNear(t, "d", paramOf[float64](got, "d"), c.d, 0.08)
		wantList(t, got, "ar", c.ar, 0.06)
		wantList(t, got, "ma", c.ma, 0.06)
		wantNear(t, "noise", paramOf[float64](got, "noise_variance"), 2, 0.03)
		wantNear(t, "d by AIC", paramOf[float64](sure(fit.FARIMA(t.Context(), s, fit.OrderOptions{Criterion: "aic"})), "d"), c.d, 0.15)
	}
}

func TestLikelihoodIsNearTheExactOne(t *testing.T) {
	s := pathOf(t, sure(traffic.NewARMA(30, []float64{0.7}, nil, 2, 0.5)), 20000, 0.5)
	orders := sure(fit.Orders(t.Context(), s, fit.OrderOptions{P: []int{0, 1}, Q: []int{0}}, false))
	best := orders[0]
	if len(orders) != 2 || best.P != 1 || best.Parameters != 3 || best.AIC != 6-2*best.Log {
		t.Fatalf("got %+v", orders)
	}
	a, noise, mean := paramOf[[]float64](best.Model, "ar")[0], paramOf[float64](best.Model, "noise_variance"), s.Rate()*s.Dt
	normal := func(x, variance float64) float64 { return -(math.Log(2*math.Pi*variance) + x*x/variance) / 2 }
	exact := normal(s.Values[0]-mean, noise/(1-a*a))
	for i, v := range s.Values[1:] {
		exact += normal(v-mean-a*(s.Values[i]-mean), noise)
	}
	wantNear(t, "log-likelihood", best.Log, exact, 1e-4)
	judged := sure(fit.JudgeSource(t.Context(), s, best.Model))
	wantNear(t, "judged AIC", judged.Likelihood.AIC, best.AIC, 1e-10)
	if *judged.KS > 0.02 || judged.ACFError > 0.03 || judged.VarianceError > 0.15 {
		t.Errorf("the true model is judged %+v", judged)
	}
	if white := sure(fit.JudgeSource(t.Context(), s, orders[1].Model)); white.WorstRatio > 0.25 || white.ACFError < 0.1 {
		t.Errorf("white noise is judged %+v", white)
	}
}

func TestAR1MixtureRecoversItsParts(t *testing.T) {
	for _, c := range []struct{ ar, variances []float64 }{
		{[]float64{0.6, 0.995}, []float64{5, 1}}, {[]float64{-0.5, 0.9}, []float64{1, 1}}, {[]float64{0.8}, []float64{3}},
	} {
		s := pathOf(t, sure(traffic.NewAR1Mixture(10, c.ar, c.variances, 0.1)), 500000, 0.1)
		got := sure(fit.AR1Mixture(t.Context(), s, fit.MixtureOptions{Parts: len(c.ar)}))
		wantList(t, got, "variances", c.variances, 0.1)
		for i, a := range paramOf[[]float64](got, "ar") {
			wantNear(t, got.String()+": 1 - ar", 1-a, 1-c.ar[i], 0.2)
		}
		wantNear(t, "slot", got.Slot(), 0.1, 0)
	}
}

func TestARMAResolvesAPeakNarrowerThanABand(t *testing.T) {
	ar := []float64{2 * 0.9998 * math.Cos(2), -0.9998 * 0.9998}
	s := pathOf(t, sure(traffic.NewARMA(20, ar, nil, 1, 1)), 1<<18, 1)
	got := sure(fit.ARMA(t.Context(), s, fit.OrderOptions{P: []int{2}, Q: []int{0}}))
	wantList(t, got, "ar", ar, 2e-4)
	wantNear(t, got.String()+": variance", sure(got.Variance(1)), sure(series.Summarize(t.Context(), s)).Variance, 0.1)
}
