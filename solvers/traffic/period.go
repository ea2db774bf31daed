package traffic

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/lazy"
)

// period is the law of a gap, a burst or an on or off time, with what is costly
// to derive from it made on first use.
type period struct {
	law      dist.Dist
	mean     float64
	variance float64
	table    func() tailTable
	residual func() (dist.Dist, error)
}

// checkAmount requires a law of values that are not negative, with a finite mean.
func checkAmount(name string, d dist.Dist) error {
	if err := checkMean(name, d); err != nil {
		return err
	}
	if lo, _ := d.Support(); lo < 0 {
		return fmt.Errorf("%s is %v, which takes negative values; it must not", name, d)
	}
	return nil
}

func checkMean(name string, d dist.Dist) error {
	if d == nil {
		return fmt.Errorf("%s is missing; it must be a distribution", name)
	}
	if !(math.Abs(d.Mean()) <= math.MaxFloat64) {
		return fmt.Errorf("%s is %v, whose mean is infinite; a stationary source needs a finite mean, and so a shape above 1", name, d)
	}
	return nil
}

func newPeriod(name string, d dist.Dist) (period, error) {
	if err := checkAmount(name, d); err != nil {
		return period{}, err
	}
	if err := check.Closed("the mean of "+name, d.Mean(), 1e-100, 1e100); err != nil {
		return period{}, err
	}
	return period{
		law:      d,
		mean:     d.Mean(),
		variance: d.Variance(),
		table:    lazy.Value(func() tailTable { return newTailTable(d) }),
		residual: sync.OnceValues(func() (dist.Dist, error) { return dist.Residual(d) }),
	}, nil
}

// checkSpan validates a length of time for the theory that rests on the table.
func (p period) checkSpan(t float64) error {
	return check.First(check.NonNegative("t", t), check.Closed("t", t, 0, p.mean*tableReach*1e-6))
}

// transform is [tailTable.transform], also at s = 0 if the variance is finite.
func (p period) transform(s complex128) (g, k complex128) {
	if s == 0 {
		return complex(p.mean, 0), complex((p.variance+p.mean*p.mean)/2, 0)
	}
	return p.table().transform(s)
}

// dispersion is k/(mean g), which is 1 for an exponential law and tends to
// (1 + c²)/2 at s = 0, where c is the coefficient of variation.
func (p period) dispersion(s complex128) complex128 {
	g, k := p.transform(s)
	return k / scaled(p.mean, g)
}

func (p period) fixed() bool { return p.variance == 0 }

// tailHurst is the Hurst parameter (3 - α)/2 that periods with tails like x^-α
// cause for α < 2, by Taqqu, Willinger and Sherman's limit theorem.
func tailHurst(periods ...period) float64 {
	alpha := 2.0
	for _, p := range periods {
		alpha = min(alpha, dist.TailIndex(p.law))
	}
	return (3 - alpha) / 2
}

// wholeValued reports whether d takes whole numbers only.
func wholeValued(d dist.Dist) bool {
	return dist.IsDiscrete(d) && !slices.ContainsFunc(dist.Breaks(d), func(x float64) bool { return x != math.Floor(x) })
}

// sameLaw compares beyond the six digits and the abridged lists of String.
func sameLaw(a, b dist.Dist) bool {
	return a.Mean() == b.Mean() && a.Variance() == b.Variance() && a.String() == b.String() && a.CCDF(a.Mean()) == b.CCDF(a.Mean())
}
