package fit_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/rng"
)

func drawsOf(t *testing.T, d dist.Dist, n int) []float64 {
	t.Helper()
	return sure(dist.Sample(t.Context(), d, n, rng.New(1)))
}

func TestDistRecoversEveryFamily(t *testing.T) {
	laws := map[string]dist.Dist{
		"binomial":          sure(dist.NewBinomial(12, 0.6)),
		"deterministic":     sure(dist.NewDeterministic(1.81)),
		"erlang":            sure(dist.NewGamma(4, 1e-9)),
		"exponential":       sure(dist.NewExponential(40)),
		"gamma":             sure(dist.NewGamma(0.3, 5e9)),
		"generalized_gamma": sure(dist.NewGeneralizedGamma(0.8, 5, 1.7)),
		"geometric":         sure(dist.NewGeometric(0.2, 1)),
		"hyperexponential":  sure(dist.NewHyperexponentialMeans([]float64{0.8, 0.2}, []float64{60, 400})),
		"lognormal":         sure(dist.NewLognormal(3, 2)),
		"lomax":             sure(dist.NewLomax(0.9, 5000)),
		"normal":            sure(dist.NewNormal(1e9, 2)),
		"pareto":            sure(dist.NewPareto(1.3, 7)),
		"phase_type":        sure(dist.NewGamma(4, 2)),
		"poisson":           sure(dist.NewPoisson(3.5)),
		"stable":            sure(dist.NewStable(1.4, 0.5, 3, 7)),
		"uniform":           sure(dist.NewUniform(-2, 5)),
		"weibull":           sure(dist.NewWeibull(0.6, 5)),
	}
	for _, name := range fit.Families() {
		ctx, heard := hearing(t)
		got, want := sure(fit.Dist(ctx, drawsOf(t, laws[name], 50000), name, fit.DistOptions{})), laws[name]
		for i, p := range dist.Parameters(want) {
			if name != "phase_type" { // whose parameters are matrices
				wantNear(t, got.String()+": "+p.Name, dist.Parameters(got)[i].Value, p.Value, 0.05)
			}
		}
		for _, p := range []float64{0.1, 0.5, 0.99} {
			wantNear(t, got.String()+": ccdf", got.CCDF(want.Quantile(p)), want.CCDF(want.Quantile(p)), 0.1)
		}
		if *heard != "" {
			t.Errorf("%s warned: %s", name, *heard)
		}
	}
}

func TestHyperexponentialRecoversThreePhases(t *testing.T) {
	probabilities, rates := []float64{0.6, 0.3, 0.1}, []float64{1, 0.1, 0.005}
	x := drawsOf(t, sure(dist.NewHyperexponential(probabilities, rates)), 100000)
	p, r := sure(fit.Dist(t.Context(), x, "hyperexponential", fit.DistOptions{Phases: 3})).(dist.Hyperexponential).Branches()
	for i := range rates {
		wantNear(t, "probability", p[i], probabilities[i], 0.04)
		wantNear(t, "rate", r[i], rates[i], 0.04)
	}
}

// The values are from SciPy's densities, maximised by its simplex search.
func TestDistAgreesWithSciPy(t *testing.T) {
	x := []float64{0.2, 0.5, 0.7, 1.1, 1.3, 2.0, 2.9, 4.4, 9.5, 31}
	for _, c := range []struct {
		family                string
		shape, scale, log, ks float64
	}{
		{"gamma", 0.6067565, 8.833856, -25.76989626, 0.1950625},
		{"weibull", 0.6967463, 3.997963, -25.27724098, 0.1495316},
		{"lomax", 1.392896, 2.904983, -24.52970674, 0.09845105},
	} {
		d := sure(fit.Dist(t.Context(), x, c.family, fit.DistOptions{}))
		q := sure(fit.JudgeDist(t.Context(), x, d))
		wantNear(t, c.family+" shape", dist.Parameters(d)[0].Value, c.shape, 1e-4)
		wantNear(t, c.family+" scale", dist.Parameters(d)[1].Value, c.scale, 1e-4)
		wantNear(t, c.family+" AIC", q.AIC, 4-2*c.log, 1e-7)
		wantNear(t, c.family+" KS", q.KS, c.ks, 1e-4)
	}
}

func TestKSIsTheWidestGap(t *testing.T) {
	d := sure(dist.NewGamma(2, 1))
	x := drawsOf(t, d, 5000)
	slices.Sort(x)
	widest := 0.0
	for i, v := range x {
		widest = max(widest, float64(i+1)/5000-d.CDF(v), d.CDF(v)-float64(i)/5000)
	}
	wantNear(t, "continuous", sure(fit.JudgeDist(t.Context(), x, d)).KS, widest, 1e-10)
	// The sample's cdf is 1/2 at 0 and at 1, where the law's is 3/4.
	coins := sure(dist.NewBinomial(2, 0.5))
	wantNear(t, "discrete", sure(fit.JudgeDist(t.Context(), []float64{0, 2}, coins)).KS, 0.25, 1e-12)
}

func TestLikelihoodReachesFarIntoLightTails(t *testing.T) {
	x := []float64{1, 5000}
	for _, c := range []struct {
		d    dist.Dist
		want float64
	}{
		{sure(dist.NewExponential(2)), 2*math.Ln2 - 10002},
		{sure(dist.NewGamma(2, 1)), math.Log(5000) - 5001},
		{sure(dist.NewWeibull(2, 1)), math.Log(20000) - 25000001},
		{sure(dist.NewNormal(1, 2)), -math.Log(8*math.Pi) - 4999*4999/8.0},
		{sure(dist.NewGeometric(0.5, 1)), -5001 * math.Ln2},
		{sure(dist.NewHyperexponential([]float64{0.5, 0.5}, []float64{1, 1})), -5001},
	} {
		wantNear(t, c.d.String(), sure(fit.JudgeDist(t.Context(), x, c.d)).Log, c.want, 1e-12)
	}
	if q := sure(fit.JudgeDist(t.Context(), x, sure(dist.NewUniform(0, 2)))); !math.IsInf(q.AIC, 1) {
		t.Errorf("an impossible value gives %+v", q)
	}
}

func TestCompareFindsTheFamily(t *testing.T) {
	for want, d := range map[string]dist.Dist{
		"lomax":            sure(dist.NewLomax(1.3, 5000)),
		"hyperexponential": sure(dist.NewHyperexponentialMeans([]float64{0.8, 0.2}, []float64{60, 900})),
		"poisson":          sure(dist.NewPoisson(3)),
		"normal":           sure(dist.NewNormal(0, 1)),
	} {
		list := sure(fit.Compare(t.Context(), drawsOf(t, d, 5000), nil))
		if list[0].Family != want || list[0].KS > list[0].KSLimit || len(list) < 2 {
			t.Errorf("for %v the best of %d is %+v", d, len(list), list[0])
		}
	}
}

func TestDistWarnsAtTheEdgeOfAFamily(t *testing.T) {
	light := drawsOf(t, sure(dist.NewGamma(3, 1)), 1000)
	zeros := append(make([]float64, 600), light...)
	for _, c := range []struct {
		x               []float64
		family, warning string
	}{
		{light, "lomax", "no heavier than an exponential"},
		{light, "hyperexponential", "one exponential fits as well"},
		{light, "pareto", "fits badly"},
		{light[:5], "gamma", "only 5 values"},
		{zeros, "hyperexponential", "holds just the zeros"},
		{append(make([]float64, 3000), light...), "lomax", "drive the scale towards 0"},
	} {
		ctx, heard := hearing(t)
		if d := sure(fit.Dist(ctx, c.x, c.family, fit.DistOptions{})); !strings.Contains(*heard, c.warning) {
			t.Errorf("%v came with the warnings %q, want %q", d, *heard, c.warning)
		}
	}
}

func TestJudgeDistWarnsOfUncountedParameters(t *testing.T) {
	type own struct{ dist.Dist }
	ctx, heard := hearing(t)
	sure(fit.JudgeDist(ctx, []float64{1, 2}, own{sure(dist.NewExponential(1))}))
	if !strings.Contains(*heard, "does not state its number of free parameters") {
		t.Errorf("the warnings are %q", *heard)
	}
}
