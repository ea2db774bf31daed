package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// onOffWork is one on-off source with exponential off periods. With the on periods cut
// out, its backlog is the work in an M/G/1 queue whose customers bring what an on period
// adds. During one, the part of it that has passed comes on top (Kella and Whitt, 1992).
type onOffWork struct {
	// periods is that queue in units of on time.
	periods       *packetModel
	peak, on, off float64
}

func newOnOffWork(ctx context.Context, s traffic.Source) model {
	o, n, ok := asOnOff(s)
	if !ok || n > 1 {
		return nil
	}
	rate, exponential := dist.ExponentialRate(o.Off())
	if !exponential {
		return nil
	}
	starts, err := traffic.NewPoisson(rate)
	if err != nil {
		return nil
	}
	periods, err := traffic.NewCompound(starts, nil, o.On())
	if err != nil {
		return nil
	}
	queue := newPacketModel(ctx, periods)
	if queue == nil {
		return nil
	}
	return onOffWork{queue, o.Peak(), o.On().Mean(), o.Off().Mean()}
}

// reduce returns the rate at which the backlog grows while the source is on, the M/G/1
// queue's rate, and the factor from that queue's overflow to the link's.
func (m onOffWork) reduce(rate float64) (growth, speed, factor float64) {
	growth = m.peak - rate
	speed = max(rate/growth, math.Nextafter(m.on/m.off, math.Inf(1)))
	return growth, speed, m.off / (m.on + m.off) * (1 + speed)
}

func (m onOffWork) tail(ctx context.Context, rate, x float64) (float64, error) {
	if rate >= m.peak {
		return 0, nil
	}
	growth, speed, factor := m.reduce(rate)
	p, err := m.periods.tail(ctx, speed, min(x/growth, searchLimit))
	return min(1, factor*p), err
}

func (m onOffWork) moments(ctx context.Context, rate float64) (Backlog, error) {
	if rate >= m.peak {
		return Backlog{}, nil
	}
	growth, speed, factor := m.reduce(rate)
	b, err := m.periods.moments(ctx, speed)
	second := b.Variance + b.Mean*b.Mean
	third := b.ThirdCentral + b.Mean*(3*b.Variance+b.Mean*b.Mean)
	return centered(growth, [3]float64{factor * b.Mean, factor * second, factor * third}), err
}

func (m onOffWork) review(ctx context.Context, a answer) error {
	if a.Usable() >= m.peak {
		return nil
	}
	growth, speed, _ := m.reduce(a.Usable())
	a.Link = Link{Capacity: speed, Buffer: min(a.Buffer/growth, searchLimit)}
	return m.periods.review(ctx, a)
}

// periodicWork is N×D/D/1: like streams of fixed packets at fixed gaps, in random phases.
type periodicWork struct{ streams, gap, size float64 }

// maxPeriodic bounds the streams, since the time is proportional to them.
const maxPeriodic = 1e5

func newPeriodicWork(s traffic.Source) model {
	parts, err := traffic.Units(s)
	if err != nil {
		return nil
	}
	base, marks := traffic.Unmarked(parts[0].Source)
	gap, renewal := traffic.AsRenewal(base)
	fixed := func(d dist.Dist) bool { return d == nil || d.Variance() == 0 }
	if len(parts) > 1 || parts[0].Count > maxPeriodic || !renewal || !fixed(gap) || !fixed(marks.Batch) || !fixed(marks.Size) {
		return nil
	}
	return periodicWork{float64(parts[0].Count), gap.Mean(), parts[0].Source.Mean() * gap.Mean()}
}

// tail is the sum of Roberts and Virtamo (1991), over the number n of packets that came
// since the link was last empty. It counts work in packets, and time in their services.
func (m periodicWork) tail(_ context.Context, rate, x float64) (float64, error) {
	period := rate * m.gap / m.size
	x /= m.size
	sum := 0.0
	for n := math.Floor(x) + 1; n <= m.streams && x < m.streams; n++ {
		chance := math.Exp(numeric.LogBinomial(n, m.streams, min(1, (n-x)/period)))
		sum += chance * (period - m.streams + x) / max(period-n+x, 1/searchLimit)
	}
	return min(sum, 1), nil
}

func (periodicWork) review(context.Context, answer) error { return nil }

// poissonLoss is M/G/1 with a finite buffer, whose backlog has the law of an unlimited
// one below that level (Takács, 1967). Near a load of 1 and above, it is simulated.
type poissonLoss struct {
	model
	overloaded *simulated
}

func (m poissonLoss) exact(rate float64) bool { return m.overloaded.source.Mean() < 0.999*rate }

func (m poissonLoss) loss(ctx context.Context, rate, x float64) (float64, error) {
	if !m.exact(rate) {
		return m.overloaded.loss(ctx, rate, x)
	}
	p, err := m.tail(ctx, rate, x)
	load := m.overloaded.source.Mean() / rate
	return min(1, (1-load)*p/(load*(1-p))), err
}

func (m poissonLoss) review(ctx context.Context, a answer) error {
	if !m.exact(a.Usable()) {
		return m.overloaded.review(ctx, a)
	}
	return m.model.review(ctx, a)
}
