package traffic

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Sampler implements [Source]. A path costs O(bursts + slots) however long the
// bursts are, and its memory is bounded by the number in progress.
func (b Bursts) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	if err := checkEffort(n, dt, b.arrivalRate); err != nil {
		return nil, err
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		p, err := b.emptyPath(ctx, n, dt, r)
		if err != nil {
			return nil, err
		}
		return p, b.inProgress(ctx, r, p.begin)
	}), nil
}

// PathFrom begins a path of n slots that is conditioned on its start: remaining
// holds the time left to each burst in progress, and may hold +Inf. In the
// stationary state their number is Poisson with mean ArrivalRate × E[Duration],
// and each is a residual life of Duration.
func (b Bursts) PathFrom(ctx context.Context, remaining []float64, n int, dt float64, r *rng.Stream) (Path, error) {
	if err := check.First(checkEffort(n, dt, b.arrivalRate), checkRemaining(remaining)); err != nil {
		return nil, err
	}
	p, err := b.emptyPath(ctx, n, dt, r)
	if err != nil {
		return nil, err
	}
	p.begin(remaining)
	return p, nil
}

func checkRemaining(remaining []float64) error {
	return check.Each("remaining", remaining, func(name string, v float64) error { return check.That(v >= 0, name, v, "not be negative") })
}

// inProgress draws the stationary start, and hands it to use in blocks.
func (b Bursts) inProgress(ctx context.Context, r *rng.Stream, use func(remaining []float64)) error {
	load := b.arrivalRate * b.duration.mean
	if load > maxEventsPerSlot {
		return fmt.Errorf("%.3g bursts are in progress at once; at most %g can be generated", load, maxEventsPerSlot)
	}
	count, countErr := dist.NewPoisson(load)
	residual, err := b.duration.residual()
	if err := check.First(countErr, err); err != nil {
		return err
	}
	left := int(count.Rand(r))
	for buffer := make([]float64, min(left, block)); left > 0 && ctx.Err() == nil; left -= block {
		part := buffer[:min(left, block)]
		residual.Fill(r, part)
		use(part)
	}
	return ctx.Err()
}

// burstPath records only where bursts start and end; a running count fills in
// the slots between. Time is in slots from the start of a window of slots.
type burstPath struct {
	ctx      context.Context
	r        *rng.Stream
	duration dist.Dist
	perSlot  float64 // 1/dt
	gap      float64 // the mean time between bursts
	unit     float64 // the work of a burst that covers a slot
	horizon  float64 // the end of the path

	window []slotEdges
	later  []float64 // the ends beyond the window
	slot   int
	active float64 // bursts in progress at the start of slot

	next          float64 // the start of burst i
	i             int
	gaps, lengths [block]float64
}

// slotEdges counts the bursts that end in a slot, and the part of it they miss.
type slotEdges struct{ ends, missed float64 }

func (b Bursts) emptyPath(ctx context.Context, n int, dt float64, r *rng.Stream) (*burstPath, error) {
	// Each new window scans the bursts in progress, so it grows with their number.
	load := b.arrivalRate * b.duration.mean
	size, room := min(float64(n), max(2048, load)), 0.0
	if size < float64(n) {
		room = 2 * load
	}
	if err := job.Reserve(ctx, 2*size+room); err != nil {
		return nil, err
	}
	p := &burstPath{
		ctx: ctx, r: r, duration: b.duration.law, window: make([]slotEdges, int(size)),
		perSlot: 1 / dt, gap: 1 / (b.arrivalRate * dt), unit: b.burstRate * dt, horizon: float64(n),
	}
	p.draw()
	p.next = p.gaps[0] * p.gap
	return p, nil
}

func (p *burstPath) draw() {
	p.r.FillExp(p.gaps[:])
	p.duration.Fill(p.r, p.lengths[:])
}

func (p *burstPath) begin(remaining []float64) {
	p.active += float64(len(remaining))
	for _, t := range remaining {
		p.end(t * p.perSlot)
	}
}

func (p *burstPath) end(at float64) {
	if at < float64(len(p.window)) {
		k := int(at)
		p.window[k].ends++
		p.window[k].missed += float64(k+1) - at
	} else if at < p.horizon {
		p.later = append(p.later, at)
	}
}

func (p *burstPath) nextWindow() {
	size := float64(len(p.window))
	clear(p.window)
	p.slot, p.next, p.horizon = 0, p.next-size, p.horizon-size
	waiting := p.later
	p.later = p.later[:0]
	for _, at := range waiting {
		p.end(at - size)
	}
}

func (p *burstPath) Fill(work []float64) {
	for k := range work {
		if p.slot == len(p.window) {
			p.nextWindow()
		}
		next, i, edge := p.next, p.i, float64(p.slot+1)
		covered, started := p.active, 0.0
		for next < edge {
			covered += edge - next
			started++
			p.end(next + p.lengths[i]*p.perSlot)
			if i++; i == block {
				if p.ctx.Err() != nil {
					return
				}
				p.draw()
				i = 0
			}
			next += p.gaps[i] * p.gap
		}
		edges := p.window[p.slot]
		work[k] = max(0, covered-edges.missed) * p.unit
		p.next, p.i, p.slot, p.active = next, i, p.slot+1, p.active+started-edges.ends
	}
}
