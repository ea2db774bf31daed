package link

import (
	"errors"

	"github.com/tscript/tscript/solvers/internal/check"
)

// Target is what a link must meet. Set one of Overflow, Loss and Probability.
type Target struct {
	// Overflow is the most that [Overflow] may be.
	Overflow float64
	// Loss is the most that [LossOf] may be.
	Loss float64
	// Delay is the most that [Delay] may be at Probability. The link's buffer then plays no part.
	Delay, Probability float64
	// BufferTime, if positive, replaces the link's buffer by the work that its
	// capacity serves in that time, so that the buffer grows with the capacity.
	BufferTime float64
}

// Validate reports a target that is missing, given twice or out of range.
func (t Target) Validate() error {
	if err := check.First(check.NonNegative("delay", t.Delay), check.NonNegative("the buffer's time", t.BufferTime)); err != nil {
		return err
	}
	delayed := t.Delay != 0 || t.Probability != 0
	switch {
	case t.Overflow != 0 && t.Loss != 0, delayed && (t.Overflow != 0 || t.Loss != 0):
		return errors.New("the target must be only one of overflow, loss and delay")
	case delayed:
		return check.Open("probability", t.Probability, 0, 1)
	case t.Loss != 0:
		return check.Open("loss", t.Loss, 0, 1)
	}
	return check.Open("overflow", t.Overflow, 0, 1)
}

// A measure is a share that falls as the capacity or the buffer grows.
type measure string

const (
	overflowMeasure measure = "overflow"
	lossMeasure     measure = "loss"
)

// goal is a target as a search needs it: the measure is at most share, with a
// buffer of work plus what the usable capacity serves in time.
type goal struct {
	measure    measure
	share      float64
	work, time float64
}

// goalOn returns the goal that a valid target sets for l.
func (t Target) goalOn(l Link) goal {
	if t.Probability != 0 {
		return goal{measure: overflowMeasure, share: complement(t.Probability), time: t.Delay}
	}
	g := goal{measure: overflowMeasure, share: t.Overflow, work: l.Buffer}
	if t.Loss != 0 {
		g.measure, g.share = lossMeasure, t.Loss
	}
	if t.BufferTime > 0 {
		g.work, g.time = 0, t.BufferTime/l.Working()
	}
	return g
}

// buffer is the goal's buffer at a usable capacity.
func (g goal) buffer(rate float64) float64 { return g.work + min(g.time*rate, searchLimit) }

// complement returns 1 - probability. Plain subtraction leaves 1 - 0.9 short of
// 0.1, which would cost a replay of ten slots its one overflow.
func complement(probability float64) float64 {
	rest := 1 - probability
	return min(rest+min(0x1p-53, rest*1e-9), 1-0x1p-53)
}
