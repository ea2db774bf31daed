package dist

import (
	"math"
	"testing"
)

// silent hides every optional method of a law, as a Go user's wrapper does.
type silent struct{ Dist }

// coarse is a law whose upper tail is one minus the lower, and so ends near 1e-16.
type coarse struct{ Dist }

func (c coarse) CCDF(x float64) float64          { return 1 - c.CDF(x) }
func (c coarse) UpperQuantile(q float64) float64 { return c.Quantile(1 - q) }

type declared struct{ Dist }

func (declared) TailIndex() float64 { return 1.25 }

func tailKinds() []Dist {
	return []Dist{
		must(NewPareto(1.5, 2)), must(NewPareto(0.5, 1)), must(NewLomax(2, 300)), must(NewLomax(6, 1e-9)),
		must(NewLognormal(0, 3)), must(NewWeibull(0.5, 1)), must(NewWeibull(0.9, 1)), must(NewWeibull(2, 1)),
		must(NewExponential(3)), must(NewGamma(0.2, 1)), must(NewGamma(40, 1)), must(NewNormal(-100, 1)),
		must(NewUniform(0, 1)), must(NewHyperexponential([]float64{0.999, 0.001}, []float64{1, 1e-4})),
	}
}

func TestSilentLawKeepsItsTail(t *testing.T) {
	for _, d := range tailKinds() {
		want := TailIndex(d)
		if got := TailIndex(silent{d}); got != want {
			t.Errorf("%v: the index is measured as %g, want %g", d, got, want)
		}
		if got := TailIndex(coarse{d}); got != want && !(math.Abs(got/want-1) < 0.05) {
			t.Errorf("%v: from a coarse tail the index is measured as %g, want %g", d, got, want)
		}
		own, _ := LogMGF(d, 1e-9)
		hidden, err := LogMGF(silent{d}, 1e-9)
		if err != nil || math.IsInf(hidden, 1) != math.IsInf(own, 1) {
			t.Errorf("%v: the cumulant is %g (%v) when wrapped, and %g otherwise", d, hidden, err, own)
		}
	}
	if got := TailIndex(declared{must(NewPareto(3, 1))}); got != 1.25 {
		t.Errorf("a declared index of 1.25 is read as %g", got)
	}
}

// shortcut has an exact CCDF, but upper quantiles that end near 1e-16.
type shortcut struct{ Dist }

func (s shortcut) UpperQuantile(q float64) float64 { return s.Quantile(1 - q) }

func TestLawWithoutFarQuantilesHasItsExcess(t *testing.T) {
	for _, d := range []Dist{must(NewLomax(1.4, 0.4)), must(NewLomax(2.5, 3)), must(NewWeibull(0.5, 1))} {
		for _, x := range []float64{0.5, 20} {
			want := Excess(d, x)
			if got := Excess(shortcut{d}, x); !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("%v: the excess over %g is %g, want %g", d, x, got, want)
			}
			if got := Excess(coarse{d}, x); !(math.Abs(got/want-1) < 1e-3) {
				t.Errorf("%v: from a coarse tail the excess over %g is %g, want %g", d, x, got, want)
			}
		}
	}
}

func TestLogPDF(t *testing.T) {
	exponential := must(NewExponential(2))
	counts := must(NewPoisson(4))
	truncated := must(NewTruncated(exponential, 1, math.Inf(1)))
	mixture := must(NewMixture([]Dist{exponential, must(NewGamma(2, 0.1))}, nil))
	laws := append(tailKinds(), counts, truncated, mixture, must(Scale(counts, 0.5)),
		must(NewBinomial(9, 0.3)), must(NewGeometric(0.2, 1)), must(NewGeneralizedGamma(2, 3, 0.7)))
	for _, d := range laws {
		for _, x := range []float64{-1, 0, d.Quantile(0.1), d.Quantile(0.5) + 0.25, d.UpperQuantile(1e-9)} {
			got, want := math.Exp(LogPDF(d, x)), d.PDF(x)
			if got != want && !(math.Abs(got/want-1) < 1e-12) {
				t.Errorf("%v at %g: exp(LogPDF) is %g, and PDF %g", d, x, got, want)
			}
		}
	}
	// At 1000 the densities underflow.
	near(t, "exponential", LogPDF(exponential, 1000), math.Ln2-2000, 1e-13)
	near(t, "truncated", LogPDF(truncated, 1000), math.Ln2-1998, 1e-13)
	near(t, "mixture", LogPDF(mixture, 1000), -2000, 1e-13)
}

func TestFreeParameters(t *testing.T) {
	branches := must(NewHyperexponential([]float64{0.2, 0.3, 0.5}, []float64{1, 2, 3}))
	gamma := must(NewGamma(2.5, 1))
	for _, c := range []struct {
		law  Dist
		want int
	}{
		{branches, 5},
		{must(NewTruncated(branches, 1, math.Inf(1))), 6},
		{must(NewMixture([]Dist{branches, gamma}, nil)), 8},
		{must(Residual(gamma)), 2},
		{must(Scale(must(NewGeometric(0.5, 0)), 2)), 2},
	} {
		if got := FreeParameters(c.law); got != c.want {
			t.Errorf("%v has %d free parameters, want %d", c.law, got, c.want)
		}
	}
}
