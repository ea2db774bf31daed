package traffic

import (
	"math"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// agree fails unless got is within the relative tolerance of want.
func agree(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol*math.Abs(want) && !math.IsInf(want, 0)) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func twoStateMMPP() MAP {
	return must(NewMMPP([][]float64{{-0.1, 0.1}, {0.3, -0.3}}, []float64{0.3, 1.5}))
}

// The rate of the two-state process has covariance 0.27 exp(-0.4u).
func TestMMPPAgainstTwoStateFormulas(t *testing.T) {
	m, ctx := twoStateMMPP(), t.Context()
	agree(t, "idc(20)", must(IDC(m, 20)), 2.9688443488641, 1e-12)
	for _, x := range []float64{1e-9, 1e-3, 1, 1e3, 1e9, 1e15} {
		agree(t, "variance", must(m.Variance(x)), 0.6*x+0.54/0.16*(0.4*x+math.Expm1(-0.4*x)), 1e-10)
		w := 2 * math.Pi * x
		agree(t, "spectrum", must(Spectrum(ctx, m, x)), 0.6+0.54*0.4/(0.16+w*w), 1e-12)
	}
	for _, lag := range []int{1, 2, 500} {
		want := 0.27 * math.Exp(-0.4*float64(lag-1)) * math.Pow(math.Expm1(-0.4)/0.4, 2)
		agree(t, "autocovariance", must(Autocovariance(ctx, m, lag, 1)), want, 1e-10)
	}
	agree(t, "bandwidth near 0", must(EffectiveBandwidth(ctx, m, 1e-9)), 0.6+1e-9*1.95/2, 1e-13)
}

func TestMarkovFluidBandwidth(t *testing.T) {
	m := must(NewMarkovFluid([][]float64{{-1.0 / 3, 1.0 / 3}, {1, -1}}, []float64{0, 2}))
	agree(t, "bandwidth", must(EffectiveBandwidth(t.Context(), m, 0.5)), 0.86851709182133, 1e-12)
}

func TestTransientStatesCarryNoWeight(t *testing.T) {
	m := must(NewMarkovFluid([][]float64{{-1, 1, 0}, {0, -1, 1}, {0, 3, -3}}, []float64{100, 0, 4}))
	agree(t, "mean", m.Mean(), 1, 1e-15)
	agree(t, "bandwidth", must(EffectiveBandwidth(t.Context(), m, 1e9)), 4, 1e-8)
}
