package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/rng"
)

func (m Modulated) start(r *rng.Stream) *walk {
	first := newChoice(m.chain.pi)
	return m.chain.walkFrom(first.draw(r), r)
}

// Sampler implements [Source].
func (m Modulated) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(m.dt, n, dt, func(_ context.Context, r *rng.Stream) Path { return m.start(r) })
}

// modulatedCounts is a Modulated source whose work counts arrivals.
type modulatedCounts struct{ Modulated }

func (m Modulated) asPointProcess() (PointProcess, bool) {
	ok := m.mean > 0
	m.chain.each(func(i, j int, _ float64) { ok = ok && wholeValued(m.chain.law(i, j)) })
	return modulatedCounts{m}, ok
}

func (m modulatedCounts) Rate() float64 { return m.Mean() }

func (m modulatedCounts) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	counts, first := m.start(r), 0.0
	return newBatches(ctx, func(gaps, members []float64) {
		fill(gaps, m.dt)
		gaps[0], first = first, m.dt
		counts.Fill(members)
	}), nil
}
