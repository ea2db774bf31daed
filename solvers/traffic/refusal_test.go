package traffic

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

func failure[T any](_ T, err error) error { return err }

func TestRefusalsNameTheCause(t *testing.T) {
	ctx, r := t.Context(), rng.New(1)
	poisson, heavy := must(NewPoisson(1)), shapedLaw("pareto", 1.5, 1)
	sizes := must(NewCompound(poisson, nil, heavy))
	flipping := must(NewMarkovModulated([][]float64{{0, 1}, {1, 0}}, []dist.Dist{fixedLaw(0), fixedLaw(1)}, 1))
	weibull := shapedLaw("weibull", 0.5, 1)
	for want, err := range map[string]error{
		"rate is 0; it must be positive":         failure(NewPoisson(0)),
		"rate[1] is -1":                          failure(NewPoissonProfile([]float64{1, -1}, 1, false)),
		"the mean of rate is 0":                  failure(NewPoissonProfile([]float64{0, 0}, 1, false)),
		"p is 1.5":                               failure(NewBernoulli(1.5, 1)),
		"whose mean is infinite":                 failure(NewRenewal(must(dist.NewLomax(1, 1)))),
		"takes negative values":                  failure(NewRenewal(uniformLaw(-1, 2))),
		"gap is missing":                         failure(NewRenewal(nil)),
		"the mean of off is 0":                   failure(NewOnOff(1, heavy, fixedLaw(0), 1)),
		"sources is 0":                           failure(NewOnOff(1, heavy, heavy, 0)),
		"shape is 1; it must exceed 1":           failure(NewPLBP(1, 1, 1, 1)),
		"burst_rate is NaN":                      failure(NewPPBP(1, math.NaN(), 1.5, 1)),
		"row 1 of generator sums to 1":           failure(NewMMPP([][]float64{{-1, 1}, {2, -1}}, []float64{1, 2})),
		"generator[0][1] is -1":                  failure(NewMarkovFluid([][]float64{{1, -1}, {1, -1}}, []float64{1, 2})),
		"states 0 and 1 cannot reach each other": failure(NewMarkovFluid([][]float64{{0, 0}, {0, 0}}, []float64{1, 2})),
		"rates has 1 entries":                    failure(NewMMPP([][]float64{{-1, 1}, {1, -1}}, []float64{1})),
		"the arrival rate is 0 in every state":   failure(NewMMPP([][]float64{{-1, 1}, {0, 0}}, []float64{1, 0})),
		"row 0 of d0 + d1 sums to 1":             failure(NewMAP([][]float64{{-1}}, [][]float64{{2}})),
		"d0 must be square":                      failure(NewMAP([][]float64{{-1, 0}}, [][]float64{{1}})),
		"row 0 of transitions sums to 0.5":       failure(NewMarkovRenewal([][]float64{{0.5}}, [][]dist.Dist{{heavy}})),
		"work has 1 entries":                     failure(NewMarkovModulated(stickyChain(), []dist.Dist{heavy}, 1)),
		"whole numbers only":                     failure(NewCompound(poisson, expLaw(2), nil)),
		"have sizes already":                     failure(NewCompound(sizes, fixedLaw(2), nil)),
		"would make the rate negative":           failure(NewCirculant(1, twoBells(), false)),
		"bells[0]: bandwidth is 1e-06":           failure(NewCirculant(9, []Bell{{1, 1, 1e-6}}, false)),
		"slots of 2 and 3":                       failure(Superpose(must(NewBernoulli(1, 2)), must(NewBernoulli(1, 3)))),
		"whole multiple":                         failure(Generate(ctx, must(NewBernoulli(0.5, 1)), 5, 1.5, r)),
		"events in a slot":                       failure(Generate(ctx, twoStateMMPP(), 5, 1e20, r)),
		"no separate arrivals":                   failure(Events(ctx, must(NewConstant(1)), 5, r)),
		"do not fit in memory":                   failure(EventsWithin(ctx, poisson, 1e30, r)),
		"same work in every slot":                failure(ACF(ctx, must(NewConstant(1)), 1, 1)),
		"infinite variance":                      failure(ACF(ctx, sizes, 1, 1)),
		"is periodic":                            failure(Spectrum(ctx, must(NewRenewal(fixedLaw(1))), 1)),
		"f is 2, where the source is periodic":   failure(Spectrum(ctx, must(NewRenewal(poissonLaw(2))), 2)),
		"f is 0.5, where the source is periodic": failure(Spectrum(ctx, flipping, 0.5)),
		"mean_on is 1e-200":                      failure(NewIPP(1, 1e-200, 1)),
		"heavy-tailed":                           failure(EffectiveBandwidth(ctx, must(NewPLBP(1, 1, 3, 1)), 1)),
		"on is dist.weibull":                     failure(EffectiveBandwidth(ctx, must(NewOnOff(1, weibull, heavy, 1)), 1)),
		"effective bandwidth is infinite":        failure(EffectiveBandwidth(ctx, must(NewBursts(1, 1, expLaw(1))), 2)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestMemoryIsAskedFor(t *testing.T) {
	refused := errors.New("refused")
	ctx := job.With(t.Context(), job.Hooks{Reserve: func(bytes int64) error {
		if bytes > 1<<20 {
			return refused
		}
		return nil
	}})
	for _, s := range []Source{
		must(NewOnOff(1, fixedLaw(1), expLaw(1), 1e8)), must(Copies(twoStateMMPP(), 1e6)), must(NewPLBP(1e8, 1, 1.5, 1)),
	} {
		if _, err := Generate(ctx, s, 100000, 1, rng.New(1)); !errors.Is(err, refused) {
			t.Errorf("%v: got %v", s, err)
		}
	}
}
