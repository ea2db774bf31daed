package fit_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// bursty returns slots of 0.01 whose load swings between 50 and 150, with
// independent exponential bursts that follow Taylor's law.
func bursty(n int) series.Series {
	x, random := series.Series{Values: make([]float64, n), Dt: 0.01}, rng.New(1)
	for i := range x.Values {
		load := 1 - 0.5*math.Cos(2*math.Pi*float64(i)/float64(n))
		burst := -math.Log1p(-random.Float64()) - 1
		x.Values[i] = 100 * (load + 0.8*math.Pow(load, 0.75)*burst)
	}
	return x
}

func capacityFor(s traffic.Source, buffer float64) float64 {
	return sure(link.Capacity(context.Background(), s, link.Link{Buffer: buffer}, 0.001, link.Options{}))
}

func TestRefineRecoversWhatTheFineSeriesNeeds(t *testing.T) {
	for name, c := range map[string]struct{ slots, perCounter, sampled int }{
		"whole":        {300_000, 300, 9000},
		"short sample": {600_000, 20_000, 8000},
		"stratified":   {4_300_000, 10_000, 80_000},
	} {
		fine := bursty(c.slots)
		counters := sure(series.Aggregate(t.Context(), fine, c.perCounter))
		model := sure(fit.Refine(t.Context(), counters, 0, fine.Slice(c.slots/3, c.slots/3+c.sampled)))
		need := capacityFor(sure(link.Measured(fine)), 200)
		if got := capacityFor(model, 200); math.Abs(got/need-1) > 0.08 || capacityFor(sure(link.Measured(counters)), 200) > 0.5*need {
			t.Errorf("%s: the model needs %g, and the fine series %g", name, got, need)
		}
		stretches, shares := model.Replayed()
		mean := 0.0
		for i, s := range stretches {
			mean += shares[i] * s.Rate()
		}
		if math.Abs(mean/counters.Rate()-1) > 1e-9 || (len(stretches) > 1) != (name == "stratified") {
			t.Errorf("%s: %d stretches with a mean of %g, want %g", name, len(stretches), mean, counters.Rate())
		}
		if got, want := sure(model.Variance(0.01)), sure(sure(link.Measured(fine)).Variance(0.01)); math.Abs(got/want-1) > 0.08 {
			t.Errorf("%s: a slot's variance is %g, want %g", name, got, want)
		}
	}
}

func TestRefineKeepsEveryCounter(t *testing.T) {
	counters := series.Series{Values: []float64{5, 0, 900, 20, 0, 0, 7}, Dt: 1}
	for _, sample := range []series.Series{{}, bursty(250)} {
		model := sure(fit.Refine(t.Context(), counters, 0.01, sample))
		stretches, _ := model.Replayed()
		if back := sure(series.Aggregate(t.Context(), stretches[0], 100)); !floats.EqualApprox(back.Values, counters.Values, 1e-9) {
			t.Errorf("the fine slots sum to %v", back.Values)
		}
		path := sure(traffic.Generate(t.Context(), model, 7, 1, rng.New(2))).Values
		slices.Sort(path)
		if !floats.EqualApprox(path, []float64{0, 0, 0, 5, 7, 20, 900}, 1e-9) {
			t.Errorf("a path has the loads %v", path)
		}
	}
}

func TestRefineSaysWhatItAssumesOrDoubts(t *testing.T) {
	fine := bursty(30_000)
	counters := sure(series.Aggregate(t.Context(), fine, 300))
	inBits := series.Series{Values: floats.ScaleTo(make([]float64, 900), 8, fine.Values[15_000:15_900]), Dt: 0.01}
	for want, sample := range map[string]series.Series{"an assumption": {}, "same unit": inBits} {
		said := ""
		ctx := job.With(t.Context(), job.Hooks{Warn: func(message string) { said += message }})
		if sure(fit.Refine(ctx, counters, 0.01, sample)); !strings.Contains(said, want) {
			t.Errorf("the warnings lack %q: %s", want, said)
		}
	}
	for want, dt := range map[string]float64{"whole number of the sample's": 0.005, "times shorter": 3, "at least 32": 0.5} {
		if _, err := fit.Refine(t.Context(), counters, dt, inBits); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("dt %g: got %v, want %q", dt, err, want)
		}
	}
}
