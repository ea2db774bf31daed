package hurst

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// Options tune an estimator. The zero value gives the defaults.
type Options struct {
	// From and To are the shortest and longest time scales to fit, in the unit of
	// the series' Dt: block lengths, lags, or periods of frequencies. Zero leaves
	// the choice to the estimator.
	From, To float64
	// Model is the spectrum that [Whittle] fits: "fgn", the default, or "farima".
	Model string
	// Unchecked skips the search for what misleads estimators, and its warnings.
	Unchecked bool
}

// Result is an estimate of H with the evidence for it.
type Result struct {
	series.Estimate
	// Method is the estimator's name in scripts.
	Method string
	// X and Y are the points fitted and Fitted is the fit at each X, all for
	// logarithmic axes. X is a time or a frequency, as XLabel says.
	X, Y, Fitted   []float64
	XLabel, YLabel string
}

// data is a checked series, with the periodogram that several estimators share.
type data struct {
	series.Series
	Options
	power []float64
	size  int // power[j] is at j/size cycles a slot
}

type estimator func(context.Context, *data) (Result, error)

func newData(s series.Series, o Options) (*data, error) {
	if err := check.First(s.Varying(series.MinLength), check.NonNegative("from", o.From), check.NonNegative("to", o.To)); err != nil {
		return nil, err
	}
	if o.To > 0 && o.To <= o.From {
		return nil, fmt.Errorf("to is %g; it must exceed from, which is %g", o.To, o.From)
	}
	if o.Model != "" && o.Model != "fgn" && o.Model != "farima" {
		return nil, fmt.Errorf(`model is %q; it must be "fgn" or "farima"`, o.Model)
	}
	return &data{Series: s, Options: o}, nil
}

// run applies one estimator, and gives its warnings.
func run(ctx context.Context, s series.Series, o Options, estimate estimator) (Result, error) {
	d, err := newData(s, o)
	if err != nil {
		return Result{}, err
	}
	r, err := estimate(ctx, d)
	if err != nil {
		return Result{}, err
	}
	if o.Unchecked {
		return r, nil
	}
	sound, err := d.diagnose(ctx, r)
	if sound && r.Method == "whittle" {
		d.compareScales(ctx, r)
	}
	return r, err
}

// scales returns the range to fit, in slots: From and To, or else the defaults
// lo and hi, within what the estimator and the series allow. A default gives
// way to a chosen end that comes within a factor of four.
func (d *data) scales(lo, hi, least, most float64) (from, to float64) {
	if d.From > 0 {
		lo = d.From / d.Dt
		hi = max(hi, 4*lo)
	}
	if d.To > 0 {
		hi = d.To / d.Dt
		if d.From == 0 {
			lo = min(lo, hi/4)
		}
	}
	const rounding = 1e-9
	return min(max(lo, least), 2*most) * (1 - rounding), min(hi, most) * (1 + rounding)
}

// blockSizes returns whole numbers of slots over the range of [data.scales].
func (d *data) blockSizes(lo, hi, least, most int) []int {
	from, to := d.scales(float64(lo), float64(hi), float64(least), float64(most))
	return sample.LogSpaced(int(math.Ceil(from)), int(to))
}

// add appends a point, unless it has no logarithm.
func (r *Result) add(x, y float64) {
	if y > 0 {
		r.X = append(r.X, x)
		r.Y = append(r.Y, y)
	}
}

// leastPoints make a line that could have failed to be one.
const leastPoints = 3

// fewPointsError tells that one estimator has nothing to fit, though others may.
type fewPointsError struct{ error }

func isFewPoints(err error) bool { return errors.As(err, new(fewPointsError)) }

func (d *data) tooFew(points int) error {
	if d.From > 0 || d.To > 0 {
		return fewPointsError{fmt.Errorf("the range of time scales holds %d usable points and needs %d; "+
			"widen from and to (a slot is %g, the series %g)",
			points, leastPoints, d.Dt, d.Duration())}
	}
	return fewPointsError{fmt.Errorf("the series varies at only %d of the time scales to fit, and %d are needed; "+
		"it is too short or too regular", points, leastPoints)}
}

// fitLine fits a line to the logarithms of the points, fills in Fitted and
// returns the slope. If the weights are the reciprocal variances of log Y, then
// stderr is the slope's standard error.
func (d *data) fitLine(r *Result, weights []float64) (slope, stderr float64, err error) {
	if len(r.X) < leastPoints {
		return 0, 0, d.tooFew(len(r.X))
	}
	u, v := make([]float64, len(r.X)), make([]float64, len(r.X))
	for i := range u {
		u[i], v[i] = math.Log(r.X[i]), math.Log(r.Y[i])
	}
	level, slope := stat.LinearRegression(u, v, weights, false)
	r.Fitted = make([]float64, len(u))
	for i := range u {
		r.Fitted[i] = math.Exp(level + slope*u[i])
	}
	return slope, 1 / math.Sqrt(stat.Moment(2, u, weights)*totalWeight(weights, len(u))), nil
}

func totalWeight(weights []float64, n int) float64 {
	if weights == nil {
		return float64(n)
	}
	return sample.Mean(weights) * float64(n)
}

// withoutInterval returns an estimate for which theory gives no interval.
func withoutInterval(h float64) series.Estimate { return series.NormalEstimate(h, math.Inf(1)) }

// eachScale adds the point measure(m) for every block size m, in parallel.
func (d *data) eachScale(ctx context.Context, r *Result, sizes []int, measure func(m int) float64) error {
	y := make([]float64, len(sizes))
	err := job.Each(ctx, len(sizes), func(_, i int) error {
		y[i] = measure(sizes[i])
		job.Progress(ctx, r.Method, float64(i+1)/float64(len(sizes)))
		return nil
	})
	for i, m := range sizes {
		r.add(float64(m)*d.Dt, y[i])
	}
	return err
}
