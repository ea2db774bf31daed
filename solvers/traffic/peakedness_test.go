package traffic

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
)

func TestPeakedness(t *testing.T) {
	heavy := must(NewRenewal(shapedLaw("lomax", 1.5, 0.2)))
	poisson := must(NewPoisson(3))
	// The two-state process has z = 1 + 0.45 ∫∫ exp(-0.4|u-v|) P(B > u) P(B > v) du dv / E[B].
	erlang := func(mu, a float64) float64 {
		return 0.45 * mu / 2 * (5/(2*mu*(mu+a)) + 3/(2*(mu+a)*(mu+a)))
	}
	// Bernoulli arrivals are a renewal process, with z = 1/(1 - φ(μ)) - λ/μ.
	phi := 0.3 * math.Exp(-0.25) / (1 - 0.7*math.Exp(-0.25))
	for _, c := range []struct {
		name      string
		s         Source
		holding   dist.Dist
		want, tol float64
	}{
		{"renewal", heavy, expLaw(1), 3.41134971227164, 1e-11},
		{"renewal by quadrature", must(NewCompound(heavy, fixedLaw(1), expLaw(5))), expLaw(1), 3.41134971227164, 1e-8},
		{"poisson", poisson, shapedLaw("pareto", 1.1, 2), 1, 1e-12},
		{"batches", must(NewCompound(poisson, fixedLaw(3), nil)), uniformLaw(0, 2), 1 + 2*2.0/3, 1e-8},
		{"batches, heavy holding", must(NewCompound(poisson, fixedLaw(3), nil)), shapedLaw("lomax", 1.5, 1), 1 + 2*0.25, 1e-7},
		{"mmpp", twoStateMMPP(), expLaw(2), 1 + 0.45/0.9, 1e-8},
		{"mmpp, fixed holding", twoStateMMPP(), fixedLaw(20), 2.9688443488641, 1e-12},
		{"mmpp, erlang holding", twoStateMMPP(), shapedLaw("gamma", 2, 2), 1 + erlang(1, 0.4), 1e-8},
		{"bernoulli", must(NewBernoulli(0.3, 1)), expLaw(4), 1/(1-phi) - 1.2, 1e-5},
		{"fluid", must(NewOnOff(2, expLaw(1), expLaw(3), 7)), expLaw(1), 0.75 / 0.5 / (1 + 4.0/3), 1e-8},
		{"sum", must(Superpose(heavy, poisson)), expLaw(1), (5*3.41134971227164 + 3) / 8, 1e-11},
		{"fbm", must(NewFBM(2, 3, 0.8)), expLaw(1), 3 * math.Gamma(2.6) / 2 / 2, 1e-8},
	} {
		agree(t, c.name, must(Peakedness(t.Context(), c.s, c.holding)), c.want, c.tol)
	}
}

// The reference sums the renewal measure of the gaps on their own lattice.
func TestPeakednessOfGapsWithAtoms(t *testing.T) {
	gaps := must(dist.NewEmpirical(t.Context(), []float64{0.3, 1.1}, nil))
	got := must(Peakedness(t.Context(), must(NewRenewal(gaps)), must(dist.NewUniform(0, 5))))
	if want := 0.581863; math.Abs(got-want) > 1e-4*want {
		t.Errorf("got %g, want %g", got, want)
	}
}
