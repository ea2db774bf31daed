package series

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
)

// Aggregate sums every factor slots into one, and drops a last partial block.
func Aggregate(ctx context.Context, s Series, factor int) (Series, error) {
	if err := s.measurable(1); err != nil {
		return Series{}, err
	}
	if factor < 1 || factor > len(s.Values) {
		return Series{}, fmt.Errorf("factor is %d; it must lie in [1, %d], the length of the series", factor, len(s.Values))
	}
	if err := job.Reserve(ctx, float64(len(s.Values)/factor)); err != nil {
		return Series{}, err
	}
	sums := make([]float64, len(s.Values)/factor)
	for i := range sums {
		sums[i] = floats.Sum(s.Values[i*factor : (i+1)*factor])
	}
	s.Values = sums
	s.Dt *= float64(factor)
	return s, nil
}

// VarianceTime returns the sample variance of the work in consecutive blocks of
// each length in times. Lengths are rounded to whole slots, and the curve holds
// those used. With nil they run from one slot to a tenth of the series.
func VarianceTime(ctx context.Context, s Series, times []float64) (Curve, error) {
	if err := s.measurable(2); err != nil {
		return Curve{}, err
	}
	sizes, err := s.blockSizes(times, 2)
	if err != nil {
		return Curve{}, err
	}
	path, err := s.path(ctx)
	if err != nil {
		return Curve{}, err
	}
	var c Curve
	noise := 1e-22 * sample.Variance(s.Values) // what rounding leaves of blocks that are equal
	for _, m := range sizes {
		if err := ctx.Err(); err != nil {
			return Curve{}, err
		}
		blocks := len(s.Values) / m
		mean, sum := path[blocks*m]/float64(blocks), 0.0
		for i := m; i < len(path); i += m {
			d := path[i] - path[i-m] - mean
			sum += d * d
		}
		v := sum / float64(blocks-1)
		if v < noise*float64(m) {
			v = 0
		}
		c.add(float64(m)*s.Dt, v)
	}
	return c, nil
}

// blockSizes turns lengths of time into slots, each of which must fit into the
// series at least blocks times.
func (s Series) blockSizes(times []float64, blocks int) ([]int, error) {
	if times == nil {
		return sample.LogSpaced(1, max(len(s.Values)/10, 1)), nil
	}
	longest := len(s.Values) / blocks
	sizes := make([]int, len(times))
	for i, t := range times {
		m, err := s.Slots("t", t)
		if err != nil || m > longest {
			return nil, fmt.Errorf("t is %g; for this series it must lie in [%g, %g]", t, s.Dt, float64(longest)*s.Dt)
		}
		sizes[i] = m
	}
	return sizes, nil
}

// path returns the n+1 running sums of the deviations from the mean.
func (s Series) path(ctx context.Context) ([]float64, error) {
	if err := job.Reserve(ctx, float64(len(s.Values)+1)); err != nil {
		return nil, err
	}
	mean, sum := sample.Mean(s.Values), 0.0
	path := make([]float64, len(s.Values)+1)
	for i, v := range s.Values {
		sum += v - mean
		path[i+1] = sum
	}
	return path, nil
}

// PeakToMean returns the greatest rate in any window of each length in times,
// over the mean rate. Windows slide by one slot; times are as in [VarianceTime].
func PeakToMean(ctx context.Context, s Series, times []float64) (Curve, error) {
	mean, err := s.positiveMean()
	if err != nil {
		return Curve{}, err
	}
	sizes, err := s.blockSizes(times, 1)
	if err != nil {
		return Curve{}, err
	}
	path, err := s.path(ctx)
	if err != nil {
		return Curve{}, err
	}
	var c Curve
	for _, m := range sizes {
		if err := ctx.Err(); err != nil {
			return Curve{}, err
		}
		peak := math.Inf(-1)
		for i, end := range path[m:] {
			work := end - path[i]
			if work > peak {
				peak = work
			}
		}
		c.add(float64(m)*s.Dt, 1+peak/float64(m)/mean)
	}
	return c, nil
}

func (s Series) positiveMean() (float64, error) {
	if err := s.measurable(1); err != nil {
		return 0, err
	}
	mean := sample.Mean(s.Values)
	if !(mean > 0) {
		return 0, fmt.Errorf("the mean is %g; a ratio to the mean needs it positive", mean)
	}
	return mean, nil
}
