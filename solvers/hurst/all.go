package hurst

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// All runs the eight estimators, and warns once of each thing that misleads them
// and of a disagreement beyond chance. An estimator that cannot serve the series
// is left out with a warning.
func All(ctx context.Context, s series.Series, o Options) ([]Result, error) {
	d, err := newData(s, o)
	if err != nil {
		return nil, err
	}
	var results []Result
	var failures []error
	for _, e := range []struct {
		name     string
		estimate estimator
	}{
		{"whittle", whittle}, {"local_whittle", localWhittle}, {"wavelet", wavelet}, {"variance_time", varianceTime},
		{"rs", rescaledRange}, {"periodogram", periodogram}, {"acf", acfSlope}, {"dfa", dfa},
	} {
		r, err := e.estimate(ctx, d)
		switch {
		case err == nil:
			results = append(results, r)
		case isFewPoints(err):
			failures = append(failures, fmt.Errorf("%s is left out: %w", e.name, err))
		default:
			return nil, err
		}
	}
	if len(results) == 0 {
		return nil, d.tooFew(0)
	}
	for _, err := range failures {
		job.Warn(ctx, "%v", err)
	}
	if o.Unchecked {
		return results, nil
	}
	// Only the most precise is held to the bounds; a rough one passes them by chance.
	if _, err := d.diagnose(ctx, results[0]); err != nil {
		return nil, err
	}
	d.compare(ctx, results)
	return results, nil
}

// compare warns if two estimates differ by more than they do on exact
// fractional Gaussian noise.
func (d *data) compare(ctx context.Context, results []Result) {
	var low, high Result
	most := 0.0
	for _, a := range results {
		for _, b := range results {
			excess := b.Value - a.Value - math.Hypot(d.slack(a), d.slack(b))
			if excess > most {
				low, high = a, b
				most = excess
			}
		}
	}
	if most > 0 {
		job.Warn(ctx, "the estimators disagree, from %.3f (%s) to %.3f (%s), so no one H describes every time scale; "+
			"plot the variance-time curve, and set from and to to the scales that matter for your buffer", low.Value, low.Method,
			high.Value, high.Method)
	}
}

// slack is how far an estimate may stray on exact fractional Gaussian noise:
// several standard errors and the bias, as measured where theory is silent.
func (d *data) slack(r Result) float64 {
	const bias = 0.04
	// Below 1/2 the spectrum at low frequencies is slow to reach its power law.
	antipersistence := 0.4 * max(0.4-r.Value, 0)
	if r.HasInterval() {
		return bias + antipersistence + 3.3*r.StdErr
	}
	rough := 1.3 * math.Pow(float64(len(d.Values)), -0.25)
	if r.Method == "acf" || r.Method == "rs" {
		rough *= 1.3
	}
	return bias + antipersistence + rough
}
