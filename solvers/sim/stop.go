package sim

import (
	"math"

	"github.com/tscript/tscript/solvers/series"
)

const (
	// leastHits replications must have seen an event before a run may stop.
	leastHits = 20
	// dominant is the share of the variance that no single group may exceed.
	dominant = 0.5
)

// estimate returns measure j with its interval.
func (s *stage) estimate(j int) series.Estimate {
	e, m := s.sampled(j), s.measures[j]
	switch {
	case m.impossible || !e.HasInterval():
	case m.blur > 0:
		e.Hi += m.blur * min(1, m.blur/e.Value)
	case s.missed > 0:
		e.Hi = min(e.Hi+e.Value*s.missed, m.most)
	}
	return e
}

// sampled is the estimate without the error that no more replications can remove.
func (s *stage) sampled(j int) series.Estimate {
	m, x := s.measures[j], &s.samples[j]
	if m.impossible {
		return series.Estimate{}
	}
	signed := m.signed && x.negative
	e := x.interval(s.run.confidence(), signed)
	unseen := s.unseen()
	stderr := unseen / -math.Log1p(-s.run.confidence())
	switch {
	case x.hits == 0:
		return series.Estimate{Hi: min(unseen*m.size, m.most), StdErr: stderr * m.size}
	case !x.fractional && x.hits == x.count && (m.most == 1 || m.signed):
		return series.Estimate{Value: 1, Lo: 1 - unseen, Hi: 1, StdErr: stderr}
	case !e.HasInterval():
		return e
	case m.wild:
		e.Hi = math.Inf(1)
	case s.run.Warmup == 0:
		// Under a power tail the start hides about half of what is old, and else less.
		old := min(x.oldShare(), 0.99)
		e.Hi += e.Value * old / (1 - old) / 2
	}
	least, most := 0.0, m.most
	if signed {
		least = math.Inf(-1)
	} else if m.signed && !x.fractional {
		most = 1
	}
	within := func(v float64) float64 { return min(max(v, least), most) }
	e.Value, e.Lo, e.Hi = within(e.Value), within(e.Lo), within(e.Hi)
	return e
}

// unseen bounds the probability of an event that never happened. Events come in
// clusters, so the trials are not customers or slots, but stretches as long as
// the longest busy period, or whole replications.
func (s *stage) unseen() float64 {
	trials := float64(s.count) * max(1, s.length/max(s.episode, s.busy))
	return -math.Expm1(math.Log1p(-s.run.confidence()) / trials)
}

// reach is the longer side of an interval, as a share of the value.
func reach(e series.Estimate) float64 {
	if e.Lo == e.Hi {
		return 0
	}
	return max(e.Hi-e.Value, e.Value-e.Lo) / math.Abs(e.Value)
}

// need is the factor by which the sample must grow for measure j to be precise.
func (s *stage) need(j int) float64 {
	m, x := s.measures[j], &s.samples[j]
	if !m.main || m.impossible {
		return 0
	}
	wanted := max(s.run.precision()-s.missed, s.run.precision()/2)
	need := max(math.Pow(reach(s.sampled(j))/wanted, 2), leastHits/float64(x.hits))
	if need <= 1 && x.dominance() > dominant {
		return 2
	}
	return need
}

// next returns the size of the next batch, which is 0 at the end, and the number
// of replications that the run is heading for.
func (s *stage) next() (batch int, goal float64) {
	if s.run.Replications > 0 {
		return s.run.Replications - s.count, float64(s.run.Replications)
	}
	count := float64(s.count)
	each := s.steps / count
	affordable := (s.budget.limit - s.spent) / each
	for j := range s.measures {
		need := s.need(j)
		if need <= 1 {
			continue
		}
		// Aiming past the mark makes few looks at the sample, and each look is a
		// chance to stop on a lucky one.
		more := count * max(1.15*need-1, 0.25)
		if more > affordable {
			more = (s.budget.patience - s.spent) / each
		}
		goal = max(goal, min(more, affordable))
	}
	return int(min(goal, 3*count, math.MaxInt32)), count + goal
}

// unsettled returns the gauge that the start affects most, and its old share.
func (s *stage) unsettled() (worst int, share float64) {
	for j, m := range s.measures {
		if old := s.samples[j].oldShare(); m.gauge && old > share {
			worst, share = j, old
		}
	}
	return worst, share
}

// shouldLengthen reports whether the warm-up is too short, and can be mended.
func (s *stage) shouldLengthen() bool {
	_, share := s.unsettled()
	if share <= s.run.precision()/3 || s.run.Warmup != 0 || s.fixed.length > 0 {
		return false
	}
	next := s.longer(s.span).total()
	steps := s.steps / float64(s.count) * next / s.total() * float64(max(firstBatch, s.count/2))
	limit := s.budget.limit / 2
	if s.doubt != "" || s.run.Replications > 0 {
		limit = s.budget.patience
	}
	return s.spent+steps <= limit && (s.longest == 0 || next <= s.longest)
}

func (s *stage) effort(err error) Effort {
	return Effort{Replications: s.count, Length: s.length, Warmup: s.warmup, Partial: err != nil}
}
