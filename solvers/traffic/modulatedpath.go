package traffic

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
)

func (m Modulated) start(r *rng.Stream) *walk {
	first := newChoice(m.chain.pi)
	return m.chain.walkFrom(first.draw(r), r)
}

// Sampler implements [Source].
func (m Modulated) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	if err := checkGrid(n, dt); err != nil {
		return nil, err
	}
	width, err := slotsPer(m.dt, dt)
	if err != nil {
		return nil, err
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		if width == 1 {
			return m.start(r), nil
		}
		return &coarsePath{ctx: ctx, fine: m.start(r), width: width, used: block}, nil
	}), nil
}

// coarsePath adds up the slots of a finer path, width at a time.
type coarsePath struct {
	ctx         context.Context
	fine        Path
	width, used int
	slots       [block]float64
}

func (p *coarsePath) Fill(work []float64) {
	for k := range work {
		work[k] = 0
		for left := p.width; left > 0; {
			if p.used == block {
				if p.ctx.Err() != nil {
					return
				}
				p.fine.Fill(p.slots[:])
				p.used = 0
			}
			n := min(left, block-p.used)
			work[k] += floats.Sum(p.slots[p.used:][:n])
			p.used, left = p.used+n, left-n
		}
	}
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
