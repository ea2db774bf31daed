package cycle

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
)

// Covariance is the second-order theory of a source that renews itself in cycles,
// from the Laplace transform of the covariance density of its rate.
type Covariance struct {
	// transform counts half of any spike at lag 0. After a cancellation it may be NaN.
	transform func(ctx context.Context, s complex128) complex128
	// mean and spread are the mean and variance of a cycle's length.
	mean, spread float64
	// periods are the laws that transform reads.
	periods []Period
}

// CheckSpan validates a length of time.
func (c Covariance) CheckSpan(t float64) error {
	for _, p := range c.periods {
		if err := p.CheckSpan(t); err != nil {
			return err
		}
	}
	return nil
}

// HasCorners reports whether some period is discrete, which puts corners into the
// variance-time curve. The inversion rounds them off, and is slow and noisy near them.
func (c Covariance) HasCorners() bool {
	return slices.ContainsFunc(c.periods, func(p Period) bool { return dist.IsDiscrete(p.Law) })
}

// Variance of the work in time t is the inverse of 2 transform(s)/s².
func (c Covariance) Variance(ctx context.Context, t float64) (float64, error) {
	if t < 1e-300 { // 1/t would overflow, and the variance is as small
		return 0, nil
	}
	v, err := c.invert(ctx, t, 0, func(z complex128) complex128 { return 2 / (z * z) })
	return max(0, t*v), err
}

// At returns the covariance of two slots, lag ≥ 1 apart. At longer lags the second
// difference of the variance is taken inside the transform, where it does not cancel.
func (c Covariance) At(ctx context.Context, lag int, dt float64) (float64, error) {
	k := float64(lag)
	if lag < 4 || dt < 1e-300 {
		shorter, shorterErr := c.Variance(ctx, (k-1)*dt)
		middle, middleErr := c.Variance(ctx, k*dt)
		longer, longerErr := c.Variance(ctx, (k+1)*dt)
		return (longer+shorter)/2 - middle, check.First(shorterErr, middleErr, longerErr)
	}
	slot, err := c.Variance(ctx, dt)
	if err != nil {
		return 0, err
	}
	v, err := c.invert(ctx, k*dt, 1e-3*slot/(k*dt), func(z complex128) complex128 {
		w := 2 * cmplx.Sinh(scaled(0.5/k, z)) / z
		return w * w
	})
	return k * dt * v, err
}

// Density is the spectrum at f.
func (c Covariance) Density(ctx context.Context, f float64) (float64, error) {
	if f == 0 && math.IsInf(c.spread, 1) {
		return c.spread, nil
	}
	omega := 2 * math.Pi * f
	v := c.transform(ctx, complex(0, omega))
	// Periods on a grid put poles on the axis, which a little damping shows up.
	damped := c.transform(ctx, complex(1e-7*omega, omega))
	if cmplx.Abs(v) > 1e3*cmplx.Abs(damped) {
		return 0, LineError(f)
	}
	return 2 * real(v), ctx.Err()
}

// LineError reports that a spectrum has a line at f.
func LineError(f float64) error {
	return fmt.Errorf("f is %g, where the source is periodic: its spectrum has a line there, and no density", f)
}

const (
	// damping puts the aliasing error of the inversion near exp(-damping).
	damping = 25
	// eulerTerms partial sums are averaged, with binomial weights.
	eulerTerms = 16
	maxTerms   = 4096
	// maxEffort keeps an inversion to some 20 ms for laws with many atoms.
	maxEffort = 300000
)

// invert returns, at t, the function whose Laplace transform is
// t transform(s) filter(st), by the Euler method of Abate and Whitt (1995). It doubles
// the number of terms until the result settles to 1e-9 of its size plus floor.
func (c Covariance) invert(ctx context.Context, t, floor float64, filter func(z complex128) complex128) (float64, error) {
	limit, err := c.termLimit(ctx, t)
	if err != nil {
		return 0, err
	}
	var partialSums []float64
	sum, previous := 0.0, math.Inf(1)
	for n := c.firstTerms(t, limit); ; n *= 2 {
		for k := len(partialSums); k <= n+eulerTerms; k++ {
			z := complex(damping/2.0, math.Pi*float64(k))
			term := real(c.transform(ctx, scaled(1/t, z)) * filter(z))
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			if k == 0 {
				term /= 2
			}
			if k%2 == 1 {
				term = -term
			}
			sum += term
			partialSums = append(partialSums, sum)
		}
		value := eulerAverage(partialSums[n:])
		if math.Abs(value-previous) <= 1e-9*(math.Abs(value)+floor) || 2*n > limit {
			return value, nil
		}
		previous = value
	}
}

// eulerAverage weights eulerTerms+1 partial sums binomially, and undoes the damping.
func eulerAverage(partialSums []float64) float64 {
	value, weight := 0.0, math.Exp(damping/2.0)/(1<<eulerTerms)
	for j, s := range partialSums {
		value += weight * s
		weight *= float64(eulerTerms-j) / float64(j+1)
	}
	return value
}

// termLimit returns how many terms an inversion at t can afford.
func (c Covariance) termLimit(ctx context.Context, t float64) (int, error) {
	effort := 1 + len(c.periods)*len(c.periods)/8
	for _, p := range c.periods {
		table, err := p.table(ctx)
		if err != nil {
			return 0, err
		}
		effort += table.effort(t)
	}
	return min(maxTerms, max(32, maxEffort/effort)), nil
}

// firstTerms reaches past the harmonics of nearly regular cycles that still
// ripple at t. The series would seem to have settled before it met them.
func (c Covariance) firstTerms(t float64, limit int) int {
	cycles := t / c.mean
	decay := 2 * math.Pi * math.Pi * cycles * c.spread / (c.mean * c.mean)
	harmonics := math.Floor(min(math.Sqrt(20/decay), 8))
	if 2*cycles > float64(limit) {
		harmonics = 0
	}
	return int(min(16+2*cycles*harmonics, float64(limit)))
}
