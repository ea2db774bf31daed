package hurst

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// Periodogram fits a line of slope 1-2H to the log periodogram, by default over
// the lowest n^0.65 frequencies (Geweke and Porter-Hudak 1983). Each log ordinate
// has variance π²/6, which gives the standard error.
func Periodogram(ctx context.Context, s series.Series, o Options) (Result, error) {
	return run(ctx, s, o, periodogram)
}

func periodogram(ctx context.Context, d *data) (Result, error) {
	first, last, err := d.ordinates(ctx, d.lowFrequencies())
	if err != nil {
		return Result{}, err
	}
	if err := job.Reserve(ctx, 5*float64(max(last-first, 0))); err != nil {
		return Result{}, err
	}
	r := Result{Method: "periodogram", XLabel: "frequency", YLabel: "spectral density"}
	// An ordinate that is zero but for rounding would pull the line far down.
	floor := 1e-24 * sample.Variance(d.Values)
	for j := first; j <= last; j++ {
		if d.power[j] > floor {
			r.add(float64(j)/float64(d.size)/d.Dt, d.power[j]/d.Dt)
		}
	}
	slope, stderr, err := d.fitLine(&r, nil)
	r.Estimate = series.NormalEstimate((1-slope)/2, stderr*math.Pi/math.Sqrt(6*d.density())/2)
	return r, err
}
