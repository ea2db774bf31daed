package link

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// effectiveBandwidthMethod is P(Q > x) = exp(-θx), with the θ at which the
// effective bandwidths of all classes add up to the capacity (Jagerman, Melamed
// and Willinger).
func effectiveBandwidthMethod() method {
	return method{
		name:    "effective_bandwidth",
		takes:   "Markov, short-range Gaussian and measured traffic",
		assumes: "short-range dependence and a large buffer; right in the decay rate, and as a rule too high, most of all for many sources",
		bind: func(ctx context.Context, s traffic.Source, _ Options) model {
			m := bandwidthModel{traffic.Parts(s), peakRate(s)}
			for _, class := range m.classes {
				if !hasBandwidth(ctx, class.Source) {
					return nil
				}
			}
			return m
		},
		// It ignores the gain from multiplexing, which the Gaussian methods see.
		yields: func(s traffic.Source) bool {
			_, gaussian := traffic.AsGaussian(s)
			return gaussian || sourceCount(s) > maxOnOff
		},
	}
}

func hasBandwidth(ctx context.Context, s traffic.Source) bool {
	if m, ok := s.(*measured); ok {
		return len(m.work) >= minBlocks
	}
	if _, ok := traffic.AsGaussian(s); ok {
		return varianceRate(ctx, s) > 0
	}
	variance, err := s.Variance(traffic.DefaultDt(s))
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

// sourceCount is the number of independent sources in s.
func sourceCount(s traffic.Source) float64 {
	count := 0.0
	for _, class := range traffic.Parts(s) {
		each := 1
		if o, ok := class.Source.(traffic.OnOff); ok {
			each = o.Sources()
		}
		count += float64(class.Count) * float64(each)
	}
	return count
}

// peakRate is a rate that s never exceeds, or +Inf.
func peakRate(s traffic.Source) float64 {
	sum := 0.0
	for _, class := range traffic.Parts(s) {
		peak := math.Inf(1)
		switch c := class.Source.(type) {
		case traffic.OnOff:
			peak = c.Peak() * float64(c.Sources())
		case traffic.MarkovFluid:
			peak = slices.Max(c.Rates())
		case *measured:
			peak = c.scales()[0].peak / c.dt
		}
		sum += float64(class.Count) * peak
	}
	return sum
}

type bandwidthModel struct {
	classes []traffic.Part
	peak    float64
}

// bandwidth sums the classes. Each has an effective bandwidth at small θ, so
// where one fails it has diverged, or outgrown a float on its way to the peak.
func (m bandwidthModel) bandwidth(ctx context.Context, theta float64) (sum float64, limited bool, err error) {
	for _, class := range m.classes {
		var rate float64
		if data, ok := class.Source.(*measured); ok {
			var short bool
			rate, short, err = data.bandwidth(ctx, theta)
			limited = limited || short
		} else {
			rate, err = traffic.EffectiveBandwidth(ctx, class.Source, theta)
		}
		if err != nil {
			return m.peak, limited, ctx.Err()
		}
		sum += float64(class.Count) * rate
	}
	return min(sum, m.peak), limited, nil
}

// exponent returns θx, up to where exp(-θx) underflows.
func (m bandwidthModel) exponent(ctx context.Context, rate, x float64) (float64, error) {
	const most = 750
	if rate >= m.peak {
		return math.Inf(1), nil
	}
	if x == 0 {
		return 0, nil
	}
	// The search wants a falling function: the capacity's share of the bandwidth.
	return leastMeeting(1, 10, 1e-17, func(u float64) (float64, error) {
		if u > most {
			return 0, nil
		}
		needed, _, err := m.bandwidth(ctx, min(u/x, hugest))
		return rate / max(needed, 0), err
	})
}

func (m bandwidthModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	u, err := m.exponent(ctx, rate, x)
	return math.Exp(-u), err
}

func (m bandwidthModel) rateFor(ctx context.Context, x, overflow float64) (float64, error) {
	if x == 0 {
		return m.peak, nil
	}
	rate, _, err := m.bandwidth(ctx, min(-math.Log(overflow)/x, hugest))
	return rate, err
}

func (m bandwidthModel) review(ctx context.Context, l Link) error {
	u, err := m.exponent(ctx, l.Usable(), l.Buffer)
	if err != nil || math.IsInf(u, 1) {
		return err
	}
	if u < 0.5 {
		job.Warn(ctx, "buffer is %.6g, too small for effective bandwidths, which describe large buffers; the overflow is likely overstated", l.Buffer)
		return nil
	}
	_, limited, err := m.bandwidth(ctx, min(u/l.Buffer, hugest))
	if limited {
		job.Warn(ctx, "the measured effective bandwidth rests on the busiest or the longest stretch of the series, so longer data may need more")
	}
	return err
}
