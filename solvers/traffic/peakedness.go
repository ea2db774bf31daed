package traffic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic/internal/cycle"
	"github.com/tscript/tscript/solvers/traffic/internal/stieltjes"
)

// Peakedness returns the variance over the mean of the number of busy servers
// when s is offered to an endless group of servers with the given holding times.
// It is 1 for Poisson arrivals. Every arrival takes one server, whatever its
// size. A source without separate arrivals is split into infinitely small parts,
// which gives Var ∫ P(holding > u) dA(-u) over its mean.
//
// It follows Jagerman, Melamed and Willinger, "Stochastic Modeling of Traffic
// Processes" (1997), integrated by parts so that it needs only the variance-time curve.
func Peakedness(ctx context.Context, s Source, holding dist.Dist) (float64, error) {
	h, err := newPeriod("holding", dist.WithContext(ctx, holding))
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return 0, err
	}
	var variance, load float64
	for _, part := range Parts(s) {
		one := withoutSizes(part.Source)
		v, err := busyVariance(ctx, one, h)
		if err != nil {
			return 0, err
		}
		variance += float64(part.Count) * v
		load += float64(part.Count) * one.Mean() * h.Mean
	}
	if !(load > 0) {
		return 0, fmt.Errorf("the mean is %g; peakedness needs a positive mean", s.Mean())
	}
	return max(0, variance/load), nil
}

func withoutSizes(s Source) Source {
	c, ok := s.(Compound)
	switch {
	case !ok:
		return s
	case c.batch == nil:
		return c.base
	}
	c.size = nil
	return c
}

// busyVariance is ρ E[B] + ∫ P(t < B ≤ t + B') dW(t), where B and B' are holding
// times, ρ is the arrival rate (0 for a fluid) and W(t) = Variance(t) - ρt.
func busyVariance(ctx context.Context, s Source, holding cycle.Period) (float64, error) {
	mu, exponential := dist.ExponentialRate(holding.Law)
	if r, ok := s.(Renewal); ok && exponential {
		return real(r.gap.Dispersion(ctx, complex(mu, 0))) * r.Rate() / mu, ctx.Err()
	}
	rate := 0.0
	if p, ok := AsPointProcess(s); ok {
		rate = p.Rate()
	}
	excess := func(t float64) (float64, error) {
		v, err := unalignedVariance(ctx, s, rate > 0, t)
		if err == nil && math.IsInf(v, 1) {
			err = errNoVariance(s, "peakedness")
		}
		return v - rate*t, err
	}
	if holding.Fixed() {
		w, err := excess(holding.Mean)
		return rate*holding.Mean + w, err
	}
	breaks := dist.Breaks(holding.Law)
	weight := func(t float64) (float64, error) {
		if exponential {
			return math.Exp(-mu*t) / 2, nil
		}
		shifted := make([]float64, min(len(breaks), 64))
		for i := range shifted {
			shifted[i] = breaks[i] - t
		}
		longer, err := dist.ExpectContext(ctx, holding.Law, func(b float64) float64 { return holding.Law.CCDF(t + b) }, shifted...)
		if errors.Is(err, numeric.ErrRough) {
			err = nil // rounding in a very narrow law, over an equally narrow range of t
		}
		return holding.Law.CCDF(t) - longer, err
	}
	// The first edge is off any grid, so that the nodes do not alias with slots.
	edges := []float64{0, holding.Mean / (4 * math.Pi)}
	for t := edges[1]; t < 1e13*holding.Mean && holding.Law.CCDF(t) > 1e-15; t *= 2 {
		edges = append(edges, 2*t)
	}
	goal := 1e-8
	if hasRoundedCorners(s) {
		goal = 1e-4 // the bound on the error is some ten times too cautious there
	}
	load := rate * holding.Mean
	integral, err := stieltjes.Integral{F: weight, G: excess, Figure: "peakedness", Goal: goal, Floor: load}.Over(ctx, edges)
	return load + integral, err
}

// hasRoundedCorners reports whether the variance of s comes from inverting the
// transform of a discrete law. Each value is then costly, and too noisy to be
// worth a fine integral.
func hasRoundedCorners(s Source) bool {
	v, ok := s.(interface{ hasRoundedCorners() bool })
	return ok && v.hasRoundedCorners()
}

// unalignedVariance is the variance of the work in an interval of length t that
// starts anywhere in a slot. Arrivals sit on slot boundaries; other work is
// spread evenly over its slot, which makes the curve a cubic spline.
func unalignedVariance(ctx context.Context, s Source, points bool, t float64) (float64, error) {
	slot := s.Slot()
	if slot == 0 {
		return VarianceContext(ctx, s, t)
	}
	k, f := math.Modf(t / slot)
	below, belowErr := VarianceContext(ctx, s, k*slot)
	above, aboveErr := VarianceContext(ctx, s, (k+1)*slot)
	if err := check.First(belowErr, aboveErr); err != nil || math.IsInf(above, 1) {
		return above, err
	}
	v := (1-f)*below + f*above
	if points {
		return v + f*(1-f)*math.Pow(s.Mean()*slot, 2), nil
	}
	g := 1 - f
	weights := [...]float64{-1, g * g * g, f * f * f}
	for i, lag := range [...]float64{0, k, k + 1} {
		if lag > 1e6 {
			break // by now the covariance is lost beside the variance
		}
		c, err := Autocovariance(ctx, s, int(lag), slot)
		if err != nil {
			return 0, err
		}
		v += weights[i] * c / 3
	}
	return v, nil
}
