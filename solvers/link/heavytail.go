package link

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// heavyTailMethod is the large-buffer asymptote for an on-off source whose on
// periods have a power tail (Jelenković and Lazar, 1999). With peak r, mean m and usable
// capacity C, one long period fills the buffer in u = x/(r-C), and
//
//	P(Q > x) ~ (r-m)/(C-m) · E[(on-u)⁺]/(E[on] + E[off]).
//
// The last factor is the chance q(u) that the source has been on for at least u.
// Of n sources, some k must be on for long while the rest keep to their mean, so
// the factor becomes a binomial tail, and the likeliest k counts. That is the
// asymptote if k is 1, and of its order otherwise. It misses the joint swings of
// many short periods, so the quasi-stationary estimate counts where that is higher.
func heavyTailMethod() method {
	return method{
		name:    "heavy_tail",
		takes:   "identical on-off sources whose on periods have a power tail",
		assumes: "a buffer that only a rare, long on period fills; on a fading channel, fades far shorter than that period",
		fading:  true,
		bind: func(ctx context.Context, s traffic.Source, _ question) model {
			o, n, ok := asOnOff(s)
			if !ok || math.IsInf(dist.TailIndex(o.On()), 1) {
				return nil
			}
			return heavyModel{newBurstModel(ctx, s), o, s.Mean(), float64(n), o.On().Mean() + o.Off().Mean()}
		},
		// The formula was published for one source of infinite variance on a fading channel.
		yields: func(_ context.Context, s traffic.Source, q question) bool {
			o, n, ok := asOnOff(s)
			return !ok || n > 1 || q.fades == 0 || dist.TailIndex(o.On()) > 2
		},
	}
}

type heavyModel struct {
	crowd          *burstModel
	one            traffic.OnOff
	mean, n, cycle float64
}

// lasting is q(u). Below the least on period it continues the power law, as the
// published formula for Pareto periods does.
func (m heavyModel) lasting(u float64) float64 {
	on := m.crowd.duration
	least, _ := on.Support()
	if u < least {
		return dist.Excess(on, least) * math.Pow(least/u, dist.TailIndex(on)-1) / m.cycle
	}
	return dist.Excess(on, min(u, math.MaxFloat64)) / m.cycle
}

// lift is what one source adds to its mean while it is on.
func (m heavyModel) lift() float64 { return m.one.Peak() - m.mean/m.n }

// fewest is the least number of sources that overload the link by staying on.
func (m heavyModel) fewest(rate float64) float64 { return math.Floor((rate-m.mean)/m.lift()) + 1 }

func (m heavyModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	if rate >= m.n*m.one.Peak() {
		return 0, nil
	}
	spare := rate - m.mean
	if m.n == 1 {
		return m.lift() / spare * m.lasting(x/(m.one.Peak()-rate)), nil
	}
	p, err := m.crowd.tail(ctx, rate, x)
	fewest := min(m.fewest(rate), m.n)
	for extra := 0.0; fewest+extra <= m.n; extra = math.Floor(extra*1.1) + 1 {
		k := fewest + extra
		overload := k*m.lift() - spare
		if overload > 0 {
			q := min(m.lasting(x/overload), m.one.On().Mean()/m.cycle)
			p = max(p, k*m.lift()/spare*math.Exp(longBursts{m.n * q, m.n}.logAtLeast(k)))
		}
	}
	return p, err
}

func (m heavyModel) review(ctx context.Context, l answer) error {
	rate, peak := l.Usable(), m.n*m.one.Peak()
	switch {
	case rate >= peak && l.Working() < 1:
		return fmt.Errorf("the heavy-tail formula does not apply: the peak rate, %.6g, does not exceed the usable capacity, %.6g, "+
			"so only fades fill the buffer; give the frame", peak, rate)
	case rate >= peak:
		job.Warn(ctx, "the heavy-tail formula does not apply: the peak rate, %.6g, does not exceed the capacity, so nothing ever waits",
			peak)
	case l.Working() < 1 && rate > 0.75*peak:
		job.Warn(ctx, "the usable capacity is near the peak rate, where the fades themselves may fill the buffer, "+
			"so the formula may be far too optimistic; give the frame for the real answer")
	case m.fewest(rate) > 1:
		job.Warn(ctx, "no single source overloads the link, so this is a rough estimate: "+
			"the larger of the quasi-stationary one and the chance of several long on periods at once")
	case l.Buffer/(m.mean+m.lift()-rate) < m.one.On().Quantile(0.5):
		job.Warn(ctx, "buffer is %.6g, which most on periods fill; the heavy-tail formula holds for large buffers only", l.Buffer)
	}
	return nil
}
