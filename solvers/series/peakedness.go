package series

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Peakedness returns the variance over the mean of the number of busy servers,
// were the events offered to unlimited servers with exponential holding times
// of the given mean (Eckberg 1983). It is 1 for Poisson arrivals.
//
// No holding times are drawn. Given the arrivals, the mean number busy at t is
// A(t) = Σ exp(-(t - t[i])/holding), and the peakedness is 1/2 + Var A/E A, which
// is integrated exactly between arrivals. A starts at its mean.
func Peakedness(ctx context.Context, e Events, holding float64) (float64, error) {
	span, err := e.spanFor(ctx, holding)
	if err != nil {
		return 0, err
	}
	length := span / holding
	a := float64(len(e.Times)-1) / length
	var first, second float64
	for i := 1; i < len(e.Times); i++ {
		if i%(1<<18) == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		a++
		ended := -math.Expm1((e.Times[i-1] - e.Times[i]) / holding)
		first += a * ended
		second += a * a * ended * (2 - ended) / 2
		a *= 1 - ended
	}
	return 0.5 + second/first - first/length, nil
}

// PeakednessUnder is [Peakedness] for any law of holding times. Unless that is
// exponential, it draws a holding time for each event and follows the number of
// busy servers. Calls that outlast the measurement go on at its start, so that
// the servers do not begin idle.
func PeakednessUnder(ctx context.Context, e Events, holding dist.Dist, r *rng.Stream) (float64, error) {
	if rate, ok := dist.ExponentialRate(holding); ok {
		return Peakedness(ctx, e, 1/rate)
	}
	if err := dist.CheckDuration("holding", holding); err != nil {
		return 0, err
	}
	span, err := e.spanFor(ctx, holding.Mean())
	if err != nil {
		return 0, err
	}
	starts := e.Times[:len(e.Times)-1] // on a circle the last event is the first
	ends, err := dist.Sample(ctx, holding, len(starts), r)
	if err != nil {
		return 0, err
	}
	var busy, mean float64
	for i, hold := range ends {
		turns, rest := math.Modf((starts[i] - starts[0] + hold) / span)
		ends[i] = starts[0] + rest*span
		busy += turns
		mean += hold / span
	}
	if err := check.First(sample.Sort(ctx, ends), check.Positive("the load drawn from holding", mean)); err != nil {
		return 0, err
	}
	now, squares := starts[0], 0.0
	advance := func(to, change float64) {
		squares += (busy - mean) * (busy - mean) * (to - now)
		now = to
		busy += change
	}
	for _, next := range e.Times {
		for ; len(ends) > 0 && ends[0] <= next; ends = ends[1:] {
			advance(ends[0], -1)
		}
		advance(next, 1)
	}
	return squares / span / mean, nil
}

// spanFor returns the time that the events cover, which must hold several mean
// holding times.
func (e Events) spanFor(ctx context.Context, holding float64) (float64, error) {
	if err := check.Positive("holding", holding); err != nil {
		return 0, err
	}
	span, err := e.span()
	if err != nil {
		return 0, err
	}
	if holding > span/5 || holding < span*1e-12 {
		return 0, fmt.Errorf("holding is %g; it must lie in [%g, %g], a fifth of the time that the events cover", holding, span*1e-12,
			span/5)
	}
	if holding > span/100 {
		job.Warn(ctx, "the events cover only %.3g holding times, so the peakedness is rough and tends to be low; measure for 100 or more",
			span/holding)
	}
	return span, nil
}
