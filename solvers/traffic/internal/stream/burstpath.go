package stream

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Bursts describes bursts that start as a Poisson process, and each flow at one rate.
type Bursts struct {
	ArrivalRate, BurstRate float64
	Duration               dist.Dist
}

// Load is the mean number of bursts in progress.
func (b Bursts) Load() float64 { return b.ArrivalRate * b.Duration.Mean() }

// BurstPath records only where bursts start and end; a running count fills in
// the slots between. Time is in slots from the start of a window of slots.
type BurstPath struct {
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
	gaps, lengths [Block]float64
}

// slotEdges counts the bursts that end in a slot, and the part of it they miss.
type slotEdges struct{ ends, missed float64 }

// Path returns a path of n slots of length dt, with no burst in progress at its start.
func (b Bursts) Path(ctx context.Context, n int, dt float64, r *rng.Stream) (*BurstPath, error) {
	// Each new window scans the bursts in progress, so it grows with their number.
	slots := min(float64(n), max(2048, b.Load()))
	memory := 2 * slots
	if slots < float64(n) {
		memory += 2 * b.Load()
	}
	if err := job.Reserve(ctx, memory); err != nil {
		return nil, err
	}
	p := &BurstPath{
		ctx:      ctx,
		r:        r,
		duration: dist.WithContext(ctx, b.Duration),
		perSlot:  1 / dt,
		gap:      1 / (b.ArrivalRate * dt),
		unit:     b.BurstRate * dt,
		horizon:  float64(n),
		window:   make([]slotEdges, int(slots)),
	}
	p.draw()
	p.next = p.gaps[0] * p.gap
	return p, nil
}

func (p *BurstPath) draw() {
	p.r.FillExp(p.gaps[:])
	p.duration.Fill(p.r, p.lengths[:])
}

// Begin adds bursts that are in progress at the start, with the time left to each.
func (p *BurstPath) Begin(remaining []float64) {
	p.active += float64(len(remaining))
	for _, t := range remaining {
		p.end(t * p.perSlot)
	}
}

// end notes that a burst ends at the given time.
func (p *BurstPath) end(at float64) {
	if at < float64(len(p.window)) {
		k := int(at)
		p.window[k].ends++
		p.window[k].missed += float64(k+1) - at
	} else if at < p.horizon {
		p.later = append(p.later, at)
	}
}

func (p *BurstPath) nextWindow() {
	size := float64(len(p.window))
	clear(p.window)
	p.slot = 0
	p.next -= size
	p.horizon -= size
	waiting := p.later
	p.later = p.later[:0]
	for _, at := range waiting {
		p.end(at - size)
	}
}

// Fill implements [Path].
func (p *BurstPath) Fill(work []float64) {
	for k := range work {
		if p.slot == len(p.window) {
			p.nextWindow()
		}
		next, i := p.next, p.i
		edge := float64(p.slot + 1)
		covered, started := p.active, 0.0
		for next < edge {
			covered += edge - next
			started++
			p.end(next + p.lengths[i]*p.perSlot)
			i++
			if i == Block {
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
		p.next, p.i = next, i
		p.active += started - edges.ends
		p.slot++
	}
}
