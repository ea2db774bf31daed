package link

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/workload"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// The time for Markovian arrivals grows with the fourth power of their states, so
// more than quickPacketStates are solved only if the method is named.
const (
	maxPacketStates   = 128
	quickPacketStates = 32
)

// workloadMethod is the exact work at a random instant in the M/G/1, MAP/G/1, G/M/1 or
// N×D/D/1 queue, and in an on-off source's queue that reduces to the first.
func workloadMethod() method {
	return method{
		name: "workload",
		takes: "Poisson and Markovian arrivals of up to 128 states, renewal arrivals with exponential sizes, " +
			"like periodic streams, and one on-off source with exponential off periods",
		assumes: "packets that arrive whole, with independent sizes, or independent periods; exact",
		bind: func(ctx context.Context, s traffic.Source, q question) model {
			m := newWorkload(ctx, s)
			_, poisson := traffic.AsPackets(s, 1)
			if m == nil || !poisson || q.measure != lossMeasure {
				return m
			}
			overloaded, ok := newSimulated(ctx, s, q, true).(*simulated)
			if !ok {
				return m
			}
			return poissonLoss{m, overloaded}
		},
		yields: func(_ context.Context, s traffic.Source, _ question) bool {
			_, quick := traffic.AsPackets(s, quickPacketStates)
			_, markovian := traffic.AsPackets(s, maxPacketStates)
			return markovian && !quick && !renewalOfExponentials(s)
		},
	}
}

func newWorkload(ctx context.Context, s traffic.Source) model {
	if renewalOfExponentials(s) {
		light := newBandwidthModel(ctx, s)
		if light != nil {
			return exponentialWork{light}
		}
	}
	markovian := newPacketModel(ctx, s)
	if markovian != nil {
		return markovian
	}
	periodic := newPeriodicWork(s)
	if periodic != nil {
		return periodic
	}
	return newOnOffWork(ctx, s)
}

// newPacketModel returns nil unless s is Markovian arrivals that can be solved.
func newPacketModel(ctx context.Context, s traffic.Source) *packetModel {
	p, ok := traffic.AsPackets(s, maxPacketStates)
	for _, class := range p.Classes {
		ok = ok && workload.Solvable(class.Marks)
	}
	if !ok {
		return nil
	}
	return &packetModel{packets: p, light: newBandwidthModel(ctx, s)}
}

func renewalOfExponentials(s traffic.Source) bool {
	base, marks := traffic.Unmarked(s)
	_, renewal := traffic.AsRenewal(base)
	if !renewal || marks.Batch != nil || marks.Size == nil {
		return false
	}
	_, ok := dist.ExponentialRate(marks.Size)
	return ok
}

// exponentialWork is G/M/1, whose backlog is exponential while the link is busy:
// P(Q > x) = ρ exp(-θx), with the θ of the effective bandwidth.
type exponentialWork struct{ bandwidth *bandwidthModel }

func (m exponentialWork) tail(ctx context.Context, rate, x float64) (float64, error) {
	p, err := m.bandwidth.tail(ctx, rate, x)
	return m.bandwidth.source.Mean() / rate * p, err
}

func (exponentialWork) review(context.Context, answer) error { return nil }

// packetModel keeps the queue at the latest rate, which serves every buffer.
type packetModel struct {
	packets  traffic.Packets
	light    *bandwidthModel // nil for heavy-tailed sizes
	arrivals *workload.Arrivals
	rate     float64
	queue    *workload.Queue
}

func (m *packetModel) solve(ctx context.Context, rate float64) (err error) {
	if m.arrivals == nil {
		if m.arrivals, err = workload.Prepare(ctx, m.packets); err != nil {
			return err
		}
	}
	if m.queue == nil || rate != m.rate {
		m.rate = rate
		m.queue, err = workload.New(ctx, m.arrivals, rate)
	}
	return err
}

func (m *packetModel) tailWithDoubt(ctx context.Context, rate, x float64) (p, doubt float64, err error) {
	decay := 0.0
	if m.light != nil && x > 0 {
		u, err := m.light.exponent(ctx, rate, x)
		if err != nil || u > 740 {
			return 0, 0, err
		}
		decay = u / x
	}
	if err := m.solve(ctx, rate); err != nil {
		return 0, 0, err
	}
	return m.queue.Tail(ctx, x, decay)
}

func (m *packetModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	p, _, err := m.tailWithDoubt(ctx, rate, x)
	return p, err
}

func (m *packetModel) moments(ctx context.Context, rate float64) (Backlog, error) {
	if err := m.solve(ctx, rate); err != nil {
		return Backlog{}, err
	}
	raw, sound := m.queue.Moments()
	if sound {
		return centered(1, raw), nil
	}
	return solver{method: workloadMethod(), model: m}.integrateTail(ctx, rate)
}

func (m *packetModel) review(ctx context.Context, l answer) error {
	p, doubt, err := m.tailWithDoubt(ctx, l.Usable(), l.Buffer)
	switch {
	case err != nil || p < 1/searchLimit || l.Buffer == searchLimit:
	case doubt >= 1 && m.light == nil:
		job.Warn(ctx, "the overflow is too small to compute exactly, so this is the chance that a single large packet causes it, "+
			"which errs low")
	case doubt >= 1:
		job.Warn(ctx, "the overflow is too small to compute exactly, so %.3g is only an upper bound", p)
	case doubt > 1e-3:
		job.Warn(ctx, "the overflow comes from a numerical inversion, and its relative error may be %.1g", doubt)
	}
	return err
}
