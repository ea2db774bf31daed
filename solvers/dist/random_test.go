package dist

import (
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

// randomLaw draws parameters over many magnitudes until they fix a law.
func randomLaw(r *rng.Stream, family string) Dist {
	for {
		forms, given := formsOf(family), params{}
		for _, key := range strings.Fields(forms[r.IntN(len(forms))].keys) {
			given[key] = math.Exp(r.Normal() * []float64{1, 3, 6}[r.IntN(3)])
			if key == "n" || (key == "shape" && r.IntN(4) == 0) {
				given[key] = math.Ceil(given[key])
			}
			if key == "alpha" {
				given["beta"] = clamp(r.Normal(), -1, 1)
			}
		}
		if d, err := New(family, given); err == nil {
			return d
		}
	}
}

func TestRandomLawsGiveSoundNumbers(t *testing.T) {
	r := rng.New(7)
	for _, family := range Families() {
		for range 8 {
			d := randomLaw(r, family)
			checkSound(t, d, r)
			if family == "stable" {
				continue
			}
			if residual, err := Residual(d); err == nil {
				checkSound(t, residual, r)
			}
			if cut, err := NewTruncated(d, -inf, d.Quantile(0.9)); err == nil {
				checkSound(t, cut, r)
			}
		}
	}
}

func checkSound(t *testing.T, d Dist, r *rng.Stream) {
	t.Helper()
	lo, hi := d.Support()
	x, s := d.Rand(r), math.Exp(10*r.Normal())
	far := d.UpperQuantile(math.Exp(-600 * r.Float64()))
	value, oneMinus, err := Laplace(d, s)
	for what, sound := range map[string]bool{
		"value":     x >= lo && x <= hi,
		"tails":     math.Abs(d.CDF(x)+d.CCDF(x)-1) < 1e-8,
		"density":   d.PDF(x) >= 0 && d.PDF(s) >= 0 && d.PDF(far) >= 0,
		"quantile":  far >= lo && far <= hi,
		"moments":   d.Mean() >= lo && d.Mean() <= hi && d.Variance() >= 0 && d.Moment(4) >= 0,
		"excess":    Excess(d, x) >= 0 && Limited(d, s) <= s*(1+1e-9),
		"transform": err == nil && value >= 0 && (lo < 0 || math.Abs(value+oneMinus-1) < 1e-12 && oneMinus >= 0),
	} {
		if !sound {
			t.Errorf("unsound %s: %v at x = %g, s = %g, far = %g: %v", what, d, x, s, far, err)
		}
	}
}
