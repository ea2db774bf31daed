package traffic

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/numeric"
)

func TestSuperposeKeepsClosedForms(t *testing.T) {
	poisson, voice := must(NewPoisson(2)), must(NewOnOff(1, expLaw(1), expLaw(2), 3))
	bursts, packets := must(NewPLBP(1, 2, 1.5, 1)), must(NewCompound(poisson, nil, fixedLaw(40)))
	for want, s := range map[string]Source{
		must(NewPoisson(6)).String():                          must(Superpose(poisson, poisson, poisson)),
		must(NewOnOff(1, expLaw(1), expLaw(2), 33)).String():  must(Superpose(voice, must(Copies(voice, 10)))),
		must(NewPLBP(8, 2, 1.5, 1)).String():                  must(Superpose(bursts, must(Copies(bursts, 7)))),
		must(NewFBM(3, 6, 0.8)).String():                      must(Copies(must(NewFBM(1, 2, 0.8)), 3)),
		must(Copies(packets, 2)).String():                     must(Superpose(packets, packets)),
		"traffic.copies(" + twoStateMMPP().String() + ", 2)":  must(Superpose(twoStateMMPP(), twoStateMMPP())),
		must(Superpose(must(NewPoisson(4)), bursts)).String(): must(Superpose(must(Superpose(poisson, bursts)), poisson)),
	} {
		if s.String() != want {
			t.Errorf("got %v, want %s", s, want)
		}
	}
	if _, ok := AsGaussian(must(Superpose(must(NewFBM(1, 1, 0.6)), must(NewFBM(1, 1, 0.8)), must(NewConstant(1))))); !ok {
		t.Error("a sum of Gaussian sources is not Gaussian")
	}
	if _, ok := AsGaussian(must(Superpose(must(NewFBM(1, 1, 0.6)), poisson))); ok {
		t.Error("a sum with Poisson arrivals is Gaussian")
	}
}

func TestManySourcesLumpIntoABirthDeathChain(t *testing.T) {
	fluid, ok := AsMarkovFluid(must(NewOnOff(1, expLaw(1), expLaw(1.5), 1000)))
	if !ok {
		t.Fatal("no Markov form")
	}
	for _, k := range []int{0, 400, 800} {
		agree(t, "rate", fluid.Rates()[k], float64(k), 0)
		agree(t, "probability", fluid.Stationary()[k], math.Exp(numeric.LogBinomial(float64(k), 1000, 0.4)), 1e-10)
	}
	agree(t, "variance", must(fluid.Variance(3)), must(must(NewOnOff(1, expLaw(1), expLaw(1.5), 1000)).Variance(3)), 1e-10)
	crowd := must(Copies(twoStateMMPP(), 1e12))
	agree(t, "idc", must(IDC(crowd, 20)), 2.9688443488641, 1e-12)
	if _, ok := AsMAP(crowd); ok {
		t.Error("a chain of 1e12 states was built")
	}
}
