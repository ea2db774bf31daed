package traffic

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/normal"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Transformed is a Gaussian source whose work in each slot has gone through a
// rising function. That keeps the order of the slots, and so any long-range
// dependence, but weakens the correlations; its theory is that of the result.
type Transformed struct {
	timeSeries
	base Source
	// apply maps the work in slots of the base, in place. It may give up once ctx is cancelled.
	apply func(ctx context.Context, work []float64)
	// most bounds the work in a slot, or is +Inf.
	most float64
}

// NewTransformed maps the work of a Gaussian source, in slots of length dt, onto
// the given marginal, quantile for quantile. A dt of 0 stands for [DefaultDt].
func NewTransformed(ctx context.Context, source Source, marginal dist.Dist, dt float64) (Transformed, error) {
	if source == nil {
		return Transformed{}, fmt.Errorf("source is missing; it must be a Gaussian source")
	}
	if _, ok := AsGaussian(source); !ok {
		return Transformed{}, fmt.Errorf("source is %v; it must be Gaussian, such as an fBm, ARMA or FARIMA source", source)
	}
	if dt == 0 {
		dt = DefaultDt(source)
	}
	if err := checkMarginal(ctx, marginal, dt); err != nil {
		return Transformed{}, err
	}
	mean, sd, err := slotMoments(ctx, source, dt)
	if err != nil {
		return Transformed{}, err
	}
	params := []Param{{"source", source}, {"marginal", marginal}}
	if dt != DefaultDt(source) {
		params = append(params, Param{"dt", dt})
	}
	table := normal.NewTable(marginal)
	s := Transformed{base: source, most: largest(marginal)}
	s.timeSeries = timeSeries{description: describe("transformed", params...), rate: marginal.Mean() / dt, slot: dt}
	s.apply = func(ctx context.Context, work []float64) {
		for i, x := range work {
			work[i] = (x - mean) / sd
		}
		table.Apply(ctx, work)
	}
	if math.IsInf(marginal.Variance(), 1) {
		return s, nil
	}
	powers, err := normal.HermitePowers(ctx, marginal)
	if err != nil {
		return Transformed{}, err
	}
	return s.withTheory(ctx, powers, marginal.Variance())
}

// NewTruncatedFBM returns the source of [NewFBM] with each negative slot of
// length dt set to zero. mean and variance are those before that cut, which
// raises the one and lowers the other.
func NewTruncatedFBM(ctx context.Context, mean, variance, hurst, dt float64) (Transformed, error) {
	base, err := NewFBM(mean, variance, hurst)
	if err := check.First(err, checkSlotted(mean, dt)); err != nil {
		return Transformed{}, err
	}
	slotMean, sd, err := slotMoments(ctx, base, dt)
	if err != nil {
		return Transformed{}, err
	}
	// In deviations, the work is max(Z + a, 0).
	a := slotMean / sd
	if !(a > -30 && a <= math.MaxFloat64) {
		return Transformed{}, fmt.Errorf("mean is %g, which is %g deviations of a slot; that must be finite and above -30", mean, a)
	}
	kept, cutMean := numeric.NormalTail(-a), numeric.NormalExcess(-a)
	s := Transformed{base: base, most: math.Inf(1)}
	s.timeSeries = timeSeries{description: describeSlotted("truncated_fbm", dt, Params(base)...), rate: sd * cutMean / dt, slot: dt}
	s.apply = func(_ context.Context, work []float64) {
		for i, x := range work {
			work[i] = max(x, 0)
		}
	}
	return s.withTheory(ctx, normal.RampPowers(a, sd), sd*sd*(kept-numeric.NormalExcess(a)*cutMean))
}

// slotMoments returns the mean and the deviation of the work in a slot.
func slotMoments(ctx context.Context, s Source, dt float64) (mean, sd float64, err error) {
	v, err := Autocovariance(ctx, s, 0, dt)
	if err == nil {
		err = check.Positive("the variance of a slot", v)
	}
	return s.Mean() * dt, math.Sqrt(v), err
}

func (s Transformed) withTheory(ctx context.Context, powers []float64, variance float64) (Transformed, error) {
	h, err := s.base.Hurst()
	if err != nil {
		return Transformed{}, err
	}
	base, err := slotSequence(ctx, s.base, s.slot)
	if err != nil {
		return Transformed{}, err
	}
	law, err := sequence.NewHermite(ctx, base, powers, variance)
	if err != nil {
		return Transformed{}, err
	}
	s.law, s.exponent = law, h
	// Any bend in the map adds noise, whose sums outgrow those of H < 1/2.
	if !law.Linear() {
		s.exponent = max(h, 0.5)
	}
	return s, nil
}

// slotSequence describes the work of a Gaussian source in slots of length dt.
func slotSequence(ctx context.Context, s Source, dt float64) (sequence.Gaussian, error) {
	variance, varianceErr := VarianceContext(ctx, s, dt)
	density, densityErr := Spectrum(ctx, s, 0)
	orNaN := func(v float64, err error) float64 {
		if err != nil {
			return math.NaN()
		}
		return v
	}
	// These outlive ctx, and no Gaussian source is slow.
	return sequence.Gaussian{
		Covariance: func(lag float64) float64 {
			return orNaN(Autocovariance(context.Background(), s, int(min(lag, math.MaxInt/2)), dt))
		},
		SumVariance: func(n float64) float64 { return orNaN(s.Variance(n * dt)) },
		Variance:    variance,
		Density:     density * (dt / variance),
	}, cmp.Or(varianceErr, densityErr)
}

// PeakRate returns the most work of a slot over its length.
func (s Transformed) PeakRate() float64 { return s.most / s.slot }

// Sampler maps the paths of the Gaussian source.
func (s Transformed) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	return inOwnSlots(s.slot, n, dt, func(n int) (Sampler, error) {
		gaussian, err := s.base.Sampler(ctx, n, s.slot)
		if err != nil {
			return nil, err
		}
		return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
			path, err := gaussian.Start(ctx, r)
			if err != nil {
				return nil, err
			}
			return stream.PathFunc(func(work []float64) {
				path.Fill(work)
				s.apply(ctx, work)
			}), nil
		}), nil
	})
}
