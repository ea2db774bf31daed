package fit_test

import (
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/traffic"
)

func wantChain(t *testing.T, got traffic.Source, generator [][]float64, rates []float64, tolerance float64) {
	t.Helper()
	if len(paramOf[[]float64](got, "rates")) != len(rates) {
		t.Fatalf("got %v, want %d states", got, len(rates))
	}
	for i, row := range paramOf[[][]float64](got, "generator") {
		wantNear(t, got.String()+": rate", paramOf[[]float64](got, "rates")[i], rates[i], tolerance)
		for j, q := range row {
			wantNear(t, got.String()+": generator", q, generator[i][j], tolerance)
		}
	}
}

func TestMMPPRecoversTwoStates(t *testing.T) {
	generator, rates := [][]float64{{-2, 2}, {6, -6}}, []float64{100, 600}
	arrivals := sure(traffic.NewMMPP(generator, rates))
	ctx, heard := hearing(t)

	counts := sure(fit.MMPP(ctx, pathOf(t, arrivals, 400000, 0.01), fit.MMPPOptions{}))
	wantChain(t, counts.(traffic.MAP), generator, rates, 0.1)

	packets := sure(traffic.NewCompound(arrivals, nil, sure(dist.NewDeterministic(1500))))
	bytes := sure(fit.MMPP(ctx, pathOf(t, packets, 400000, 0.01), fit.MMPPOptions{}))
	wantNear(t, "size", paramOf[dist.Dist](bytes, "size").Mean(), 1500, 0.05)
	wantChain(t, paramOf[traffic.Source](bytes, "source"), generator, rates, 0.1)

	flow := pathOf(t, sure(traffic.NewMarkovFluid(generator, rates)), 400000, 0.01)
	for _, o := range []fit.MMPPOptions{{}, {Fluid: true}} {
		fluid := sure(fit.MMPP(ctx, flow, o))
		wantChain(t, fluid.(traffic.MarkovFluid), generator, rates, 0.1)
		wantNear(t, "mean", fluid.Mean(), flow.Rate(), 1e-9)
	}
	if *heard != "" {
		t.Errorf("warned: %s", *heard)
	}
}

func TestMMPPTakesLargeCountsForCounts(t *testing.T) {
	generator, rates := [][]float64{{-0.1, 0.1}, {0.1, -0.1}}, []float64{60, 120}
	s := pathOf(t, sure(traffic.NewMMPP(generator, rates)), 50000, 1)
	wantChain(t, sure(fit.MMPP(t.Context(), s, fit.MMPPOptions{})).(traffic.MAP), generator, rates, 0.12)
}

func TestMMPPRecoversStatesByQuantising(t *testing.T) {
	generator, rates := [][]float64{{-0.1, 0.06, 0.04}, {0.1, -0.2, 0.1}, {0.1, 0.1, -0.2}}, []float64{20, 200, 600}
	s := pathOf(t, sure(traffic.NewMarkovFluid(generator, rates)), 400000, 0.1)
	got := sure(fit.MMPP(t.Context(), s, fit.MMPPOptions{States: 3}))
	wantNear(t, "mean", got.Mean(), s.Rate(), 1e-9)
	// A slot that straddles a jump between the outer states counts as a visit to the middle one.
	for i, rate := range paramOf[[]float64](got, "rates") {
		wantNear(t, "rate", rate, rates[i], 0.02)
	}
	for _, at := range []float64{0.1, 1, 10, 100} {
		wantNear(t, "variance", sure(got.Variance(at)), sure(sure(traffic.NewMarkovFluid(generator, rates)).Variance(at)), 0.25)
	}

	generator, rates = [][]float64{{-0.02, 0.02}, {0.04, -0.04}}, []float64{5, 60}
	s = pathOf(t, sure(traffic.NewMMPP(generator, rates)), 400000, 0.1)
	wantChain(t, sure(fit.MMPP(t.Context(), s, fit.MMPPOptions{Window: 1})).(traffic.MAP), generator, rates, 0.12)
}

func TestMMPPOfPoissonCountsSaysSo(t *testing.T) {
	ctx, heard := hearing(t)
	got := sure(fit.MMPP(ctx, pathOf(t, sure(traffic.NewPoisson(5)), 100000, 1), fit.MMPPOptions{}))
	wantNear(t, "idc", sure(traffic.IDC(got, 100)), 1, 0.1)
	if !strings.Contains(*heard, "no burstier than Poisson") {
		t.Errorf("warnings: %q", *heard)
	}
}
