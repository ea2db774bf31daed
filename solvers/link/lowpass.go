package link

import (
	"context"

	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// LowPass returns x without the frequencies above cutoff, in cycles per unit of
// time. The cutoff at which a replay starts to change shows which frequencies
// the queue feels.
//
// It is an ideal filter on the series taken as periodic. It keeps the mean, and
// rings around sharp peaks, so some values may be negative.
func LowPass(ctx context.Context, x series.Series, cutoff float64) (series.Series, error) {
	n := len(x.Values)
	if err := check.First(x.Validate(), checkSummable(x), check.NonNegative("cutoff", cutoff), job.Reserve(ctx, 2*float64(n))); err != nil {
		return series.Series{}, err
	}
	spectrum, err := fft.Real(ctx, x.Values)
	if err != nil {
		return series.Series{}, err
	}
	// The margin keeps a frequency that equals the cutoff but for rounding.
	kept := cutoff*x.Duration()*(1+1e-12) + 1
	if kept < float64(len(spectrum)) {
		clear(spectrum[int(kept):])
	}
	x.Values, err = fft.InverseReal(ctx, spectrum, n)
	return x, err
}

// LowPassEvents is [LowPass] for events, which it bins into 16 slots for each cycle at the cutoff.
func LowPassEvents(ctx context.Context, e series.Events, cutoff float64) (series.Series, error) {
	if err := check.First(e.Validate(), check.NonNegative("cutoff", cutoff)); err != nil {
		return series.Series{}, err
	}
	const slotsPerCycle = 16
	start := e.Times[0]
	span := e.Times[len(e.Times)-1] - start
	if span == 0 {
		return series.Series{}, errNoSpan
	}
	x, err := e.Bin(ctx, min(1/cutoff, span)/slotsPerCycle, start)
	if err != nil {
		return series.Series{}, err
	}
	return LowPass(ctx, x, cutoff)
}
