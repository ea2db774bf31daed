package traffic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// timeSeries gives the slotted model that embeds it the theory of a [Source].
type timeSeries struct {
	description
	law        sequence.Law // nil if the variance is infinite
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
	v, err := slottedVariance(t, s.slot, s.law.SumVariance)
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
	return s.law.Density(2*math.Pi*f*s.slot) / s.slot, nil
}

func (s timeSeries) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	if s.law == nil {
		return 0, s.infinite("autocorrelation")
	}
	k, err := slotsPer(s.slot, dt)
	if err != nil {
		return 0, err
	}
	return sequence.CoarseCovariance(s.law, lag, k), nil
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
		return stream.Coarsen(ctx, path, k), nil
	}), nil
}

// streaming is inOwnSlots for a model with nothing to prepare.
func streaming(slot float64, n int, dt float64, start func(ctx context.Context, r *rng.Stream) Path) (Sampler, error) {
	return inOwnSlots(slot, n, dt, func(int) (Sampler, error) {
		return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) { return start(ctx, r), ctx.Err() }), nil
	})
}
