package sim

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// greatestSCV stands for an infinite variance, whose effect only the run can judge.
const greatestSCV = 30

// arrivalVariability returns the long-run variance of the count of arrivals over its mean.
// They come after gaps, or if that is nil from the source.
func arrivalVariability(ctx context.Context, gaps dist.Dist, source traffic.Source, rate float64) float64 {
	if gaps != nil {
		scv := dist.SCV(gaps)
		if scv < greatestSCV {
			return scv
		}
		return greatestSCV
	}
	variance, err := traffic.Spectrum(job.Quiet(ctx), source, 0)
	if err == nil && variance < math.Inf(1) {
		return variance * rate / (source.Mean() * source.Mean())
	}
	return greatestSCV
}

// crossingCustomers returns after how many customers a diffusion with the variability of
// arrivals and service together has crossed the range of a queue (Whitt 1989). A room
// of 0 is unlimited.
func crossingCustomers(variability, utilization, room float64) float64 {
	slack := math.Abs(1 - utilization)
	crossing := 12 * (variability + 0.01) / (slack * slack)
	if room == 0 {
		return crossing
	}
	if utilization > 1 {
		crossing = max(crossing, 4*room*(1+1/slack)) // the queue must first fill
	}
	return min(crossing, 4*room*room)
}

// longService returns a time by which nearly every service has ended.
func longService(ctx context.Context, law dist.Dist) float64 {
	return min(2*dist.WithContext(ctx, law).Quantile(0.999), 100*law.Mean())
}

// waitIndex is the power with which the tail of the wait falls. Under service with a tail
// index alpha, a long wait needs enough long services at once to overload the other
// servers, and each adds alpha - 1 (Foss and Korshunov 2012). A bounded queue needs all of them.
func waitIndex(alpha float64, servers int, load float64, bounded bool) float64 {
	if bounded {
		// Only so many wait, so their total has the tail of one wait, and a finite
		// variance from an index of 2 on.
		return float64(servers)*(alpha-1) + 2
	}
	return max(float64(servers)-math.Floor(load), 1) * (alpha - 1)
}
