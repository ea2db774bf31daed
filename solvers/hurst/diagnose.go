package hurst

import (
	"context"
	"math"
	"strings"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// diagnose warns of whatever makes r doubtful, and reports whether
// there was nothing.
func (d *data) diagnose(ctx context.Context, r Result) (sound bool, err error) {
	found, err := series.Examine(ctx, d.Series)
	if err != nil {
		return false, err
	}
	// A path also looks like a trend and drives estimates to their bound, but
	// the remedies for those would be wrong.
	if neverFalls(d.Values) || wanders(d.Values) && (found.Cycle == nil || found.Cycle.Share < 0.5) {
		job.Warn(ctx, "the series looks like a cumulative path, not work per slot, which puts H at or beyond its bound of 1; "+
			"estimate from its increments, or read it as a counter")
		return false, nil
	}
	if r.Value <= 1-bound && found.Cycle == nil && d.From == 0 && d.roughPath(ctx) {
		job.Warn(ctx, "H by %s cannot be trusted: at long time scales the series wanders more than stationary traffic can, so it is a "+
			"cumulative path, drifts, or has strong short memory; if it is cumulative, estimate from its increments", r.Method)
		if found.Stationary() {
			return false, nil
		}
	}
	if !found.Stationary() {
		var remedies []string
		if found.Cycle != nil {
			remedies = append(remedies, "remove the cycle")
		}
		if found.Trend != nil {
			remedies = append(remedies, "remove the trend")
		}
		if found.Shift != nil {
			remedies = append(remedies, "remove the shift")
		}
		job.Warn(ctx, "the series is not stationary, which distorts H: it has %s; %s first, or use the busy period alone",
			strings.Join(found.Findings(d.Series), " and "), strings.Join(remedies, " and "))
	}
	return warnOfBound(ctx, r) && found.Stationary(), nil
}

// roughPath reports whether the spectrum rises as 1/f or faster towards 0, as no
// stationary series' does. That finds the running sum of a noise with a low H,
// which wanders too little for [wanders] and gives most estimators an H near 0.9.
func (d *data) roughPath(ctx context.Context) bool {
	whole := *d
	whole.Options = Options{}
	low, err := localWhittle(ctx, &whole)
	d.power, d.size = whole.power, whole.size
	return err == nil && low.Value > 1-bound
}

// bound is the distance from 0 or 1 within which an estimate tells only that
// the model does not fit.
const bound = 0.005

func warnOfBound(ctx context.Context, r Result) (inside bool) {
	switch {
	case r.Value > 1-bound:
		job.Warn(ctx, "H by %s is at or beyond its upper bound of 1 and cannot be trusted: "+
			"neighbouring slots are more alike than self-similar traffic allows; "+
			"raise from, aggregate the slots, or fit a FARIMA model, which has short memory too; "+
			"if the series is cumulative, estimate from its increments", r.Method)
	case r.Value < bound:
		job.Warn(ctx, "H by %s is at or beyond its lower bound of 0 and cannot be trusted: "+
			"the series may be shaped, periodic or differenced once too often; "+
			"fit longer time scales with from, or take its running sum", r.Method)
	case r.Value < 0.2 && r.HasInterval() && r.Method != "whittle":
		job.Warn(ctx, "H by %s is %.3f; so far below 1/2 it reads low and its interval is too narrow, so prefer Whittle's estimator",
			r.Method, r.Value)
	default:
		return true
	}
	return false
}

// neverFalls reports whether x rises like a counter, which may be reset now and then.
func neverFalls(x []float64) bool {
	var rises, falls int
	for i, v := range x[1:] {
		if v > x[i] {
			rises++
		} else if v < x[i] {
			falls++
			if falls > len(x)/50 {
				return false
			}
		}
	}
	return rises >= 16 && falls <= rises/50
}

// wanders reports whether neighbouring block means differ more and more as the
// blocks grow, up to an eighth of the series. In a stationary series they draw
// together, for any H.
func wanders(x []float64) bool {
	longest := len(x) / 8
	middle := int(math.Sqrt(float64(longest)))
	short := roughness(x)
	medium := roughness(sample.BlockMeans(x, middle))
	long := roughness(sample.BlockMeans(x, longest))
	return medium > 1.5*short && long > 1.5*medium && long > 6*short
}

// roughness is the mean square of the steps of x.
func roughness(x []float64) float64 {
	sum := 0.0
	for i, v := range x[1:] {
		sum += (v - x[i]) * (v - x[i])
	}
	return sum / float64(len(x)-1)
}

// compareScales warns if the low frequencies alone contradict Whittle's
// estimate, whose narrow interval would otherwise inspire false trust.
func (d *data) compareScales(ctx context.Context, whole Result) {
	if d.From > 0 {
		return
	}
	low, err := localWhittle(ctx, d)
	if err == nil && math.Abs(low.Value-whole.Value) > d.slack(low) {
		job.Warn(ctx, "the estimators disagree: whittle gives %.3f, but local_whittle, from long time scales alone, %.3f; "+
			"the model does not fit every scale and the interval is too narrow, so compare all the estimators, "+
			"or set from to skip the short scales", whole.Value, low.Value)
	}
}
