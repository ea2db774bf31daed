package dist

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func phases(d Dist) PhaseType {
	p, _ := AsPhaseType(d)
	return p
}

var stiff = must(NewPhaseType([]float64{1, 0}, [][]float64{{-1e6, 1e6}, {0, -1e-6}}))

// The tables come from mpmath, by closed forms or by quadrature at 25 digits.
var transformCases = []struct {
	d                  Dist
	s, value, oneMinus float64
}{
	{Lomax{0.05, 1}, 1e-250, 0.99999999999967383, 3.2617417822637041e-13},
	{Lomax{0.5, 1}, 1e-20, 0.99999999982275461, 1.772453850705516e-10},
	{Lomax{1, 1}, 1e-300, 1.0, 6.9019831223331219e-298},
	{Lomax{1, 1}, 0.3, 0.63323931847582434, 0.36676068152417566},
	{Lomax{1.000000001, 1}, 1e-12, 0.99999999997294619, 2.705380508427838e-11},
	{Lomax{1.2, 1}, 1e-280, 1.0, 5.0000000000000009e-280},
	{Lomax{2, 1}, 1e-15, 0.999999999999999, 9.9999999999996612e-16},
	{Lomax{2, 1}, 0.999, 0.59655840749326182, 0.40344159250673818},
	{Lomax{3, 1}, 1e-05, 0.99999500004999453, 4.999950005467915e-6},
	{Lomax{3, 1}, 1e+250, 3.0000000000000002e-250, 1.0},
	{Lomax{4.5, 1}, 1, 0.78927662382608577, 0.21072337617391423},
	{Lomax{30, 1}, 0.01, 0.99965529552090788, 0.00034470447909211542},
	{Lomax{31, 1}, 0.5, 0.98361565152591563, 0.016384348474084369},
	{Lomax{1000, 1}, 700.0, 0.58809283472924322, 0.41190716527075678},
	{Pareto{1.5, 1}, 1e-200, 1.0, 2.9999999999999999e-200},
	{Pareto{2, 1}, 1e-09, 0.99999999800000002, 1.99999997835395e-9},
	{Pareto{3, 1}, 650.0, 2.3449539501931472e-285, 1.0},
	{Lognormal{Normal{0, 0.01}}, 600.0, 6.2220355279227146e-254, 1.0},
	{Lognormal{Normal{0, 1}}, 1e-290, 1.0, 1.6487212707001283e-290},
	{Lognormal{Normal{0, 1}}, 100000000000000.0, 4.9619628654934842e-195, 1.0},
	{Lognormal{Normal{0, 3}}, 1e-08, 0.99999910197274886, 8.9802725114208865e-7},
	{Lognormal{Normal{0, 3}}, 1e+40, 1.2972341548131411e-200, 1.0},
	{Lognormal{Normal{0, 10}}, 1e-60, 1.0, 5.1843373809718049e-39},
	{Lognormal{Normal{0, 10}}, 1.0, 0.47732326320164471, 0.52267673679835529},
	{Weibull{0.1, 1}, 1e-25, 1.0, 3.6287999999998738e-19},
	{Weibull{0.1, 1}, 1e+100, 9.5135076982096353e-11, 0.99999999990486492},
	{Weibull{0.5, 1}, 3.0, 0.37988691673127861, 0.62011308326872139},
	{Weibull{3, 1}, 1e+90, 6.0000000000000006e-270, 1.0},
	{Weibull{50, 1}, 500.0, 3.4243224702511976e-71, 1.0},
	{GeneralizedGamma{0.02, 1, 0.4}, 1e+30, 0.57928121731984608, 0.42071878267992744},
	{GeneralizedGamma{40, 1, 2}, 1e-100, 1.0, 6.3048224474268305e-100},
	{GeneralizedGamma{40, 1, 2}, 10000.0, 8.7711090811276085e-250, 1.0},
}

var tailCases = []struct {
	d            Dist
	x, cdf, ccdf float64
}{
	{Lomax{1.5, 2}, 1e-290, 7.5000000000000005e-291, 1.0},
	{Lomax{0.9, 1e-20}, 1e+300, 1.0, 9.9999999999998354e-289},
	{Pareto{2, 3}, 3.0000000001, 6.6666672179358066e-11, 0.99999999993333333},
	{Weibull{0.3, 1}, 2500000000.0, 1.0, 2.9682314463594616e-287},
	{Lognormal{Normal{1, 2}}, 1e+32, 1.0, 1.7988789545950628e-289},
	{Normal{0, 1}, -37, 5.7255712225245768e-300, 1.0},
	{GeneralizedGamma{0.01, 1, 100}, 1e-09, 1.0057065285003847e-9, 0.99999999899429347},
	{must(NewPoisson(1)), 160, 1.0, 4.8765472563720919e-288},
	{must(NewPoisson(700)), 3, 5.6606737480474522e-297, 1.0},
	{must(NewBinomial(1000, 0.25)), 790, 1.0, 6.6329661819956117e-282},
	{Geometric{1e-12, 1}, 600000000000000.0, 1.0, 2.6503965522092238e-261},
	{phases(Gamma{50, 1}), 0.01, 3.2558721772148934e-165, 1.0},
	{phases(Gamma{50, 1}), 875, 1.0, 2.4638539511351554e-299},
	{stiff, 1e-20, 4.9999999999999826e-41, 1.0},
	{stiff, 10000000.0, 0.99995460007023747, 4.5399929762530272e-5},
	{stiff, 300000000.0, 1.0, 5.1482002224172319e-131},
	{must(Residual(Gamma{2.5, 1})), 1e-200, 3.9999999999999999e-201, 1.0},
	{must(Residual(Gamma{2.5, 1})), 650, 1.0, 2.5608415866588845e-279},
	{must(Residual(Lognormal{Normal{0, 1}})), 1000000000000000.0, 1.0, 1.8965488000000868e-248},
}

func TestTransformsAtExtremes(t *testing.T) {
	for _, c := range transformCases {
		value, oneMinus, err := Laplace(c.d, c.s)
		if err != nil {
			t.Error(err)
		}
		near(t, fmt.Sprint(c.d, " at ", c.s), value, c.value, 1e-11)
		near(t, fmt.Sprint("one minus ", c.d, " at ", c.s), oneMinus, c.oneMinus, 1e-11)
	}
}

func TestTransformSlopeIsTheMean(t *testing.T) {
	for _, d := range catalogue() {
		if lo, _ := d.Support(); lo >= 0 && d.Mean() < inf {
			_, oneMinus, err := Laplace(d, 1e-300)
			if err != nil {
				t.Error(err)
			}
			near(t, d.String(), oneMinus, 1e-300*d.Mean(), 1e-10)
		}
	}
}

func TestTailsAtExtremes(t *testing.T) {
	for _, c := range tailCases {
		near(t, fmt.Sprint("CDF of ", c.d, " at ", c.x), c.d.CDF(c.x), c.cdf, 1e-10)
		near(t, fmt.Sprint("CCDF of ", c.d, " at ", c.x), c.d.CCDF(c.x), c.ccdf, 1e-10)
	}
}

func TestLogMGF(t *testing.T) {
	data := must(NewEmpirical(t.Context(), []float64{40, 1500}, nil))
	for _, c := range []struct {
		d           Dist
		theta, want float64
	}{
		{Exponential{2}, 1, math.Ln2}, {Exponential{2}, 2, inf}, {Lomax{9, 1}, 1e-9, inf}, {Weibull{0.9, 1}, 1e-9, inf},
		{Deterministic{1500}, 2, 3000}, {data, 2, 3000 - math.Ln2}, {data, 1e-20, 770e-20},
		{phases(Gamma{3, 1}), 0.5, 3 * math.Ln2}, {phases(Gamma{3, 1}), 1.5, inf},
		{must(NewTruncated(Exponential{1}, 0, 500)), 3, 1000 - math.Ln2},
		{must(NewMixture([]Dist{Normal{0, 1}, data}, nil)), 1e4, 5e7 - math.Ln2},
		{Weibull{2, 1}, 2, math.Log1p(math.E * math.SqrtPi * math.Erfc(-1))},
	} {
		near(t, fmt.Sprint(c.d, " at ", c.theta), must(LogMGF(c.d, c.theta)), c.want, 1e-11)
	}
}

func TestRecognisedForms(t *testing.T) {
	twins := must(NewHyperexponential([]float64{0.3, 0.7}, []float64{2, 2}))
	for _, d := range []Dist{Exponential{2}, Gamma{1, 0.5}, Weibull{1, 0.5}, twins, phases(twins)} {
		if rate, ok := ExponentialRate(d); !ok || rate != 2 {
			t.Errorf("%v has rate %g, %t", d, rate, ok)
		}
	}
	for _, d := range catalogue() {
		if _, ok := ExponentialRate(d); ok != (d.String() == Exponential{2.5}.String()) {
			t.Errorf("%v is exponential: %t", d, ok)
		}
		if p, ok := AsPhaseType(d); ok {
			near(t, d.String(), p.CCDF(3*d.Mean()), d.CCDF(3*d.Mean()), 1e-12)
		}
	}
	values, probabilities, ok := Atoms(must(NewMixture([]Dist{Deterministic{2}, Deterministic{1}, Deterministic{2}}, []float64{1, 1, 2})))
	if !ok || !slices.Equal(values, []float64{1, 2}) || !slices.Equal(probabilities, []float64{0.25, 0.75}) {
		t.Errorf("the atoms are %v, %v, %t", values, probabilities, ok)
	}
}
