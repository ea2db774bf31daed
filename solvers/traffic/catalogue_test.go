package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
)

func law(family string, parameters map[string]float64) dist.Dist {
	return must(dist.New(family, parameters))
}

func expLaw(mean float64) dist.Dist       { return must(dist.NewExponential(1 / mean)) }
func fixedLaw(value float64) dist.Dist    { return must(dist.NewDeterministic(value)) }
func poissonLaw(mean float64) dist.Dist   { return must(dist.NewPoisson(mean)) }
func uniformLaw(lo, hi float64) dist.Dist { return must(dist.NewUniform(lo, hi)) }

func shapedLaw(family string, shape, mean float64) dist.Dist {
	return law(family, map[string]float64{"shape": shape, "mean": mean})
}

func stickyChain() [][]float64 { return [][]float64{{0.9, 0.1}, {0.3, 0.7}} }

func threeStateMAP() MAP {
	return must(NewMAP([][]float64{{-3, 1, 0}, {0, -2, 0.5}, {0.2, 0, -0.5}}, [][]float64{{1, 0, 1}, {1, 0.5, 0}, {0, 0.3, 0}}))
}

func twoBells() []Bell { return []Bell{{1, 0, 0.05}, {2, 0.2, 0.1}} }

func init() {
	renewal := func(gap dist.Dist) Source { return must(NewRenewal(gap)) }
	onOff := func(on, off dist.Dist, n int) Source { return must(NewOnOff(2, on, off, n)) }
	conformers = append(conformers, []conformer{
		{"poisson", func() Source { return must(NewPoisson(3)) }},
		{"poisson profile", func() Source { return must(NewPoissonProfile([]float64{0, 5, 1, 0.2}, 1.7, true)) }},
		{"bernoulli", func() Source { return must(NewBernoulli(0.3, 0.1)) }},
		{"renewal lomax", func() Source { return renewal(shapedLaw("lomax", 1.2, 0.5)) }},
		{"renewal pareto", func() Source { return renewal(shapedLaw("pareto", 1.5, 0.8)) }},
		{"renewal erlang", func() Source { return renewal(shapedLaw("gamma", 20, 0.6)) }},
		{"renewal bursty gamma", func() Source { return renewal(shapedLaw("gamma", 0.1, 1)) }},
		{"renewal fixed", func() Source { return renewal(fixedLaw(0.73)) }},
		{"renewal lattice", func() Source { return renewal(poissonLaw(1.5)) }},
		{"renewal empirical", func() Source {
			return renewal(must(dist.NewEmpirical(context.Background(), []float64{0.137, 0.4519, 2.31}, nil)))
		}},
		{"batches and sizes", func() Source { return must(NewCompound(twoStateMMPP(), poissonLaw(2), expLaw(100))) }},
		{"slotted batches", func() Source { return must(NewCompound(must(NewBernoulli(0.4, 0.1)), poissonLaw(3), nil)) }},
		{"markov renewal", func() Source {
			return must(NewMarkovRenewal(stickyChain(), [][]dist.Dist{{expLaw(0.2), shapedLaw("lomax", 1.5, 3)}, {uniformLaw(0, 1)}}))
		}},
		{"markov renewal of phase type", func() Source {
			return must(NewMarkovRenewal(stickyChain(), [][]dist.Dist{{expLaw(0.2), shapedLaw("gamma", 3, 2)}, {shapedLaw("gamma", 2, 1)}}))
		}},
		{"markovian", func() Source { return threeStateMAP() }},
		{"mmpp", func() Source { return twoStateMMPP() }},
		{"ipp", func() Source { return must(NewIPP(4, 1, 3)) }},
		{"markov modulated", func() Source {
			return must(NewMarkovModulated(stickyChain(), []dist.Dist{fixedLaw(0), poissonLaw(4)}, 0.1))
		}},
		{"transition modulated", func() Source {
			work := [][]dist.Dist{{fixedLaw(0.5), expLaw(9)}, {uniformLaw(0, 1), fixedLaw(3)}}
			return must(NewTransitionModulated(stickyChain(), work, 1))
		}},
		{"circulant", func() Source { return must(NewCirculant(4, twoBells(), false)) }},
		{"circulant fluid", func() Source { return must(NewCirculant(4, twoBells(), true)) }},
		{"on-off exponential", func() Source { return onOff(expLaw(1), expLaw(3), 10) }},
		{"on-off erlang", func() Source { return onOff(shapedLaw("gamma", 3, 1), shapedLaw("gamma", 2, 2), 2) }},
		{"on-off pareto", func() Source { return onOff(shapedLaw("pareto", 1.2, 2), expLaw(3), 1) }},
		{"on-off heavy both", func() Source { return onOff(shapedLaw("lomax", 1.7, 1), shapedLaw("pareto", 1.4, 2), 5) }},
		{"on-off fixed", func() Source { return onOff(fixedLaw(1.7), fixedLaw(0.6), 3) }},
		{"markov fluid", func() Source {
			return must(NewMarkovFluid([][]float64{{-1, 1, 0}, {0, -2, 2}, {0.5, 0, -0.5}}, []float64{0, 5, 1}))
		}},
		{"constant", func() Source { return must(NewConstant(2.5)) }},
		{"renewal reward", func() Source { return must(NewRenewalReward(uniformLaw(-1, 3), expLaw(2))) }},
		{"renewal reward heavy", func() Source { return must(NewRenewalReward(expLaw(1), shapedLaw("pareto", 1.3, 2))) }},
		{"renewal reward bounded", func() Source { return must(NewRenewalReward(expLaw(1), uniformLaw(1, 2))) }},
		{"bursts", func() Source { return must(NewBursts(2, 1.5, shapedLaw("gamma", 2, 3))) }},
		{"bursts fixed", func() Source { return must(NewBursts(2, 1.5, fixedLaw(2.5))) }},
		{"ppbp", func() Source { return must(NewPPBP(1, 0.6, 1.5, 1.5)) }},
		{"plbp", func() Source { return must(NewPLBP(2, 1, 1.1, 1)) }},
		{"sum of MAPs", func() Source {
			return must(Superpose(must(Copies(threeStateMAP(), 3)), twoStateMMPP(), must(NewPoisson(1))))
		}},
		{"sum of Markov fluids", func() Source {
			return must(Superpose(onOff(expLaw(1), expLaw(3), 4), onOff(expLaw(2), expLaw(1), 2), must(NewConstant(1))))
		}},
		{"sum of bursts", func() Source { return must(Superpose(must(NewPLBP(1, 1, 1.5, 1)), must(NewPPBP(0.5, 1, 2.5, 1)))) }},
		{"sum of unlike", func() Source {
			return must(Superpose(must(NewBernoulli(0.5, 1)), onOff(uniformLaw(0, 2), expLaw(1), 1), renewal(uniformLaw(0, 1))))
		}},
	}...)
}
