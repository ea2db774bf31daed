package traffic

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/tscript/tscript/solvers/job"
)

// cycleCovariance is the second-order theory of a source that renews itself in
// cycles, from the Laplace transform of the covariance density of its rate.
type cycleCovariance struct {
	// transform counts half of any spike at lag 0.
	transform func(s complex128) complex128
	// mean and spread are the mean and variance of a cycle's length.
	mean, spread float64
	// periods are the laws that transform reads.
	periods []period
}

// variance inverts 2 transform(s)/s².
func (c cycleCovariance) variance(t float64) float64 {
	if t < 1e-300 { // 1/t would overflow, and the variance is as small
		return 0
	}
	return max(0, t*c.invert(t, 0, func(z complex128) complex128 { return 2 / (z * z) }))
}

// covariance of two slots, lag ≥ 1 apart. At longer lags the second difference
// of the variance is taken inside the transform, where it does not cancel.
func (c cycleCovariance) covariance(lag int, dt float64) float64 {
	k := float64(lag)
	if lag < 4 || dt < 1e-300 {
		return (c.variance((k+1)*dt)+c.variance((k-1)*dt))/2 - c.variance(k*dt)
	}
	return k * dt * c.invert(k*dt, 1e-3*c.variance(dt)/(k*dt), func(z complex128) complex128 {
		w := 2 * cmplx.Sinh(scaled(0.5/k, z)) / z
		return w * w
	})
}

// density is the spectrum at f.
func (c cycleCovariance) density(f float64) (float64, error) {
	if f == 0 && math.IsInf(c.spread, 1) {
		return c.spread, nil
	}
	w := 2 * math.Pi * f
	v := c.transform(complex(0, w))
	// Periods on a grid put poles on the axis, which a little damping shows up.
	if cmplx.Abs(v) > 1e3*cmplx.Abs(c.transform(complex(1e-7*w, w))) {
		return 0, errLine(f)
	}
	return 2 * real(v), nil
}

func errLine(f float64) error {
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
// t transform(s) filter(st), by Abate and Whitt's Euler method. It doubles the
// number of terms until the result settles to 1e-9 of its size plus floor.
func (c cycleCovariance) invert(t, floor float64, filter func(z complex128) complex128) float64 {
	job.Checkpoint()
	var sums []float64
	sum, previous := 0.0, math.Inf(1)
	effort := 1 + len(c.periods)*len(c.periods)/8
	for _, p := range c.periods {
		effort += p.table().effort(t)
	}
	limit := min(maxTerms, max(32, maxEffort/effort))
	for n := c.firstTerms(t, limit); ; n *= 2 {
		for k := len(sums); k <= n+eulerTerms; k++ {
			z := complex(damping/2.0, math.Pi*float64(k))
			term := real(c.transform(scaled(1/t, z)) * filter(z))
			if k == 0 {
				term /= 2
			}
			sum += term * float64(1-k%2*2)
			sums = append(sums, sum)
		}
		value, weight := 0.0, math.Exp(damping/2.0)/(1<<eulerTerms)
		for j, s := range sums[n:] {
			value += weight * s
			weight *= float64(eulerTerms-j) / float64(j+1)
		}
		if math.Abs(value-previous) <= 1e-9*(math.Abs(value)+floor) || 2*n > limit {
			return value
		}
		previous = value
	}
}

// firstTerms reaches past the harmonics of nearly regular cycles that still
// ripple at t. The series would seem to have settled before it met them.
func (c cycleCovariance) firstTerms(t float64, limit int) int {
	cycles := t / c.mean
	decay := 2 * math.Pi * math.Pi * cycles * c.spread / (c.mean * c.mean)
	harmonics := math.Floor(min(math.Sqrt(20/decay), 8))
	if 2*cycles > float64(limit) {
		harmonics = 0
	}
	return int(min(16+2*cycles*harmonics, float64(limit)))
}
