package traffic

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
)

// cumulants evaluates log E[exp(xX)] inside a search, and keeps the first error.
type cumulants struct{ err error }

func (c *cumulants) at(d dist.Dist, x float64) float64 {
	v, err := dist.LogMGF(d, x)
	if c.err == nil {
		c.err = err
	}
	return v
}

// search returns the least rate from mean to peak that is enough, where peak
// may be +Inf; it returns +Inf if none is.
func (c *cumulants) search(ctx context.Context, mean, peak float64, enough func(rate float64) bool) (float64, error) {
	lo, hi := mean, peak
	if math.IsInf(peak, 1) {
		for hi = 2 * mean; !enough(hi); hi *= 2 {
			if err := check.First(c.err, ctx.Err()); err != nil || hi > 1e300 {
				return peak, err
			}
			lo = hi
		}
	}
	v, err := bisect(ctx, lo, hi, enough)
	return v, check.First(err, c.err)
}

// checkLight refuses a law that has no exponential moment.
func checkLight(name string, d dist.Dist) error {
	if v, err := dist.LogMGF(d, 1e-30/max(math.Abs(d.Mean()), 1e-100)); err != nil || !math.IsInf(v, 1) {
		return err
	}
	return fmt.Errorf("%s is %v, which is heavy-tailed, so the source has no effective bandwidth: its buffer's tail is not exponential", name, d)
}
