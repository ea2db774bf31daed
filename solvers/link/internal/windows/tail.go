package windows

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// continued returns the sample's law with its tail beyond the data given by a function.
func (s sample) continued(peak float64, tail func(level float64) float64) law {
	return s.law.withTail(peak, func(level, was float64) float64 {
		if level <= s.edge {
			return was
		}
		return min(s.unseen, tail(level))
	})
}

// byShape continues a tail in the shape of its last marks. The level grows with the
// normal score like exp(g·score), as in Tukey's g law, which holds the normal and
// lognormal laws and comes close to those between. It needs two marks or more. Only
// a share of the bend g is kept: about half suits an exponential tail.
func (s sample) byShape(share float64) func(level float64) float64 {
	const leastBend, mostBend = -0.15, 0.7
	var scores, slopes [3]float64
	for i, m := range s.marks {
		scores[i] = score(m.chance)
		if i > 0 {
			slopes[i] = (s.marks[i-1].level - m.level) / max(scores[i-1]-scores[i], 1e-9)
		}
	}
	g := 1e-6
	if len(s.marks) == 3 {
		g += share * min(max(2*math.Log(slopes[1]/slopes[2])/max(scores[0]-scores[2], 1e-9), leastBend), mostBend)
	}
	slope := slopes[1] * math.Exp(g*(scores[0]-scores[1])/2)
	return func(level float64) float64 {
		rise := g * (level - s.marks[0].level) / slope
		if rise <= -1 {
			return 0
		}
		return numeric.NormalTail(scores[0] + math.Log1p(rise)/g)
	}
}

// bySurge continues a tail that single bursts explain, in place of the few that were drawn.
// What the rest of the window adds to their chance fades in proportion to the level.
func (s sample) bySurge(surge func(float64) float64) func(level float64) float64 {
	from := s.marks[0]
	added := max(0, from.chance/surge(from.level)-1)
	return func(level float64) float64 { return surge(level) * (1 + added*max(0, from.level)/level) }
}

// byCumulant continues a tail by the large deviations of a window of length t, with
// the factor 1/θ of Bahadur and Rao (1960).
func (s sample) byCumulant(c cumulant, t float64) func(level float64) float64 {
	from := s.marks[0]
	exponent, theta := c.transform(t, from.level)
	return func(level float64) float64 {
		further, steeper := c.transform(t, level)
		return from.chance * math.Exp(exponent-further) * theta / steeper
	}
}

// cumulant lists the growth of ln E[exp(θ·(work - mean))] per unit of time, at rising θ.
type cumulant []tilt

type tilt struct{ theta, growth float64 }

// newCumulant tabulates the effective bandwidth of s, for windows whose excess lies
// between the given amounts. It is nil if s has none.
func newCumulant(ctx context.Context, s traffic.Source, least, most float64) cumulant {
	const between, refinements = 6, 5
	var nodes cumulant
	step, refined := 2.0, 0
	for theta := 1 / most; theta < 32/least && refined <= refinements; theta *= step {
		rate, err := traffic.EffectiveBandwidth(ctx, s, theta)
		switch {
		case err == nil && rate*theta < 1e200:
			nodes = append(nodes, tilt{theta, theta * max(rate-s.Mean(), 1e-300)})
		case nodes == nil:
			return nil
		default:
			theta /= step
		}
		// Beyond a pole, the steps close in on it.
		if err != nil || rate*theta >= 1e200 || refined > 0 {
			step = math.Sqrt(step)
			refined++
		}
	}
	var c cumulant
	for i := 1; i < len(nodes); i++ {
		a, b := nodes[i-1], nodes[i]
		for k := range between {
			share := float64(k+1) / between
			c = append(c, tilt{a.theta * math.Pow(b.theta/a.theta, share), math.Pow(a.growth, 1-share) * math.Pow(b.growth, share)})
		}
	}
	return c
}

// transform returns the Legendre transform for a window of length t, and its θ.
func (c cumulant) transform(t, level float64) (exponent, theta float64) {
	exponent = math.Inf(-1)
	for _, point := range c {
		value := point.theta*level - t*point.growth
		if value > exponent {
			exponent, theta = value, point.theta
		}
	}
	return exponent, theta
}

// rareSurge is the count of surges below which it may be taken as their chance.
const rareSurge = 0.02

// withSurges raises a tail to the chance of one large burst. If exact is set, that
// chance also replaces a tail of which it is a large part.
func (l law) withSurges(peak float64, surge func(float64) float64, exact bool) law {
	return l.withTail(peak, func(level, was float64) float64 {
		if was > rareSurge {
			return was
		}
		chance := surge(level)
		if chance > was || exact && chance > was/3 {
			return min(chance, rareSurge)
		}
		return was
	})
}

// reachOf returns the largest excess that one burst can bring, or +Inf, given the scale of the excess.
func reachOf(surge func(float64) float64, scale float64) float64 {
	lo, hi := scale*0x1p-50, scale*0x1p50
	if surge(hi) > 0 {
		return math.Inf(1)
	}
	for range 16 {
		middle := math.Sqrt(lo) * math.Sqrt(hi)
		if surge(middle) > 0 {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}
