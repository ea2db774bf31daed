package hurst

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/series"
)

// ACF fits a line of slope 2H-2 to the autocorrelation against the lag, on
// logarithmic axes. By default lags run from 2, where the power law sets in, to
// n^(1/3), and stop where the correlation is no longer clearly positive.
//
// Where that leaves no line to fit, as for H up to about 1/2, H comes from lag 1
// alone: fractional Gaussian noise has the correlation 2^(2H-1) - 1 there. That
// one point is then the only one, and may be negative.
func ACF(ctx context.Context, s series.Series, o Options) (Result, error) {
	return run(ctx, s, o, acfSlope)
}

func acfSlope(ctx context.Context, d *data) (Result, error) {
	n := len(d.Values)
	lags := d.blockSizes(2, max(int(math.Cbrt(float64(n))), 5), 1, n/2)
	if len(lags) < leastPoints {
		return Result{}, d.tooFew(len(lags))
	}
	acf, err := series.ACF(ctx, d.Series, lags[len(lags)-1])
	if err != nil {
		return Result{}, err
	}
	r := Result{Method: "acf", XLabel: "lag", YLabel: "autocorrelation"}
	for _, k := range lags {
		if acf[k] < 5/math.Sqrt(float64(n)) {
			break
		}
		r.add(float64(k)*d.Dt, acf[k])
	}
	if len(r.X) < leastPoints && d.From == 0 {
		r.X, r.Y, r.Fitted = []float64{d.Dt}, []float64{acf[1]}, []float64{acf[1]}
		r.Estimate = withoutInterval((1 + math.Log2(1+max(acf[1], -0.5))) / 2)
		return r, nil
	}
	slope, _, err := d.fitLine(&r, nil)
	r.Estimate = withoutInterval(1 + slope/2)
	return r, err
}
