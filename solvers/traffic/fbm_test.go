package traffic

import (
	"math"
	"strings"
	"testing"
)

func TestFBMCorrelation(t *testing.T) {
	s := must(NewFBM(1, 1, 0.8))
	for lag, want := range map[int]float64{1: 0.515716566510398, 100: 0.0760752282638654, 1e8: 0.000302859525350493} {
		agree(t, "acf", must(ACF(t.Context(), s, lag, 0.3)), want, 1e-13)
	}
	for _, h := range []float64{0.01, 0.3, 0.5, 0.99} {
		s := must(NewFBM(1, 2, h))
		bulk := make([]float64, 2000)
		s.noise().Correlations(bulk, 0)
		for k, got := range bulk {
			agree(t, "correlation in bulk", got, s.noise().Correlation(float64(k)), 1e-14)
		}
		for lag := 1; lag < 9; lag++ {
			agree(t, "covariance", must(Autocovariance(t.Context(), s, lag, 1)), must(secondDifference(t.Context(), s, lag, 1)), 1e-10)
		}
	}
}

func TestFBMSpectrum(t *testing.T) {
	// At low frequencies the spectrum is that of the slots, Σ γ(k) cos(2πfk).
	s, f := must(NewFBM(0, 2, 0.7)), 0.001
	sum := 2.0
	for k := 1.0; k < 1e5; k++ {
		sum += 4 * s.noise().Correlation(k) * math.Cos(2*math.Pi*f*k)
	}
	agree(t, "spectrum", must(Spectrum(t.Context(), s, f)), sum, 1e-3)
	for h, want := range map[float64]float64{0.3: 0, 0.5: 2, 0.7: math.Inf(1)} {
		agree(t, "spectrum at 0", must(Spectrum(t.Context(), must(NewFBM(0, 2, h)), 0)), want, 1e-15)
	}
}

func TestFBMRefuses(t *testing.T) {
	for name, p := range map[string][3]float64{"mean": {math.NaN(), 1, 0.5}, "variance": {1, 0, 0.5}, "hurst": {1, 1, 1}} {
		if _, err := NewFBM(p[0], p[1], p[2]); err == nil || !strings.HasPrefix(err.Error(), name) {
			t.Errorf("%v: got %v, want an error about %s", p, err, name)
		}
	}
}
