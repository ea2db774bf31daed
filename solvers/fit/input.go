package fit

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// checkAmounts requires a varying series for a model whose work is never negative.
func checkAmounts(s series.Series) error {
	if err := s.Varying(series.MinLength); err != nil {
		return err
	}
	i := slices.IndexFunc(s.Values, func(v float64) bool { return v < 0 })
	if i >= 0 {
		return fmt.Errorf("value %d is %g, and this model's work is never negative; fit a Gaussian model, such as fBm or FARIMA", i,
			s.Values[i])
	}
	return nil
}

// warnOfChange warns of a trend, shift or cycle, which a stationary model would
// take for memory.
func warnOfChange(ctx context.Context, s series.Series) error {
	found, err := series.Examine(ctx, s)
	if err == nil && !found.Stationary() {
		job.Warn(ctx, "the series has %s, which a stationary model takes for memory; consider fitting the busy period alone",
			strings.Join(found.Findings(s), " and "))
	}
	return check.First(ctx.Err(), err)
}

// reviewVariance gives the warnings of a fit that did not aim at the variance-time curve.
func reviewVariance(ctx context.Context, s series.Series, model traffic.Source) error {
	plot, err := newVariancePlot(ctx, s, Scales{})
	if err == nil { // too few scales leave nothing to review
		plot.review(ctx, model)
	}
	return warnOfChange(ctx, s)
}

func parameterOf[T any](model traffic.Source, name string) (value T, ok bool) {
	for _, p := range traffic.Params(model) {
		if p.Name == name {
			value, ok = p.Value.(T)
		}
	}
	return value, ok
}
