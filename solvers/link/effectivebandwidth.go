package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/traffic"
)

// effectiveBandwidthMethod is P(Q > x) = exp(-θx), with the θ at which the
// effective bandwidths of all classes add up to the capacity (Kelly, 1996; Jagerman,
// Melamed and Willinger, 1997).
func effectiveBandwidthMethod() method {
	return method{
		name:    "effective_bandwidth",
		takes:   "Markov, short-range Gaussian and measured traffic",
		assumes: "short-range dependence and a large buffer; right in the decay rate, and as a rule too high, most of all for many sources",
		bind: func(ctx context.Context, s traffic.Source, _ question) model {
			m := newBandwidthModel(ctx, s)
			if m == nil {
				return nil
			}
			return m
		},
		// It misses the gain from multiplexing and all cycles, which variances show.
		yields: func(ctx context.Context, s traffic.Source, _ question) bool {
			_, gaussian := traffic.AsGaussian(s)
			return gaussian || traffic.SourceCount(s) > maxOnOff || cyclicity(ctx, s) > cyclic
		},
	}
}

// newBandwidthModel returns nil unless every class has an effective bandwidth.
func newBandwidthModel(ctx context.Context, s traffic.Source) *bandwidthModel {
	classes := traffic.Parts(s)
	for _, class := range classes {
		if !hasBandwidth(ctx, class.Source) {
			return nil
		}
	}
	return &bandwidthModel{source: s, classes: classes, peak: traffic.PeakRate(s)}
}

// cyclic is the [cyclicity] from which an effective bandwidth misleads.
const cyclic = 20

// cyclicity returns the largest V(t)/t over its limit. It is large for cycles, which
// fill buffers but average out of an effective bandwidth. Measured classes do not
// count, since their bandwidth is the largest over all time scales.
func cyclicity(ctx context.Context, s traffic.Source) float64 {
	most, limit := 0.0, 0.0
	for t := 1e-9; t < 1e13 && ctx.Err() == nil; t *= 2 * math.Pi { // irrational, to fall in step with no cycle
		limit = 0
		for _, class := range traffic.Parts(s) {
			_, data := asMeasured(class.Source)
			if data {
				continue
			}
			v, err := traffic.VarianceContext(ctx, class.Source, t*traffic.DefaultDt(s))
			if err == nil {
				limit += float64(class.Count) * v / t
			}
		}
		most = max(most, limit)
	}
	return most / max(limit, 1/searchLimit)
}

func hasBandwidth(ctx context.Context, s traffic.Source) bool {
	m, data := asMeasured(s)
	if data {
		return len(m.work) >= minBlocks
	}
	_, gaussian := traffic.AsGaussian(s)
	if gaussian {
		return varianceRate(ctx, s) > 0
	}
	variance, err := traffic.VarianceContext(ctx, s, traffic.DefaultDt(s))
	if err != nil || math.IsInf(variance, 1) {
		return false
	}
	// Try a θ so small that no light tail makes it diverge.
	work := math.Abs(s.Mean()) * traffic.DefaultDt(s)
	theta := 1.0
	if work > 0 {
		theta = 1e-9 / (work + variance/work)
	}
	_, err = traffic.EffectiveBandwidth(ctx, s, theta)
	return err == nil
}
