package fit

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/hurst"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// FBMOptions tune [FBM]. The zero value gives the defaults.
type FBMOptions struct {
	// Method is "variance_time", the default, or "whittle".
	Method string
	// From and To are the shortest and longest time scales to fit, as in
	// [hurst.Options].
	From, To float64
}

// FBM returns the fractional Brownian motion with the mean rate of s.
//
// By "variance_time", H and the variance are the slope and level of the line
// fitted to the variance-time curve, which is what a queue feels. By "whittle", H
// is Whittle's estimate and the variance matches that of s at one slot, or at
// From. The warnings of package hurst apply. An H outside [0.01, 0.99] is moved to
// the nearer end, with a warning. It also warns if the model misses the curve by more
// than a factor of two.
func FBM(ctx context.Context, s series.Series, o FBMOptions) (traffic.FBM, error) {
	estimate := hurst.VarianceTime
	switch o.Method {
	case "", "variance_time":
	case "whittle":
		estimate = hurst.Whittle
	default:
		return traffic.FBM{}, fmt.Errorf(`method is %q; it must be "variance_time" or "whittle"`, o.Method)
	}
	r, err := estimate(ctx, s, hurst.Options{From: o.From, To: o.To})
	if err != nil {
		return traffic.FBM{}, err
	}
	h := min(max(r.Value, 0.01), 0.99)
	if h != r.Value {
		job.Warn(ctx, "the estimate of H is %.4g; the model takes %g instead, and fits the series badly", r.Value, h)
	}
	curve := series.Curve{X: r.X, Y: r.Y}
	if o.Method == "whittle" {
		curve, err = series.VarianceTime(ctx, s, []float64{max(o.From, s.Dt)})
		if err != nil {
			return traffic.FBM{}, err
		}
	}
	levels := make([]float64, len(curve.X))
	for i, t := range curve.X {
		levels[i] = math.Log(curve.Y[i]) - 2*h*math.Log(t)
	}
	model, err := traffic.NewFBM(s.Rate(), math.Exp(sample.Mean(levels)), h)
	if err != nil {
		return model, err
	}
	plot, err := newVariancePlot(ctx, s, Scales{o.From, o.To})
	if err == nil { // too few scales leave nothing to review
		plot.review(ctx, model)
	}
	return model, ctx.Err()
}
