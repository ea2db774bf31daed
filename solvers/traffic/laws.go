package traffic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic/internal/cycle"
)

// checkAmount requires a law of values that are not negative, with a finite mean.
func checkAmount(name string, d dist.Dist) error {
	if err := checkMean(name, d); err != nil {
		return err
	}
	lo, _ := d.Support()
	if lo < 0 {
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

func newPeriod(name string, d dist.Dist) (cycle.Period, error) {
	if err := checkAmount(name, d); err != nil {
		return cycle.Period{}, err
	}
	if err := check.Closed("the mean of "+name, d.Mean(), 1e-100, 1e100); err != nil {
		return cycle.Period{}, err
	}
	return cycle.NewPeriod(d), nil
}

// tailHurst is the Hurst parameter (3 - α)/2 that periods with tails like x^-α
// cause for α < 2, by the limit theorem of Taqqu, Willinger and Sherman (1997).
func tailHurst(periods ...cycle.Period) float64 {
	alpha := 2.0
	for _, p := range periods {
		alpha = min(alpha, dist.TailIndex(p.Law))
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

// checkMarginal requires a law that can be the work in a slot of length dt. It finds
// the mean and the variance under ctx, and a slow law then remembers them.
func checkMarginal(ctx context.Context, d dist.Dist, dt float64) error {
	if d == nil {
		return fmt.Errorf("marginal is missing; it must be a distribution")
	}
	d = dist.WithContext(ctx, d)
	d.Mean()
	d.Variance()
	if err := ctx.Err(); err != nil {
		return err
	}
	if !(math.Abs(d.Mean()) <= math.MaxFloat64) {
		return fmt.Errorf("marginal is %v, which has no finite mean", d)
	}
	return check.First(check.Positive("dt", dt), check.Finite("the mean over dt", d.Mean()/dt))
}
