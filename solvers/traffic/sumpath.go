package traffic

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// startAll calls start for each copy of each part, with a stream of its own.
func startAll[T any](ctx context.Context, parts []Part, r *rng.Stream, start func(part int, r *rng.Stream) (T, error)) ([]T, error) {
	count := 0.0
	for _, p := range parts {
		count += float64(p.Count)
	}
	if err := job.Reserve(ctx, count*3*block); err != nil {
		return nil, err
	}
	all, root := make([]T, 0, int(count)), rng.New(r.Uint64())
	for i, p := range parts {
		for range p.Count {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			one, err := start(i, root.Split(uint64(len(all))))
			if err != nil {
				return nil, err
			}
			all = append(all, one)
		}
	}
	return all, nil
}

func (s sum) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	samplers := make([]Sampler, len(s.parts))
	for i, p := range s.parts {
		var err error
		if samplers[i], err = p.Source.Sampler(ctx, n, dt); err != nil {
			return nil, err
		}
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		paths, err := startAll(ctx, s.parts, r, func(i int, r *rng.Stream) (Path, error) { return samplers[i].Start(ctx, r) })
		return &summedPath{ctx, paths, make([]float64, min(n, 4*block))}, err
	}), nil
}

type summedPath struct {
	ctx     context.Context
	paths   []Path
	scratch []float64
}

func (p *summedPath) Fill(work []float64) {
	clear(work)
	for len(work) > 0 {
		one := p.scratch[:min(len(work), len(p.scratch))]
		for _, path := range p.paths {
			if p.ctx.Err() != nil {
				return
			}
			path.Fill(one)
			floats.Add(work[:len(one)], one)
		}
		work = work[len(one):]
	}
}

// lane reads one of the merged streams: gaps and sizes, or durations and rates.
type lane struct {
	next          func(times, values []float64)
	i             int
	times, values [block / 4]float64
}

func newLane(next func(times, values []float64)) *lane {
	l := &lane{next: next}
	next(l.times[:], l.values[:])
	return l
}

// merged runs several streams against one clock.
type merged struct {
	lanes []*lane
	due   calendar
	now   float64
	steps int
}

func newMerged(lanes []*lane) merged {
	m := merged{lanes: lanes}
	for i, l := range lanes {
		m.due.push(entry{l.times[0], i})
	}
	return m
}

// step moves to the next event. It returns the time that took, and the value of
// the event's lane before and after it.
func (m *merged) step() (elapsed, before, after float64) {
	e := m.due[0]
	l := m.lanes[e.tag]
	elapsed, before = e.time-m.now, l.values[l.i]
	if l.i++; l.i == len(l.times) {
		l.next(l.times[:], l.values[:])
		l.i = 0
	}
	m.now = m.due.rebase(e.time, &m.steps)
	m.due.replace(entry{m.now + l.times[l.i], e.tag})
	return elapsed, before, l.values[l.i]
}

func (s pointSum) Rate() float64 {
	rate := 0.0
	for _, p := range s.parts {
		points, _ := AsPointProcess(p.Source)
		rate += float64(p.Count) * points.Rate()
	}
	return rate
}

func (s pointSum) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	lanes, err := startAll(ctx, s.parts, r, func(i int, r *rng.Stream) (*lane, error) {
		points, _ := AsPointProcess(s.parts[i].Source)
		stream, err := points.Arrivals(ctx, r)
		if err != nil {
			return nil, err
		}
		return newLane(stream.Next), nil
	})
	return &mergedArrivals{newMerged(lanes)}, err
}

type mergedArrivals struct{ merged }

func (m *mergedArrivals) Next(gaps, sizes []float64) {
	for i := range gaps {
		gaps[i], sizes[i], _ = m.step()
	}
}

func (s fluidSum) Segments(ctx context.Context, r *rng.Stream) (Segments, error) {
	lanes, err := startAll(ctx, s.parts, r, func(i int, r *rng.Stream) (*lane, error) {
		fluid, _ := AsFluid(s.parts[i].Source)
		stream, err := fluid.Segments(ctx, r)
		if err != nil {
			return nil, err
		}
		return newLane(stream.Next), nil
	})
	return &mergedSegments{merged: newMerged(lanes)}, err
}

type mergedSegments struct {
	merged
	rate float64
}

func (m *mergedSegments) Next(durations, rates []float64) {
	for i := range durations {
		if m.steps == 0 {
			// A fresh sum keeps the rounding of the updates from building up.
			m.rate = 0
			for _, l := range m.lanes {
				m.rate += l.values[l.i]
			}
		}
		elapsed, before, after := m.step()
		durations[i], rates[i] = elapsed, m.rate
		m.rate = max(0, m.rate-before) + after
	}
}
