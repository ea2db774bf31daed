package traffic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

// beside3 is three copies of s beside a constant flow of 7.
func beside3(s Source) Source { return must(Superpose(must(NewConstant(7)), must(Copies(s, 3)))) }

func TestFormsSeeThroughCopiesAndConstants(t *testing.T) {
	onOff := must(NewOnOff(2, expLaw(1), expLaw(3), 5))
	if o, constant, ok := AsOnOff(beside3(onOff)); !ok || o.Sources() != 15 || constant != 7 {
		t.Errorf("on-off: got %v beside %g, %v", o, constant, ok)
	}
	if b, constant, ok := AsBursts(beside3(must(NewPPBP(2, 1, 1.5, 1)))); !ok || b.ArrivalRate() != 6 || constant != 7 {
		t.Errorf("bursts: got %v beside %g, %v", b, constant, ok)
	}
	if f, ok := AsFBM(beside3(must(NewFBM(1, 2, 0.8)))); !ok || f.mean != 10 || f.variance != 6 {
		t.Errorf("fBm: got %v, %v", f, ok)
	}
	packets := must(NewCompound(must(NewPoissonProfile([]float64{1, 3}, 1, true)), nil, expLaw(4)))
	p, marks, constant, ok := AsProfile(must(Superpose(packets, must(NewConstant(7)))))
	if !ok || p.Rate()*marks.Size.Mean() != 8 || constant != 7 {
		t.Errorf("profile: got %v with %v beside %g, %v", p, marks, constant, ok)
	}
	if rate, rest := SplitConstant(must(NewConstant(7))); rate != 7 || rest != nil {
		t.Errorf("a constant splits into %g and %v", rate, rest)
	}
	mixed := must(Superpose(onOff, must(NewPoisson(1))))
	if _, _, ok := AsOnOff(beside3(mixed)); ok {
		t.Error("on-off sources beside Poisson arrivals are taken as on-off sources")
	}
	if rate, rest := SplitConstant(beside3(mixed)); rate != 7 || rest.Mean() != 3*mixed.Mean() {
		t.Errorf("a sum splits into %g and %v", rate, rest)
	}
	agree(t, "peak", PeakRate(beside3(onOff)), 37, 0)
	agree(t, "sources", SourceCount(beside3(mixed)), 16, 0)
}

func TestNoPathExceedsThePeakRate(t *testing.T) {
	bounded := 0
	for _, c := range conformers {
		s := c.build()
		peak := PeakRate(s)
		if math.IsInf(peak, 1) {
			continue
		}
		bounded++
		dt := DefaultDt(s)
		path := must(must(s.Sampler(t.Context(), 2000, dt)).Start(t.Context(), rng.New(1)))
		work := make([]float64, 2000)
		path.Fill(work)
		if most := floats.Max(work) / dt; most > peak*(1+1e-9) {
			t.Errorf("%v reaches %g, above its peak rate of %g", s, most, peak)
		}
	}
	if bounded < 8 {
		t.Errorf("only %d sources state a peak rate", bounded)
	}
}

func TestNeverWaits(t *testing.T) {
	gaps, service := must(NewRenewal(uniformLaw(1, 2))), uniformLaw(0, 3)
	if NeverWaits(gaps, service, 2) || !NeverWaits(gaps, service, 3) || NeverWaits(must(NewPoisson(1)), service, 100) {
		t.Error("services of up to 3 need three servers at gaps of at least 1, and may always wait at Poisson arrivals")
	}
	if !NeverWaits(must(NewRenewal(fixedLaw(0.7))), fixedLaw(2.1), 3) {
		t.Error("rounding makes an arrival wait")
	}
}

func TestBacklogIndex(t *testing.T) {
	// The mean is 7 + 3·1, and a long on period adds 3.
	s := beside3(must(NewOnOff(4, shapedLaw("pareto", 1.5, 1), expLaw(3), 1)))
	for capacity, want := range map[float64]float64{12: 0.5, 14: 1, 17: 1.5, 19: math.Inf(1)} {
		if got := BacklogIndex(s, capacity); got != want {
			t.Errorf("at capacity %g the index is %g, want %g", capacity, got, want)
		}
	}
}

func TestWrappedLawKeepsItsTail(t *testing.T) {
	type wrapped struct{ dist.Dist }
	agree(t, "hurst", must(must(NewBursts(1, 1, wrapped{shapedLaw("pareto", 1.4, 1)})).Hurst()), 0.8, 1e-12)
	sizes := must(NewCompound(must(NewPoisson(1)), nil, wrapped{must(dist.NewLognormal(0, 0.3))}))
	if v, err := EffectiveBandwidth(t.Context(), sizes, 0.01); err == nil {
		t.Errorf("lognormal sizes have an effective bandwidth of %g", v)
	}
}
