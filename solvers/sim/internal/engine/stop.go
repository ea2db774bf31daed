package engine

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

// Estimate returns measure j with its interval.
func (s *Stage) Estimate(j int) series.Estimate {
	e, m := s.sampled(j), s.Measures[j]
	switch {
	case m.Impossible || !e.HasInterval():
	case m.Blur > 0:
		e.Hi += m.Blur * min(1, m.Blur/e.Value)
	case s.Missed > 0:
		e.Hi = min(e.Hi+e.Value*s.Missed, m.Most)
	}
	return e
}

// sampled is the estimate without the error that no more replications can remove.
func (s *Stage) sampled(j int) series.Estimate {
	m, x := s.Measures[j], &s.samples[j]
	if m.Impossible {
		return series.Estimate{}
	}
	if x.total.Weight == 0 {
		return series.NormalEstimate(0, math.Inf(1))
	}
	signed := m.Signed && x.negative
	e := x.interval(s.run.Confidence, signed)
	unseen := s.unseen()
	stderr := unseen / -math.Log1p(-s.run.Confidence)
	switch {
	case x.hits == 0:
		return series.Estimate{Hi: min(unseen*m.Size, m.Most), StdErr: stderr * m.Size}
	case !x.fractional && x.hits == x.count && (m.Most == 1 || m.Signed):
		return series.Estimate{Value: 1, Lo: 1 - unseen, Hi: 1, StdErr: stderr}
	case !e.HasInterval():
		return e
	case m.Unbounded:
		e.Hi = math.Inf(1)
	case s.run.Warmup == 0:
		// Under a power tail the start hides about half of what is old, and else less.
		old := min(x.oldShare(), 0.99)
		e.Hi += e.Value * old / (1 - old) / 2
	}
	least, most := 0.0, m.Most
	if signed {
		least = math.Inf(-1)
	} else if m.Signed && !x.fractional {
		most = 1
	}
	within := func(v float64) float64 { return min(max(v, least), most) }
	e.Value, e.Lo, e.Hi = within(e.Value), within(e.Lo), within(e.Hi)
	return e
}

// unseen bounds the probability of an event that never happened. Events come in
// clusters, so the trials are not customers or slots, but stretches as long as
// the longest busy period, or whole replications.
func (s *Stage) unseen() float64 {
	trials := float64(s.count) * max(1, s.Length/max(s.Episode, s.busy))
	return -math.Expm1(math.Log1p(-s.run.Confidence) / trials)
}

// reach is the longer side of an interval, as a share of the value.
func reach(e series.Estimate) float64 {
	if e.Lo == e.Hi {
		return 0
	}
	return max(e.Hi-e.Value, e.Value-e.Lo) / math.Abs(e.Value)
}

// need is the factor by which the sample must grow for measure j to be precise.
func (s *Stage) need(j int) float64 {
	m, x := s.Measures[j], &s.samples[j]
	if !m.Main || m.Impossible {
		return 0
	}
	wanted := max(s.run.Precision-s.Missed, s.run.Precision/2)
	need := max(math.Pow(reach(s.sampled(j))/wanted, 2), leastHits/float64(x.hits))
	if need <= 1 && x.dominance() > dominant {
		return 2
	}
	return need
}

// next returns the size of the next batch, which is 0 at the end, and the number
// of replications that the run is heading for.
func (s *Stage) next() (batch int, goal float64) {
	if s.run.Replications > 0 {
		return s.run.Replications - s.count, float64(s.run.Replications)
	}
	count := float64(s.count)
	each := s.steps / count
	affordable := (s.run.Budget.Limit - s.spent) / each
	for j := range s.Measures {
		need := s.need(j)
		if need <= 1 {
			continue
		}
		// Aiming past the mark makes few looks at the sample, and each look is a
		// chance to stop on a lucky one.
		more := count * max(1.15*need-1, 0.25)
		if more > affordable {
			more = (s.run.Budget.Patience - s.spent) / each
		}
		goal = max(goal, min(more, affordable))
	}
	return int(min(goal, 3*count, math.MaxInt32)), count + goal
}

// unsettled returns the gauge that the start affects most, and its old share.
func (s *Stage) unsettled() (worst int, share float64) {
	for j, m := range s.Measures {
		old := s.samples[j].oldShare()
		if m.Gauge && old > share {
			worst, share = j, old
		}
	}
	return worst, share
}

// shouldLengthen reports whether the warm-up is too short, and can be mended.
func (s *Stage) shouldLengthen() bool {
	_, share := s.unsettled()
	if share <= s.run.Precision/3 || s.run.Warmup != 0 || s.Fixed.Length > 0 {
		return false
	}
	next := s.longer(s.Span).Total()
	steps := s.steps / float64(s.count) * next / s.Total() * float64(max(firstBatch, s.count/2))
	limit := s.run.Budget.Limit / 2
	if s.Doubt != "" || s.run.Replications > 0 {
		limit = s.run.Budget.Patience
	}
	return s.spent+steps <= limit && (s.Longest == 0 || next <= s.Longest)
}
