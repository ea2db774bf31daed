package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// quasiStationaryMethod splits a burst process at a time scale τ, as in Chen's
// thesis on long-range dependent queues. The bursts that last all of τ are a Poisson number that takes capacity
// away; the others are Gaussian traffic for what is left. The overflow is the
// largest over τ.
//
// The on periods of identical on-off sources split alike, with a binomial number.
func quasiStationaryMethod() method {
	return method{
		name:    "quasi_stationary",
		takes:   "Poisson bursts of one rate and one duration law, and identical on-off sources",
		assumes: "enough bursts at a time for the short ones to be Gaussian; the long ones are counted exactly",
		bind: func(ctx context.Context, s traffic.Source, _ question) model {
			m := newBurstModel(ctx, s)
			if m != nil {
				return m
			}
			return nil
		},
		yields: never,
	}
}

func lightTailed(ctx context.Context, d dist.Dist) bool {
	v, err := dist.LogMGFContext(ctx, d, 1e-6/d.Mean())
	return err == nil && !math.IsInf(v, 1)
}

// burstModel counts rates in bursts, so its work has the unit of time.
type burstModel struct {
	curve
	duration                  dist.Dist
	mean, arrivals, burstRate float64
	// sources is +Inf for Poisson bursts.
	sources float64
	// grid holds the time scales met so far, which every τ shares.
	grid map[int]timeScale
	err  error
}

// newBurstModel returns nil unless s is made of like bursts.
func newBurstModel(ctx context.Context, s traffic.Source) *burstModel {
	m := &burstModel{curve: newCurve(ctx, s), mean: s.Mean(), grid: map[int]timeScale{}}
	b, _, bursts := traffic.AsBursts(s)
	o, n, onOff := asOnOff(s)
	switch {
	case bursts:
		m.duration, m.burstRate, m.sources = b.Duration(), b.BurstRate(), math.Inf(1)
	case onOff:
		m.duration, m.burstRate, m.sources = o.On(), o.Peak(), float64(n)
	default:
		return nil
	}
	m.duration = dist.WithContext(ctx, m.duration)
	m.arrivals = s.Mean() / m.burstRate / m.duration.Mean()
	return m
}

// timeScale is a time t and the variance of the mean number of bursts over it.
type timeScale struct{ t, variance float64 }

// The grid of times has gridSteps points an octave around the mean duration.
// Below gridFloor, the variance of the short bursts would be lost in rounding.
const (
	gridSteps = 8
	gridFloor = -16 * gridSteps
	gridTop   = 400 * gridSteps
)

func (m *burstModel) active() float64 { return m.arrivals * m.duration.Mean() }

func (m *burstModel) timeAt(position float64) float64 {
	return m.duration.Mean() * math.Exp2(position/gridSteps)
}

func (m *burstModel) positionOf(t float64) float64 {
	return max(gridFloor, min(gridTop, math.Floor(math.Log2(t/m.duration.Mean()))*gridSteps))
}

func (m *burstModel) scaleAt(t float64) timeScale {
	v, err := m.variance(t)
	m.err = check.First(m.err, err)
	return timeScale{t, v / (m.burstRate * t) / (m.burstRate * t)}
}

func (m *burstModel) gridScale(i int) timeScale {
	s, ok := m.grid[i]
	if !ok {
		s = m.scaleAt(m.timeAt(float64(i)))
		m.grid[i] = s
	}
	return s
}

// tail scans τ by octaves and refines the best. The scan reaches from the time
// in which a huge surge fills the buffer to far beyond that of a slight one.
func (m *burstModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	if rate >= m.sources*m.burstRate {
		return 0, nil
	}
	spare, x := (rate-m.mean)/m.burstRate, x/m.burstRate
	from := m.positionOf(x / (2*spare + 200 + 4*math.Sqrt(m.active())))
	to := m.positionOf(max(512*x/spare, 4*m.duration.Mean()))
	best, bestAt := math.Inf(-1), from
	try := func(position float64) float64 {
		m.err = check.First(m.err, ctx.Err())
		if m.err != nil {
			return math.NaN()
		}
		logP := m.split(position, spare, x).logOverflow(best)
		if logP > best {
			best, bestAt = logP, position
		}
		return -logP
	}
	for position := from; position <= to && m.err == nil; position += gridSteps {
		try(position)
	}
	if m.err != nil || best < -800 {
		return 0, m.err
	}
	_, _, err := numeric.MinimizeWithin(try, max(gridFloor, bestAt-gridSteps), bestAt+gridSteps, 1e-2)
	return min(1, math.Exp(best)), check.First(m.err, err)
}

func (m *burstModel) review(ctx context.Context, l answer) error {
	switch {
	case m.active() < 5:
		job.Warn(ctx, "only %.3g bursts are active on average, too few for the short ones to be Gaussian; "+
			"the quasi-stationary estimate is rough", m.active())
	case l.Usable() > 1.2*m.mean && lightTailed(ctx, m.duration):
		job.Warn(ctx, "with light-tailed bursts at a load of %.3g, overflow comes from the short bursts, "+
			"whose Gaussian approximation understates it; method \"effective_bandwidth\" errs on the safe side", m.mean/l.Usable())
	}
	return nil
}
