package fit

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic"
)

// MatchPLBP returns the Poisson Lomax burst process with the mean and H of source,
// and its variance over the time at. Those leave the scale of the durations free;
// if zero it is at/10. An at of zero is the source's slot, or else 1.
func MatchPLBP(source traffic.Source, at, scale float64) (traffic.Bursts, error) {
	return MatchPLBPContext(context.Background(), source, at, scale)
}

// MatchPLBPContext is [MatchPLBP] that stops when ctx is cancelled.
func MatchPLBPContext(ctx context.Context, source traffic.Source, at, scale float64) (traffic.Bursts, error) {
	return burstFamily(traffic.NewPLBP).match(ctx, source, at, scale)
}

// MatchPPBP is [MatchPLBP] for the Poisson Pareto burst process.
func MatchPPBP(source traffic.Source, at, scale float64) (traffic.Bursts, error) {
	return MatchPPBPContext(context.Background(), source, at, scale)
}

// MatchPPBPContext is [MatchPPBP] that stops when ctx is cancelled.
func MatchPPBPContext(ctx context.Context, source traffic.Source, at, scale float64) (traffic.Bursts, error) {
	return burstFamily(traffic.NewPPBP).match(ctx, source, at, scale)
}

func (family burstFamily) match(ctx context.Context, source traffic.Source, at, scale float64) (traffic.Bursts, error) {
	at, variance, h, err := secondOrder(ctx, source, at)
	if err != nil {
		return traffic.Bursts{}, err
	}
	if !(h > 0.5 && h < 1) {
		return traffic.Bursts{}, fmt.Errorf("hurst is %g; bursts with heavy tails need it in (0.5, 1)", h)
	}
	if scale == 0 {
		scale = at / 10
	}
	if err := check.First(check.Positive("mean", source.Mean()), check.Closed("scale", scale, 1e-9*at, 1e9*at)); err != nil {
		return traffic.Bursts{}, err
	}
	return family.withLevel(source.Mean(), 3-2*h, scale, func(unit traffic.Bursts) (float64, error) {
		v, err := traffic.VarianceContext(ctx, unit, at)
		return variance / v, err
	})
}

// MatchFBM returns the fractional Brownian motion with the mean and H of source,
// and its variance over the time at, as in Chen's thesis on long-range dependent queues.
// An at of zero is the source's slot, or else 1.
func MatchFBM(source traffic.Source, at float64) (traffic.FBM, error) {
	return MatchFBMContext(context.Background(), source, at)
}

// MatchFBMContext is [MatchFBM] that stops when ctx is cancelled.
func MatchFBMContext(ctx context.Context, source traffic.Source, at float64) (traffic.FBM, error) {
	at, variance, h, err := secondOrder(ctx, source, at)
	if err != nil {
		return traffic.FBM{}, err
	}
	return traffic.NewFBM(source.Mean(), variance/math.Pow(at, 2*h), h)
}

// secondOrder returns the time to match at, the variance over it, and H.
func secondOrder(ctx context.Context, source traffic.Source, at float64) (t, variance, h float64, err error) {
	if err := check.NonNegative("at", at); err != nil {
		return 0, 0, 0, err
	}
	if at == 0 {
		at = traffic.DefaultDt(source)
	}
	variance, err = traffic.VarianceContext(ctx, source, at)
	if err != nil {
		return 0, 0, 0, err
	}
	if !(variance > 0) || math.IsInf(variance, 1) {
		return 0, 0, 0, fmt.Errorf("the variance of %v over a time of %g is %g; it must be positive and finite", source, at, variance)
	}
	h, err = source.Hurst()
	return at, variance, h, err
}
