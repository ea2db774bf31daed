package link_test

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func exponential(mean float64) dist.Dist { return must(dist.NewExponential(1 / mean)) }
func fixed(value float64) dist.Dist      { return must(dist.NewDeterministic(value)) }
func uniform(lo, hi float64) dist.Dist   { return must(dist.NewUniform(lo, hi)) }

func shaped(family string, shape, mean float64) dist.Dist {
	return must(dist.New(family, map[string]float64{"shape": shape, "mean": mean}))
}

func lognormal(mean, scv float64) dist.Dist {
	return must(dist.New("lognormal", map[string]float64{"mean": mean, "scv": scv}))
}

// A specimen is a source with a mean rate of about 1, from the named constructor of package traffic.
type specimen struct {
	constructor, detail string
	source              traffic.Source
}

func (s specimen) name() string { return s.constructor[len("New"):] + s.detail }

// unsuitable names the constructors whose sources have no steady backlog.
func unsuitable() []string { return []string{"NewARIMA"} }

func catalogue() []specimen {
	ctx := context.Background()
	sticky := [][]float64{{0.9, 0.1}, {0.3, 0.7}}
	ar1 := must(traffic.NewARMA(1, []float64{0.8}, nil, 0.1, 1))
	bells := []traffic.Bell{{Power: 0.05, Bandwidth: 0.05}, {Power: 0.1, Frequency: 0.1, Bandwidth: 0.2}}
	scale := traffic.Scale{Scores: []float64{-3, 0, 3}, Quantiles: []float64{0.2, 1, 2.5}, Tail: 0.2, Variance: 0.15}
	batch := must(dist.NewGeometric(0.25, 1))
	work := [][]dist.Dist{{fixed(0.2), exponential(3)}, {uniform(0, 1), fixed(3)}}
	wave := func(t float64) (float64, error) { return t / 20, nil }
	return []specimen{
		{"NewPoisson", "", must(traffic.NewPoisson(1))},
		{"NewOnOff", "Exponential", must(traffic.NewOnOff(4, exponential(1), exponential(3), 1))},
		{"NewOnOff", "Erlang", must(traffic.NewOnOff(10, shaped("gamma", 10, 0.3), shaped("gamma", 10, 2.7), 1))},
		{"NewOnOff", "Pareto", must(traffic.NewOnOff(4, shaped("pareto", 1.7, 1), lognormal(3, 4), 1))},
		{"NewOnOff", "Periodic", must(traffic.NewOnOff(4, fixed(2), fixed(6), 1))},
		{"NewRenewal", "Erlang", must(traffic.NewRenewal(shaped("gamma", 20, 1)))},
		{"NewRenewal", "Lomax", must(traffic.NewRenewal(shaped("lomax", 1.8, 1)))},
		{"NewRenewal", "Periodic", must(traffic.NewRenewal(fixed(1)))},
		{"NewCompound", "Batches", must(traffic.NewCompound(must(traffic.NewRenewal(uniform(0, 8))), batch, nil))},
		{"NewCompound", "Pareto", must(traffic.NewCompound(must(traffic.NewRenewal(uniform(0, 2))), nil, shaped("pareto", 3.2, 1)))},
		{"NewBernoulli", "", must(traffic.NewBernoulli(0.5, 0.5))},
		{"NewPoissonProfile", "", must(traffic.NewPoissonProfile([]float64{0.4, 1.8, 0.8}, 30, true))},
		{"NewPoissonFunction", "", must(traffic.NewPoissonFunction(ctx, wave, 40, 1, false))},
		{"NewMarkovRenewal", "", must(traffic.NewMarkovRenewal(sticky, [][]dist.Dist{{uniform(0, 1)}, {lognormal(2.5, 1)}}))},
		{"NewMAP", "", must(traffic.NewMAP([][]float64{{-3, 1}, {0, -0.7}}, [][]float64{{1.5, 0.5}, {0.4, 0.3}}))},
		{"NewMMPP", "", must(traffic.NewMMPP([][]float64{{-0.05, 0.05}, {0.15, -0.15}}, []float64{0.4, 2.8}))},
		{"NewIPP", "", must(traffic.NewIPP(4, 2, 6))},
		{"NewMarkovModulated", "", must(traffic.NewMarkovModulated(sticky, []dist.Dist{fixed(0), must(dist.NewPoisson(4))}, 1))},
		{"NewTransitionModulated", "", must(traffic.NewTransitionModulated(sticky, work, 1))},
		{"NewCirculant", "", must(traffic.NewCirculant(1, bells, true))},
		{"NewMarkovFluid", "", must(traffic.NewMarkovFluid([][]float64{{-0.5, 0.5, 0}, {0, -2, 2}, {1, 0, -1}}, []float64{0, 5, 1}))},
		{"NewConstant", "", must(traffic.NewConstant(1))},
		{"NewRenewalReward", "", must(traffic.NewRenewalReward(exponential(1), lognormal(1, 1)))},
		{"NewBursts", "", must(traffic.NewBursts(0.5, 2, exponential(1)))},
		{"NewPPBP", "", must(traffic.NewPPBP(1.2, 0.5, 1.7, 0.7))},
		{"NewPLBP", "", must(traffic.NewPLBP(2, 0.25, 1.5, 1))},
		{"NewFBM", "", must(traffic.NewFBM(1, 0.5, 0.7))},
		{"NewARMA", "", ar1},
		{"NewFARIMA", "", must(traffic.NewFARIMA(1, 0.25, nil, nil, 0.3, 1))},
		{"NewAR1Mixture", "", must(traffic.NewAR1Mixture(1, []float64{0.3, 0.98}, []float64{0.3, 0.03}, 1))},
		{"NewTES", "", must(traffic.NewTES(ctx, exponential(1), uniform(-0.15, 0.15), 0.5, 1, 1))},
		{"NewTransformed", "", must(traffic.NewTransformed(ctx, ar1, lognormal(1, 0.5), 0))},
		{"NewTruncatedFBM", "", must(traffic.NewTruncatedFBM(ctx, 0.8, 1.5, 0.75, 1))},
		{"NewLFSN", "", must(traffic.NewLFSN(1, 0.05, 1.8, 1, 0.6))},
		{"NewMWM", "", must(traffic.NewMWM(1, 0.5, 0.7, 1))},
		{"NewMWMShapes", "", must(traffic.NewMWMShapes(1, []float64{2, 3, 5, 8, 12}, 1))},
		{"NewMultiscale", "", must(traffic.NewMultiscale(1, 0.7, []traffic.Scale{scale}, 1))},
	}
}
