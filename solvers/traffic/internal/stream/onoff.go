package stream

import (
	"github.com/tscript/tscript/solvers/internal/heap"
	"github.com/tscript/tscript/solvers/rng"
)

// BirthDeath is a crowd of on-off sources with exponential periods, of which only
// the number that are on need be followed.
type BirthDeath struct {
	Peak, Sources float64
	// Up and Down are the rates at which one source turns on and off.
	Up, Down float64
	Active   float64
	Random   *rng.Stream
}

// Next implements [Events].
func (p *BirthDeath) Next(durations, rates []float64) {
	for i := range durations {
		up := (p.Sources - p.Active) * p.Up
		total := up + p.Active*p.Down
		durations[i] = p.Random.Exp() / total
		rates[i] = p.Active * p.Peak
		if p.Random.Float64()*total < up {
			p.Active++
		} else {
			p.Active--
		}
	}
}

// Alternating is a crowd of on-off sources with any periods. Its calendar holds
// the end of each source's period, tagged 1 if it is on.
type Alternating struct {
	calendar
	peak    float64
	periods [2]Draws // off and on
	active  int
}

// NewAlternating returns a crowd with room for so many sources, but none in it.
func NewAlternating(peak float64, off, on Draws, sources int) *Alternating {
	p := &Alternating{peak: peak, periods: [2]Draws{off, on}}
	p.due = make(heap.Min[int], 0, sources)
	return p
}

// Add adds a source that stays on, or off, for the remaining time.
func (p *Alternating) Add(on bool, remaining float64) {
	tag := one(on)
	p.active += tag
	p.due.Push(min(remaining, Forever), tag)
}

// Next implements [Events].
func (p *Alternating) Next(durations, rates []float64) {
	for i := range durations {
		wasOn, elapsed := p.advance()
		durations[i] = elapsed
		rates[i] = float64(p.active) * p.peak
		isOn := 1 - wasOn
		p.active += isOn - wasOn
		p.reschedule(isOn, min(p.periods[isOn].Draw(), Forever))
	}
}

// one compiles without a branch, for conditions that cannot be predicted.
func one(b bool) int {
	if b {
		return 1
	}
	return 0
}
