package fit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// minAuto is the shortest series that has three scales.
const minAuto = 16

// Auto returns the model that keeps what a queue feels of s: the law of its work
// in sliding windows of 1, 2, 4, ... slots, up to a quarter of its length. It also
// keeps the capacities that a replay of s needs at a few buffers and targets, to
// which a link holds its formula. The model has fewer than 400 numbers.
func Auto(ctx context.Context, s series.Series) (*traffic.Multiscale, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	n := len(s.Values)
	if n < minAuto {
		return nil, fmt.Errorf("the series has %d values; it needs at least %d", n, minAuto)
	}
	size := max(floats.Max(s.Values), -floats.Min(s.Values))
	if size > 1e90 || size > 0 && size < 1e-90 {
		return nil, fmt.Errorf("the series reaches %g; give it in a unit in which that lies between 1e-90 and 1e90", size)
	}
	if err := job.Reserve(ctx, 2*float64(n)); err != nil {
		return nil, err
	}
	var plots []*quantilePlot
	averages, spare := slices.Clone(s.Values), make([]float64, n)
	for width, shift := 1, 1; width <= n/4; width *= 2 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		plots = append(plots, newQuantilePlot(averages, float64(n)/float64(width)))
		averages, spare, shift = widen(spare, averages, shift)
	}
	needs, err := measureNeeds(ctx, s)
	if err != nil {
		return nil, err
	}
	chooseCorners(plots, s.Rate()*s.Dt, cornerBudget(len(plots), needs))
	scales := make([]traffic.Scale, len(plots))
	for j, p := range plots {
		scales[j] = p.scale()
	}
	model, err := traffic.NewMultiscale(s.Rate(), longRange(scales), scales, s.Dt)
	if err != nil || needs.Buffers == nil {
		return model, err
	}
	return model.WithNeeds(needs)
}

// cornerBudget returns how many corners, of two numbers each, keep the model under
// 400 numbers. Each scale has a variance and a tail, and the whole a mean, an H and a slot.
func cornerBudget(scales int, needs traffic.Needs) int {
	const mostCorners = 150
	buffers, overflows := len(needs.Buffers), len(needs.Overflows)
	others := 3 + 2*scales + buffers + overflows + buffers*overflows
	return min(mostCorners, (399-others)/2)
}

// widen averages each window with the one shift places on, which follows it.
// Windows wrap around, so that every slot counts equally at every scale. Of many
// that overlap almost wholly, it keeps every other one.
func widen(dst, averages []float64, shift int) (wider, spare []float64, nextShift int) {
	n, stride := len(averages), 1
	if shift >= 8 && n > 1<<15 {
		stride = 2
	}
	dst = dst[:0]
	for i := 0; i < n; i += stride {
		next := i + shift
		if next >= n {
			next -= n
		}
		dst = append(dst, (averages[i]+averages[next])/2)
	}
	return dst, averages, 2 * shift / stride
}

// longRange returns the H at which the variance goes on beyond the scales. It
// takes the slope of what each of the longer octaves adds to the variance, since
// the variances themselves read low by that of the series' mean. A series cannot
// tell an H above 0.85 from drift, and paths with one never settle at their mean.
func longRange(scales []traffic.Scale) float64 {
	var octaves, logs []float64
	end := max(len(scales)-2, 2)
	for j := max(end/2-1, 0); j < end; j++ {
		added := scales[j].Variance - scales[j+1].Variance
		if added > 0 {
			octaves = append(octaves, float64(j))
			logs = append(logs, math.Log2(added))
		}
	}
	if len(logs) < 2 {
		return 0.5
	}
	_, slope := stat.LinearRegression(octaves, logs, nil, false)
	return math.Round(1000*min(max(1+slope/2, 0.5), 0.85)) / 1000
}
