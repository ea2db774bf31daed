package traffic

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
)

// A model offers closed forms through these optional methods. The exported
// functions validate the arguments first.
type (
	// covariant gives the covariance of two slots of length dt, lag ≥ 1 apart.
	// The fallback, a second difference of Variance, cancels at long lags.
	covariant interface {
		autocovariance(ctx context.Context, lag int, dt float64) (float64, error)
	}
	// spectral gives [Spectrum] for f ≥ 0, and at most half a cycle per slot.
	spectral interface {
		spectrum(ctx context.Context, f float64) (float64, error)
	}
)

// VarianceContext is s.Variance(t) that stops when ctx is cancelled. A source whose
// variance can be slow has a method VarianceContext(ctx, t) for it to call.
func VarianceContext(ctx context.Context, s Source, t float64) (float64, error) {
	if slow, ok := s.(slowVariance); ok {
		return slow.VarianceContext(ctx, t)
	}
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	return s.Variance(t)
}

type slowVariance interface {
	VarianceContext(ctx context.Context, t float64) (float64, error)
}

// Autocovariance returns the covariance of the work in two slots of length dt
// that lie lag slots apart. A dt of 0 stands for [DefaultDt].
func Autocovariance(ctx context.Context, s Source, lag int, dt float64) (float64, error) {
	if dt == 0 {
		dt = DefaultDt(s)
	}
	if lag < 0 {
		return 0, fmt.Errorf("lag is %d; it must be at least 0", lag)
	}
	if err := check.Positive("dt", dt); err != nil {
		return 0, err
	}
	if s.Slot() > 0 {
		if _, err := slotsPer(s.Slot(), dt); err != nil {
			return 0, err
		}
	}
	if lag == 0 {
		return VarianceContext(ctx, s, dt)
	}
	if c, ok := s.(covariant); ok {
		return c.autocovariance(ctx, lag, dt)
	}
	return secondDifference(ctx, s, lag, dt)
}

// secondDifference is the autocovariance (V(k+1) - 2V(k) + V(k-1))/2 at lag k ≥ 1.
func secondDifference(ctx context.Context, s Source, lag int, dt float64) (float64, error) {
	sum := 0.0
	for i, weight := range [...]float64{0.5, -1, 0.5} {
		v, err := VarianceContext(ctx, s, (float64(lag)+float64(i-1))*dt)
		if err != nil {
			return 0, err
		}
		if math.IsInf(v, 0) {
			return 0, errNoVariance(s, "autocorrelation")
		}
		sum += weight * v
	}
	return sum, nil
}

func errNoVariance(s Source, what string) error {
	return fmt.Errorf("%v has infinite variance, so it has no %s", s, what)
}

// ACF returns the correlation of the work in two slots of length dt that lie
// lag slots apart. A dt of 0 stands for [DefaultDt].
func ACF(ctx context.Context, s Source, lag int, dt float64) (float64, error) {
	v, err := Autocovariance(ctx, s, 0, dt)
	switch {
	case err != nil:
		return 0, err
	case math.IsInf(v, 0):
		return 0, errNoVariance(s, "autocorrelation")
	case v == 0:
		return 0, fmt.Errorf("%v brings the same work in every slot, so it has no autocorrelation", s)
	}
	c, err := Autocovariance(ctx, s, lag, dt)
	if err != nil {
		return 0, err
	}
	return max(-1, min(1, c/v)), nil
}

// IDC returns the index of dispersion for counts: the variance of the work in
// an interval of length t over its mean.
func IDC(s Source, t float64) (float64, error) { return IDCContext(context.Background(), s, t) }

// IDCContext is [IDC] that stops when ctx is cancelled.
func IDCContext(ctx context.Context, s Source, t float64) (float64, error) {
	if err := check.Positive("t", t); err != nil {
		return 0, err
	}
	if !(s.Mean() > 0) {
		return 0, fmt.Errorf("the mean is %g; an index of dispersion needs a positive mean", s.Mean())
	}
	v, err := VarianceContext(ctx, s, t)
	return v / s.Mean() / t, err
}

// Spectrum returns the two-sided power spectral density of the rate of work at
// f cycles per unit of time, without the line that the mean puts at 0. It is
// flat at λ for a Poisson process. Its value at 0 is the limit of Variance(t)/t,
// which is +Inf under long-range dependence. For a slotted source it is
// Σ γ(k) exp(-2πi f k slot) / slot, up to half a cycle per slot.
func Spectrum(ctx context.Context, s Source, f float64) (float64, error) {
	if err := check.NonNegative("f", f); err != nil {
		return 0, err
	}
	slot := s.Slot()
	if f*slot > 0.5*(1+1e-12) {
		return 0, fmt.Errorf("f is %g; with slots of %g it must lie in [0, %g]", f, slot, 0.5/slot)
	}
	c, ok := s.(spectral)
	if !ok {
		return 0, fmt.Errorf("no formula gives the spectrum of %v; take the periodogram of a generated path", s)
	}
	v, err := c.spectrum(ctx, f)
	if err == nil && math.IsNaN(v) {
		return 0, fmt.Errorf("f is %g, where the spectrum of %v is beyond the range of a float", f, s)
	}
	return max(v, 0), err
}
