package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// bandwidthModel is the effective bandwidth of a sum of classes.
type bandwidthModel struct {
	source  traffic.Source
	classes []traffic.Part
	peak    float64
	// theta is the latest decay rate found, at rate, by a search up to limit.
	rate, theta, limit float64
}

// bandwidth sums the classes. Each has an effective bandwidth at small θ, so
// where one fails it has diverged, or outgrown a float on its way to the peak.
func (m *bandwidthModel) bandwidth(ctx context.Context, theta float64) (sum float64, limited bool, err error) {
	for _, class := range m.classes {
		var rate float64
		data, ok := asMeasured(class.Source)
		if ok {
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

// exponent returns θx. The search for θ stops where exp(-θx) underflows, and its
// result serves every buffer that needs no more.
func (m *bandwidthModel) exponent(ctx context.Context, rate, x float64) (float64, error) {
	if rate >= m.peak {
		return math.Inf(1), nil
	}
	if x == 0 {
		return 0, nil
	}
	limit := min(750/x, searchLimit)
	if rate == m.rate && (m.theta < m.limit || limit <= m.limit) {
		return m.theta * x, nil
	}
	// The search wants a falling function: the capacity's share of the bandwidth.
	theta, err := search.Least(ctx, 1, limit/75, 1/searchLimit, func(theta float64) (float64, error) {
		if theta > limit {
			return 0, nil
		}
		needed, _, err := m.bandwidth(ctx, theta)
		return rate / max(needed, 0), err
	})
	m.rate, m.theta, m.limit = rate, theta, limit
	return theta * x, err
}

func (m *bandwidthModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	u, err := m.exponent(ctx, rate, x)
	return math.Exp(-u), err
}

func (m *bandwidthModel) rateFor(ctx context.Context, g goal) (float64, error) {
	if g.time > 0 {
		return 0, errSearch
	}
	if g.work == 0 {
		return m.peak, nil
	}
	rate, _, err := m.bandwidth(ctx, min(-math.Log(g.share)/g.work, searchLimit))
	return rate, err
}

func (m *bandwidthModel) review(ctx context.Context, l answer) error {
	if l.Usable() >= m.peak {
		return nil
	}
	if cyclicity(ctx, m.source) > cyclic {
		job.Warn(ctx, "the traffic swings in cycles, which an effective bandwidth averages out; the overflow may be far higher, "+
			"so simulate the link")
	}
	_, exact := traffic.AsPackets(m.source, maxPacketStates)
	if exact && workloadMethod().yields(ctx, m.source, question{}) {
		job.Warn(ctx, "an effective bandwidth overstates the overflow of many sources; method \"workload\" is exact, "+
			"but takes seconds or minutes for this many states")
	}
	load := m.source.Mean() / l.Usable()
	if load < 0.1 {
		job.Warn(ctx, "at a load of %.3g the buffer is mostly empty, which an effective bandwidth ignores; it asks for too much capacity",
			load)
	}
	u, err := m.exponent(ctx, l.Usable(), l.Buffer)
	if err != nil {
		return err
	}
	if u < 0.5 {
		job.Warn(ctx, "buffer is %.6g, too small for effective bandwidths, which describe large buffers; the overflow is likely overstated",
			l.Buffer)
		return nil
	}
	_, limited, err := m.bandwidth(ctx, min(u/l.Buffer, searchLimit))
	if limited {
		job.Warn(ctx, "the measured effective bandwidth rests on the busiest or the longest stretch of the series, "+
			"so longer data may need more")
	}
	return err
}
