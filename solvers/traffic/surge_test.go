package traffic

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

func TestUnitsAddUpToTheSource(t *testing.T) {
	second := must(dist.NewExponential(1))
	profile := must(NewCompound(must(NewPoissonProfile([]float64{1, 5}, 2, false)), nil, second))
	s := must(Superpose(must(NewOnOff(2, second, second, 30)), must(NewPLBP(50, 1, 1.5, 1)), must(Copies(profile, 3))))
	var mean, variance float64
	for _, unit := range must(Units(s)) {
		mean += float64(unit.Count) * unit.Source.Mean()
		variance += float64(unit.Count) * must(unit.Source.Variance(3))
		if SourceCount(unit.Source) != 1 {
			t.Errorf("%v is more than one source", unit.Source)
		}
	}
	if math.Abs(mean/s.Mean()-1) > 1e-12 || math.Abs(variance/must(s.Variance(3))-1) > 1e-9 {
		t.Errorf("the units have mean %g and variance %g", mean, variance)
	}
}

func TestSurgeIsTheFarTailOfHeavyTraffic(t *testing.T) {
	const window, n = 8, 100000
	heavy, second := must(dist.NewPareto(1.8, 0.4)), must(dist.NewExponential(1))
	for _, c := range []struct {
		source Source
		excess float64
	}{
		{must(NewOnOff(1, heavy, must(dist.NewExponential(0.1)), 1)), 5},
		{must(NewBursts(0.02, 1, heavy)), 5},
		{must(NewCompound(must(NewPoisson(0.5)), nil, heavy)), 30},
		{must(NewRenewalReward(heavy, must(dist.NewDeterministic(2)))), 50},
		{must(NewMarkovModulated([][]float64{{0.5, 0.5}, {0.5, 0.5}}, []dist.Dist{heavy, second}, 1)), 40},
		{must(NewTES(t.Context(), heavy, must(dist.NewUniform(0, 1)), 1, 1, 1)), 40},
	} {
		seen := 0.0
		for _, work := range must(Generate(t.Context(), c.source, n, window, rng.New(1))).Values {
			if work > c.source.Mean()*window+c.excess {
				seen++
			}
		}
		ratio := Surge(t.Context(), c.source, window)(c.excess) * n / seen
		if !(ratio > 0.7 && ratio < 1.4) {
			t.Errorf("%v: the surges are %.2f of the %g windows seen", c.source, ratio, seen)
		}
	}
}
