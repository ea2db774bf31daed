package dist

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

func TestTruncatedIsAccurateAtItsBounds(t *testing.T) {
	d := must(NewTruncated(Exponential{1}, 0, 2))
	gap := 0x1p-40
	near(t, "CCDF below max", d.CCDF(2-gap), math.Expm1(gap)/math.Expm1(2), 1e-12)
	half := must(NewTruncated(Normal{0, 1}, 0, inf))
	near(t, "CDF above min", half.CDF(1e-200), math.Erf(1e-200/math.Sqrt2), 1e-12)
	value, _, err := Laplace(half, 1e100)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "transform", value, 1e-100*math.Sqrt(2/math.Pi), 1e-11)
	near(t, "far window", must(NewTruncated(Exponential{1}, 500, 1e9)).Mean(), 501, 1e-12)
}

// Near shape 1, much of the mean lies where the density underflows.
func TestTruncatedKeepsABarelyFiniteMean(t *testing.T) {
	near(t, "Lomax", must(NewTruncated(Lomax{1.01, 1}, 1, inf)).Mean(), 201, 1e-9)
	near(t, "stable", must(NewTruncated(stable(1.01, 0, 1, 0), -inf, 0)).Mean(), -2*math.Gamma(1-1/1.01)/math.Pi, 1e-8)
}

func TestTruncatedCountKeepsItsEnds(t *testing.T) {
	d := must(NewTruncated(must(NewBinomial(4, 0.5)), 0.5, 3))
	if lo, hi := d.Support(); lo != 1 || hi != 3 {
		t.Errorf("the support is [%g, %g]", lo, hi)
	}
	near(t, "mass at the top", d.PDF(3), 4.0/14, 1e-14)
	checkSample(t, d, must(Sample(t.Context(), d, 10000, rng.New(1))))
}
