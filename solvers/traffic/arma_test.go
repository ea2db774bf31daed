package traffic

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

func TestARMATheory(t *testing.T) {
	for _, c := range [][2][]float64{
		{nil, nil}, {{0.9}, nil}, {nil, {0.5, -0.3, 0.2}}, {{1.2, -0.8}, {0.4}}, {{-0.5}, {0.1, 0.2, 0.9}}, {{0.3}, {-1}},
	} {
		s := must(NewARMA(2, c[0], c[1], 1.5, 0.5))
		checkTheory(t, s, 1e-9)
	}
}

func TestARMA11(t *testing.T) {
	const a, b = 0.7, 0.4
	s := must(NewARMA(0, []float64{a}, []float64{b}, 2, 1))
	agree(t, "variance", must(s.Variance(1)), 2*(1+2*a*b+b*b)/(1-a*a), 1e-14)
	for _, lag := range []int{1, 5, 1000, 1e9} {
		want := (1 + a*b) * (a + b) / (1 + 2*a*b + b*b) * math.Pow(a, float64(lag-1))
		agree(t, "acf", must(ACF(t.Context(), s, lag, 1)), want, 1e-12)
	}
	agree(t, "effective bandwidth", must(EffectiveBandwidth(t.Context(), s, 0.5)), 0.5*(1+b)*(1+b)/((1-a)*(1-a)), 1e-14)
}

func TestAR1Mixture(t *testing.T) {
	// The fit of Addie, Zukerman and Neame, whose slow part outlasts the table.
	ar, variances := []float64{0.999999, 0.6}, []float64{0.01 * 0.514, 0.81 * 6.428}
	s := must(NewAR1Mixture(1, ar, variances, 1))
	for _, n := range []float64{1000, 1 << 18, 1<<18 + 1, 3e6, 1e9, 1e15} {
		var variance, covariance float64
		for i, a := range ar {
			variance += variances[i] * (n*(1+a)/(1-a) + 2*a*math.Expm1(n*math.Log(a))/((1-a)*(1-a)))
			covariance += variances[i] * math.Pow(a, n)
		}
		agree(t, "variance", must(s.Variance(n)), variance, 1e-9)
		agree(t, "covariance", must(Autocovariance(t.Context(), s, int(n), 1)), covariance, 1e-8)
	}
	checkTheory(t, must(NewAR1Mixture(1, []float64{0.95, -0.4}, []float64{1, 2}, 2)), 1e-9)
}

func TestSlowAR2(t *testing.T) {
	// The covariances of (1 - aB)(1 - bB) X = e are a sum of two powers.
	const a, b = 0.99999, 0.5
	s := must(NewARMA(0, []float64{a + b, -a * b}, nil, 1, 1))
	for _, k := range []float64{10, 3e5, 1e6} {
		want := (math.Pow(a, k+1)/(1-a*a) - math.Pow(b, k+1)/(1-b*b)) / ((a - b) * (1 - a*b))
		agree(t, "covariance", must(Autocovariance(t.Context(), s, int(k), 1)), want, 1e-8)
	}
}

func TestARIMA(t *testing.T) {
	ar := []float64{0.5}
	s := must(NewARIMA(10, 2, ar, nil, 1, 1))
	x := must(Generate(t.Context(), s, 50, 0, rng.New(1))).Values
	steps := must(Generate(t.Context(), must(NewARIMA(0, 0, ar, nil, 1, 1)), 50, 0, rng.New(1))).Values
	agree(t, "first slot", x[0], 10+steps[0], 1e-14)
	for i := 2; i < len(x); i++ {
		agree(t, "second difference", x[i]-2*x[i-1]+x[i-2], steps[i], 1e-9)
	}
	if _, err := ACF(t.Context(), s, 1, 1); err == nil {
		t.Error("a series that is not stationary has an autocorrelation")
	}
}

func TestARMARefuses(t *testing.T) {
	for _, ar := range [][]float64{{1}, {-1.1}, {0.5, 0.5}, {0.7, 0.3}, {2, -1}, {0.1, 0.1, 0.9}} {
		refusedFor(t, "ar is")(NewARMA(1, ar, nil, 1, 1))
	}
	// Four roots at 1/0.999 are stable, but leave the covariances two digits. Three do no harm.
	refusedFor(t, "ar is")(NewARMA(1, []float64{3.996, -5.988006, 3.988011996, -0.996005996001}, nil, 1, 1))
	must(NewARMA(1, []float64{2.997, -2.994003, 0.997002999}, nil, 1, 1))
	refusedFor(t, "ma[0]")(NewARMA(1, nil, []float64{math.NaN()}, 1, 1))
	refusedFor(t, "noise_variance")(NewARMA(1, nil, []float64{1e200}, 1, 1))
	refusedFor(t, "dt")(NewARMA(1, nil, nil, 1, 0))
	refusedFor(t, "d is")(NewARIMA(1, -1, nil, nil, 1, 1))
	refusedFor(t, "ar[1]")(NewAR1Mixture(1, []float64{0, 1}, []float64{1, 1}, 1))
	refusedFor(t, "variances")(NewAR1Mixture(1, []float64{0, 0.5}, []float64{1}, 1))
}
