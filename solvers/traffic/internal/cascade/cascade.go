// Package cascade draws paths from the top down, by sharing the work of each window
// between its halves.
package cascade

import (
	"slices"

	"github.com/tscript/tscript/solvers/internal/quantile"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Fitted is a cascade whose windows of 1, 2, 4, ... slots have given laws. Each window
// is split in two, and the halves are mapped onto the law of their own scale.
type Fitted struct {
	longest quantile.Law
	splits  []split
}

// Path returns the slots under longest windows with the given normal scores. It
// reads fewer than [Ahead] of those beyond the slots that are asked for.
func (c *Fitted) Path(scores stream.Path, r *rng.Stream) stream.Path {
	score := make([]float64, 1)
	next := func() window {
		scores.Fill(score)
		return window{score[0], c.longest.At(score[0])}
	}
	for j := range slices.Backward(c.splits) {
		next = c.splits[j].halves(next, r)
	}
	return stream.PathFunc(func(work []float64) {
		for i := range work {
			work[i] = next().work
		}
	})
}

// Ahead bounds the longest windows that all the levels together read beyond a path.
const Ahead = 8

// window is the work per slot in one window of a cascade, and its normal score.
type window struct{ score, work float64 }

// split divides the windows of one scale into those of the next shorter.
type split struct {
	half quantile.Law
	// The halves' scores start as keep·z ± spread·e, for the whole's score z and a
	// standard normal e. spreads holds the spread at z = 0, 1, ...: some traffic is
	// steadier in its peaks, and some has lone spikes.
	keep    float64
	spreads [5]float64
	// e is lean times the neighbours' difference plus fresh times noise. Leaning
	// towards the busier neighbour lets bursts cross the edges of windows.
	lean, fresh float64
	// nudge orders drafts that are equal.
	nudge  float64
	drafts quantile.Law
}

// draft shares out the work of a window. It counts from the least that a half can have.
func (s *split) draft(whole window, e float64) (first, second float64) {
	floor := s.half.X[0]
	level := min(max(whole.score, 0), float64(len(s.spreads))-1.001)
	k := int(level)
	e *= s.spreads[k] + (level-float64(k))*(s.spreads[k+1]-s.spreads[k])
	u, v := s.keep*whole.score+e, s.keep*whole.score-e
	a, b := s.half.At(u)-floor+s.nudge, s.half.At(v)-floor+s.nudge
	work := 2 * (whole.work - floor) / (a + b)
	return work*a + s.nudge*u, work*b + s.nudge*v
}

func (s *split) settle(draft float64) window {
	z := min(max(s.drafts.Score(draft), -quantile.Far), quantile.Far)
	return window{z, s.half.At(z)}
}

// halves turns a stream of windows into that of their halves. It starts at
// either half, which makes the path stationary.
func (s *split) halves(wholes func() window, r *rng.Stream) func() window {
	now, after := wholes(), wholes()
	var second window
	pending := false
	next := func() window {
		pending = !pending
		if !pending {
			return second
		}
		before := now
		now, after = after, wholes()
		a, b := s.draft(now, s.lean*(before.score-after.score)+s.fresh*r.Normal())
		second = s.settle(b)
		return s.settle(a)
	}
	if r.Uint64()&1 == 1 {
		next()
	}
	return next
}
