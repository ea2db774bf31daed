package traffic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// A sequenceLaw is the second-order theory of a stationary sequence, with time
// counted in its own steps.
type sequenceLaw interface {
	// covariances is a lagFunc.
	covariances(dst []float64, first float64)
	// sumVariance is the variance of the sum of n values, for a whole n ≥ 0.
	sumVariance(n float64) float64
	// density is Σ γ(k) exp(-iωk) over all lags, for 0 ≤ ω ≤ π.
	density(omega float64) float64
}

// timeSeries gives the slotted model that embeds it the theory of a [Source].
type timeSeries struct {
	description
	law        sequenceLaw // nil if the variance is infinite
	rate, slot float64
	exponent   float64 // H
}

// Mean is the mean work per unit of time.
func (s timeSeries) Mean() float64 { return s.rate }

// Slot is the length of the model's own slot.
func (s timeSeries) Slot() float64 { return s.slot }

// Hurst is the H for which Variance(t) grows like t^2H, and 0 if it is bounded.
func (s timeSeries) Hurst() (float64, error) {
	if s.law == nil {
		return 0, s.infinite("Hurst parameter")
	}
	return s.exponent, nil
}

func (s timeSeries) infinite(what string) error {
	return fmt.Errorf("%v has infinite variance, so it has no %s", s.description, what)
}

// Variance is the variance of the work in time t from the start of a slot.
func (s timeSeries) Variance(t float64) (float64, error) {
	if s.law == nil {
		return infiniteVariance(t)
	}
	v, err := slottedVariance(t, s.slot, s.law.sumVariance)
	if math.IsNaN(v) {
		return 0, fmt.Errorf("t is %g, where the variance is beyond the range of a float", t)
	}
	return max(v, 0), err
}

// infiniteVariance is the variance-time curve of a source that has none.
func infiniteVariance(t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil || t == 0 {
		return 0, err
	}
	return math.Inf(1), nil
}

func (s timeSeries) spectrum(_ context.Context, f float64) (float64, error) {
	if s.law == nil {
		return 0, s.infinite("spectrum")
	}
	return s.law.density(2*math.Pi*f*s.slot) / s.slot, nil
}

// autocovariance weights the covariances of the model's own slots by a triangle.
func (s timeSeries) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	if s.law == nil {
		return 0, s.infinite("autocorrelation")
	}
	k, err := slotsPer(s.slot, dt)
	if err != nil {
		return 0, err
	}
	centre, width := float64(lag)*float64(k), float64(k)
	if k > 1024 {
		return s.wideCovariance(centre, width), nil
	}
	fine := make([]float64, 2*k-1)
	s.law.covariances(fine, centre-width+1)
	sum := 0.0
	for i, c := range fine {
		sum += float64(min(i+1, 2*k-1-i)) * c
	}
	return sum, nil
}

// wideCovariance is autocovariance for a triangle too wide to add up. The second
// difference of the variance is exact, but cancels at long lags; there a rule for
// smooth covariances picks the value from within its rounding error.
func (s timeSeries) wideCovariance(centre, width float64) float64 {
	var difference, smooth, rounding float64
	for i, weights := range [...][2]float64{{0.5, 1}, {-1, 10}, {0.5, 1}} {
		lag, c := centre+float64(i-1)*width, []float64{0}
		s.law.covariances(c, lag)
		v := s.law.sumVariance(lag)
		difference += weights[0] * v
		smooth += weights[1] / 12 * c[0] * width * width
		rounding += 1e-13 * math.Abs(v)
	}
	return min(max(smooth, difference-rounding), difference+rounding)
}

// checkSlotted validates the two parameters that most time series share.
func checkSlotted(mean, dt float64) error {
	return check.First(check.Finite("mean", mean), check.Positive("dt", dt), check.Finite("mean * dt", mean*dt))
}

// describeSlotted leaves out empty lists, and a dt of 1, as a script would.
func describeSlotted(name string, dt float64, params ...Param) description {
	params = slices.DeleteFunc(params, func(p Param) bool {
		list, ok := p.Value.([]float64)
		return ok && len(list) == 0
	})
	if dt != 1 {
		params = append(params, Param{"dt", dt})
	}
	return describe(name, params...)
}

// inOwnSlots returns a sampler of n slots of length dt, each the sum of some of
// a model's own. prepare gives the sampler of that many of the model's own slots.
func inOwnSlots(slot float64, n int, dt float64, prepare func(n int) (Sampler, error)) (Sampler, error) {
	if err := checkGrid(n, dt); err != nil {
		return nil, err
	}
	k, err := slotsPer(slot, dt)
	if err != nil {
		return nil, err
	}
	if k == 1 {
		return prepare(n)
	}
	if n > math.MaxInt/2/k {
		return nil, fmt.Errorf("n is %d and dt is %g, which makes too many of the source's own slots", n, dt)
	}
	fine, err := prepare(n * k)
	if err != nil {
		return nil, err
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		path, err := fine.Start(ctx, r)
		if err != nil {
			return nil, err
		}
		var buf [block]float64
		return fillFunc(func(work []float64) {
			for i := range work {
				work[i] = 0
				for left := k; left > 0; left -= block {
					if ctx.Err() != nil {
						return
					}
					part := buf[:min(left, block)]
					path.Fill(part)
					work[i] += floats.Sum(part)
				}
			}
		}), nil
	}), nil
}

// streaming is inOwnSlots for a model with nothing to prepare.
func streaming(slot float64, n int, dt float64, start func(ctx context.Context, r *rng.Stream) Path) (Sampler, error) {
	return inOwnSlots(slot, n, dt, func(int) (Sampler, error) {
		return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) { return start(ctx, r), ctx.Err() }), nil
	})
}

// fillFunc makes a Path of a function.
type fillFunc func(work []float64)

func (f fillFunc) Fill(work []float64) { f(work) }
