package hurst

import (
	"context"

	"github.com/tscript/tscript/solvers/series"
)

// VarianceTime fits a line of slope 2H to the variance of the work in a block
// against its length, on logarithmic axes. By default blocks run from one slot
// to a fiftieth of the series. The sample mean absorbs part of the variance of
// long blocks, so the estimate is low for H near 1 (Taqqu, Teverovsky and
// Willinger 1995).
func VarianceTime(ctx context.Context, s series.Series, o Options) (Result, error) {
	return run(ctx, s, o, varianceTime)
}

func varianceTime(ctx context.Context, d *data) (Result, error) {
	n := len(d.Values)
	times := []float64{}
	for _, m := range d.blockSizes(1, max(n/50, 6), 1, n/2) {
		times = append(times, float64(m)*d.Dt)
	}
	curve, err := series.VarianceTime(ctx, d.Series, times)
	if err != nil {
		return Result{}, err
	}
	r := Result{Method: "variance_time", XLabel: "time", YLabel: "variance of the work"}
	for i, t := range curve.X {
		r.add(t, curve.Y[i])
	}
	slope, _, err := d.fitLine(&r, nil)
	r.Estimate = withoutInterval(slope / 2)
	return r, err
}
