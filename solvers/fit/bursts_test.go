package fit_test

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/traffic"
)

func TestBurstsRecoverTheirParameters(t *testing.T) {
	plbp, ppbp := sure(traffic.NewPLBP(200, 30, 1.6, 0.05)), sure(traffic.NewPPBP(200, 30, 1.6, 0.05))
	for _, pair := range [][2]traffic.Bursts{
		{plbp, sure(fit.PLBP(t.Context(), pathOf(t, plbp, 500000, 0.01), fit.BurstOptions{}))},
		{ppbp, sure(fit.PPBP(t.Context(), pathOf(t, ppbp, 500000, 0.01), fit.BurstOptions{}))},
		{plbp, sure(fit.PLBP(t.Context(), pathOf(t, plbp, 500000, 0.01), fit.BurstOptions{Scale: 0.05}))},
	} {
		want, got := pair[0], pair[1]
		for name, tolerance := range map[string]float64{"arrival_rate": 0.2, "burst_rate": 0.1, "shape": 0.05, "scale": 0.25} {
			wantNear(t, got.String()+": "+name, paramOf[float64](got, name), paramOf[float64](want, name), tolerance)
		}
	}
}

func TestMatchingGoesBothWays(t *testing.T) {
	// For shape 1.5, scale 1 and λr² = 1, the variance over t > 1 is 2(1/6 - 3t/2 + 8t^1.5/3).
	ppbp := sure(traffic.NewPPBP(4, 0.5, 1.5, 1))
	fbm := sure(fit.MatchFBM(ppbp, 10))
	mean, variance, h := fbm.Parameters()
	wantNear(t, "mean", mean, 6, 1e-12)
	wantNear(t, "hurst", h, 0.75, 1e-12)
	wantNear(t, "variance", variance, 2*(1.0/6-15+8*math.Pow(10, 1.5)/3)/math.Pow(10, 1.5), 1e-8)

	back := sure(fit.MatchPPBP(fbm, 10, 0))
	wantNear(t, "arrival rate", back.ArrivalRate(), 4, 1e-8)
	wantNear(t, "burst rate", back.BurstRate(), 0.5, 1e-8)

	plbp := sure(fit.MatchPLBP(fbm, 3, 0.7))
	wantNear(t, "mean", plbp.Mean(), 6, 1e-12)
	wantNear(t, "hurst", sure(plbp.Hurst()), 0.75, 1e-12)
	wantNear(t, "variance", sure(plbp.Variance(3)), sure(fbm.Variance(3)), 1e-8)
}

func BenchmarkMillionSlots(b *testing.B) {
	s := pathOf(b, sure(traffic.NewPLBP(2, 30, 1.6, 2)), 1e6, 1)
	for name, run := range map[string]func(){
		"plbp":     func() { sure(fit.PLBP(b.Context(), s, fit.BurstOptions{})) },
		"mmpp":     func() { sure(fit.MMPP(b.Context(), s, fit.MMPPOptions{})) },
		"quantise": func() { sure(fit.MMPP(b.Context(), s, fit.MMPPOptions{States: 8})) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run()
			}
		})
	}
}
