package fit

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/series"
)

// switching is the second-order description of a two-state source, with time in
// slots. The rate has the covariance power·exp(-decay·u), so the work in time t has
//
//	V(t) = size·mean·t + 2 power (decay·t - 1 + exp(-decay·t))/decay².
type switching struct {
	mean, size, power, decay float64
}

func (w switching) modulated(t float64) float64 {
	x := w.decay * t
	return 2 * w.power * (x + math.Expm1(-x)) / (w.decay * w.decay)
}

func (w switching) variance(t float64) float64 { return w.size*w.mean*t + w.modulated(t) }

// twoStates fits the size, power and decay to the plot, and the share of the high
// state to the third moment.
func twoStates(ctx context.Context, s series.Series, plot variancePlot, o MMPPOptions) (modulation, error) {
	w, err := chooseSwitching(ctx, s, plot, o)
	if err != nil {
		return modulation{}, err
	}
	t := plot.longest()
	if w.modulated(t) < 0.1*w.variance(t) {
		job.Warn(ctx, "the series is no burstier than Poisson arrivals, so the two states mean little")
	}
	high := w.highShare(s.Values)
	rootOdds := math.Sqrt(high / (1 - high))
	sd := math.Sqrt(w.power)
	decay := w.decay / s.Dt
	return modulation{
		generator: [][]float64{{-decay * high, decay * high}, {decay * (1 - high), -decay * (1 - high)}},
		rates:     []float64{max(w.mean-sd*rootOdds, 0) / s.Dt, (w.mean + sd/rootOdds) / s.Dt},
		size:      w.size,
	}, nil
}

// chooseSwitching settles the size of an arrival. Whole numbers are counts if
// their size comes out near 1, and arrivals too small to matter are a fluid.
func chooseSwitching(ctx context.Context, s series.Series, plot variancePlot, o MMPPOptions) (switching, error) {
	mean := sample.Mean(s.Values)
	switch {
	case o.Fluid || o.Size > 0:
		return fitSwitching(ctx, plot, mean, o.Size)
	case looksLikeCounts(s):
		return fitSwitching(ctx, plot, mean, 1)
	}
	free, err := fitSwitching(ctx, plot, mean, freeSize)
	if err != nil {
		return free, err
	}
	if mayBeCounts(s) && free.size > 0.5 && free.size < 2 {
		return fitSwitching(ctx, plot, mean, 1)
	}
	t := plot.slots[0]
	if free.modulated(t) > 0.98*free.variance(t) {
		return fitSwitching(ctx, plot, mean, 0)
	}
	return free, nil
}

// freeSize asks [fitSwitching] to find the size of an arrival.
const freeSize = -1

func fitSwitching(ctx context.Context, plot variancePlot, mean, size float64) (switching, error) {
	first, level := plot.slots[0], plot.variance[0]
	at := func(x []float64) switching {
		w := switching{mean: mean, size: size}
		// A switch much faster than a slot, or slower than the plot, leaves no trace in it.
		w.decay = logBetween(x[0], 0.1/plot.longest(), 10/first)
		w.power = level / (first * first) * logBetween(x[1], 1e-9, 1e3)
		if size == freeSize {
			w.size = level / (mean * first) * logBetween(x[2], 1e-4, 1e2)
		}
		return w
	}
	var starts [][]float64
	for _, decay := range []float64{-1.5, 0, 1} {
		for _, power := range []float64{0, 1} {
			start := []float64{decay, power}
			if size == freeSize {
				start = append(start, 0.5)
			}
			starts = append(starts, start)
		}
	}
	search := numeric.Search{Tolerance: 1e-8, Evaluations: 600}
	best, err := bestOptimum(ctx, func(x []float64) float64 { return plot.misfit(at(x).variance) }, starts, search)
	if err != nil {
		return switching{}, err
	}
	if plot.explainedBy(at(best.X).variance) {
		sharp := plot.byPrecision()
		best, err = numeric.Optimize(ctx, func(x []float64) float64 { return sharp.misfit(at(x).variance) }, best.X, search)
		if err != nil {
			return switching{}, err
		}
	}
	return at(best.X), nil
}

// highShare returns the share p of the time in the high state. The rate has the
// skewness (1-2p)/√(p(1-p)) and the third central moment μ, and with x = decay·t
// the work in time t has the third central moment
//
//	size²·mean·t + 3 size·modulated(t) + 6μ (x - 2 + (x+2) exp(-x))/decay³.
//
// It is measured over half the chain's memory, where the states show best.
func (w switching) highShare(values []float64) float64 {
	width := int(max(min(0.5/w.decay, float64(len(values)/50)), 1))
	third, sum := 0.0, 0.0
	for i, v := range values {
		sum += v - w.mean
		if i >= width {
			sum -= values[i-width] - w.mean
		}
		if i >= width-1 {
			third += sum * sum * sum / float64(len(values)-width+1)
		}
	}
	t := float64(width)
	x := w.decay * t
	kernel := 6 * (2*x + (x+2)*math.Expm1(-x)) / (w.decay * w.decay * w.decay)
	skew := (third - w.size*w.size*w.mean*t - 3*w.size*w.modulated(t)) / kernel / math.Pow(w.power, 1.5)
	high := min(max((1-skew/math.Hypot(skew, 2))/2, 1e-4), 1-1e-4)
	// The low rate cannot be negative.
	return min(high, w.mean*w.mean/(w.mean*w.mean+w.power))
}
