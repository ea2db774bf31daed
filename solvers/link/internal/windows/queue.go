package windows

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/link/internal/paths"
	"github.com/tscript/tscript/solvers/numeric"
)

// Queue turns the windows into overflow and loss.
type Queue struct {
	slot, mean float64
	rungs      []rung
	steps      []step
	// highest holds the largest variance up to each step.
	highest []float64
}

// A step is a window length between two rungs.
type step struct {
	t, width float64
	// It lies a share of the way from the rung below to the next, on a logarithmic axis.
	below int
	share float64
	// hurst is half the slope of the variance-time plot.
	variance, hurst float64
	// sparse tells that the mean work is small beside its scatter.
	sparse bool
	// seen is the normal score below which a simulated path answers for such windows.
	seen float64
}

// Queue returns the queue at a rate, which matters only if the channel [Traffic.Fades].
func (w *Traffic) Queue(rate float64, path paths.Sample) *Queue {
	// A few packets overflow most in a window that just fails to clear them, which takes fine steps to find.
	const stepsPerRung, sparseSteps = 4, 24
	rate = min(rate, 1e100)
	rungs := slices.Clone(w.rungs)
	for i, fades := range w.channel {
		rungs[i].table.fades = fades.law.times(rate)
		rungs[i].variance += rate * rate * fades.variance
	}
	q := &Queue{slot: w.slot, mean: w.mean, rungs: rungs}
	for i, r := range rungs[:len(rungs)-1] {
		next := rungs[i+1]
		logRatio, hurst := math.Log(next.t/r.t), 0.5
		if r.variance > 0 && next.variance > 0 {
			hurst = math.Log(next.variance/r.variance) / logRatio / 2
		}
		count := float64(stepsPerRung)
		sparse := !w.Fades() && w.mean > 0 && w.mean*next.t < 1.5*next.law.scale()
		if sparse {
			count = sparseSteps
		}
		if w.slot > 0 {
			count = min(count, math.Round((next.t-r.t)/w.slot))
		}
		for k := 0.0; k < count; k++ {
			s := step{width: (next.t - r.t) / count, below: i, hurst: min(max(hurst, 0), 1), seen: math.Inf(-1)}
			s.t = r.t + k*s.width
			s.share = math.Log(s.t/r.t) / logRatio
			s.variance = r.variance * math.Pow(s.t/r.t, 2*hurst)
			s.sparse = sparse
			q.steps = append(q.steps, s)
			q.highest = append(q.highest, s.variance)
		}
	}
	for i := 1; i < len(q.highest); i++ {
		q.highest[i] = max(q.highest[i], q.highest[i-1])
	}
	for i, s := range q.steps {
		if path.Path != nil && s.t >= path.Shortest && s.t <= path.Longest {
			q.steps[i].seen = q.seenScore(s, path.Span)
		}
	}
	return q
}

// seenScore returns the score at which windows like s cause enough separate overflows
// in a span of time for their share of it to be known.
func (q *Queue) seenScore(s step, span float64) float64 {
	const enough = 128
	z := score(8 * s.t / span)
	rate, _ := q.clumpRate(s, q.rungs[s.below].table.level(z), z)
	perWindow := max(1, rate*s.t)
	return score(enough * s.t / span / (perWindow * perWindow))
}

// Estimate is what the windows say of one link.
type Estimate struct {
	Overflow float64
	// Lost is the work that a finite buffer drops in a unit of time.
	Lost float64
	// Guessed tells that the likeliest window lies well beyond both data and theory,
	// and Longest that it is among the longest known.
	Guessed, Longest bool
}

// Estimate returns the figures for a buffer x, and a capacity that exceeds the mean rate by spare ≥ 0.
func (q *Queue) Estimate(spare, x float64) Estimate { return q.estimate(spare, x, false) }

// Unseen is [Queue.Estimate] with no window likelier than the queue's path could have missed.
func (q *Queue) Unseen(spare, x float64) Estimate { return q.estimate(spare, x, true) }

func (q *Queue) estimate(spare, x float64, unseenOnly bool) Estimate {
	var crossings, lostByCrossings, lostInOne, lumpyOne, lumpyMany float64
	least, likeliest := float64(never), 0
	for _, s := range q.steps {
		level := x + spare*s.t
		full := q.score(s, spare, x)
		z := full
		if unseenOnly {
			z = max(full, s.seen)
		}
		if z >= never-0.5 {
			continue
		}
		if z < least {
			least, likeliest = z, s.below
		}
		chance := numeric.NormalTail(z)
		rate, theta := q.clumpRate(s, level, z)
		crossings += chance * s.width * max(rate, q.jumpRate(s))
		if rate > 0 {
			lostByCrossings += chance * s.width * rate * rate / theta
		}
		lumpy := chance * q.lumpiness(s)
		lumpyOne = max(lumpyOne, lumpy)
		lumpyMany += lumpy * s.width / s.t
		if s.share == 0 {
			// A window loses at least its excess over the buffer and the service.
			lostInOne = max(lostInOne, q.rungs[s.below].table.excess(level)/s.t*chance/numeric.NormalTail(full))
		}
	}
	if least == never {
		return Estimate{}
	}
	// Independent packets lose at the spare rate while they would overflow (Takács, 1967).
	// The factor keeps that below the loss of single packets, where that is all there is.
	lostByPackets := 0.7 * spare * blend(lumpyOne, lumpyMany)
	const margin, lastRungs = 0.75, 4
	return Estimate{
		Overflow: min(1, blend(numeric.NormalTail(least), -math.Expm1(-crossings))),
		Lost:     max(blend(lostInOne, lostByCrossings), lostByPackets),
		Guessed:  least > q.rungs[likeliest].supported+margin,
		Longest:  likeliest >= len(q.rungs)-lastRungs,
	}
}

// blend joins the figure of the likeliest window, which is right where one length
// matters, and that of the crossings, which is right where many do.
func blend(one, many float64) float64 { return math.Cbrt(one*one*one + many*many*many) }

// score returns the normal score of the chance that a step's window fills the buffer.
// It interpolates between the rungs at the same rate, which suits a fluid, at the same
// buffer, which suits many packets, and at the same work, which suits a few. Each errs
// low where it does not suit.
func (q *Queue) score(s step, spare, x float64) float64 {
	below, above := q.rungs[s.below].table, q.rungs[s.below+1].table
	shorter, longer := q.rungs[s.below].t, q.rungs[s.below+1].t
	between := func(low, high float64) float64 { return (1-s.share)*below.score(low) + s.share*above.score(high) }
	rate := spare + x/s.t
	z := min(between(rate*shorter, rate*longer), between(x+spare*shorter, x+spare*longer))
	if s.sparse {
		work := x + (q.mean+spare)*s.t
		z = min(z, between(work-q.mean*shorter, work-q.mean*longer))
	}
	return z
}

// lumpiness is the share of the growth of a step's variance that separate packets explain.
func (q *Queue) lumpiness(s step) float64 {
	first := q.steps[0]
	if q.slot > 0 || s.variance == 0 || q.rungs[0].table.fades != nil {
		return 0
	}
	return min(1, first.variance/first.t/(max(1, 2*s.hurst)*s.variance/s.t))
}

// jumpRate is the rate of separate crossings that single bursts cause: 1/t, by the
// ballot theorem (Takács, 1967), and less where the work is smooth.
func (q *Queue) jumpRate(s step) float64 {
	if q.rungs[s.below].unbounded {
		return 1 / s.t
	}
	return min(1, 3*(1-s.hurst)) / s.t
}

// clumpRate is the rate of separate crossings of a level by many small changes, and
// theta the rate at which the window's tail falls there. A crossing lasts for the time δ
// in which the work varies by about 1/θ (Pickands, 1969). Only the variation that the
// window's own total leaves open can make another.
func (q *Queue) clumpRate(s step, level, z float64) (rate, theta float64) {
	if s.variance == 0 {
		return 0, 0
	}
	z = max(z, 1.8) // keeps the chance times this rate falling in z
	theta = min(z*z/max(level, 0), z/math.Sqrt(s.variance))
	delta, variance, hurst := q.timeToVary(2/(theta*theta), s)
	explained := s.variance * (s.hurst * delta / s.t) * (s.hurst * delta / s.t)
	open := theta * math.Sqrt(max(0, variance-explained))
	// Pickands' constant is 1 at H = 1/2 and 1/√π at H = 1, and nearly straight between.
	pickands := 1 - 2*(1-1/math.SqrtPi)*max(0, hurst-0.5)
	rate = pickands * math.Erf(open/(2*math.Sqrt2)) / math.Erf(0.5) / delta
	if q.slot > 0 {
		// Slots miss the crossings between their ends, by Siegmund's (1985) correction.
		rough := min(1, 2*(1-q.steps[0].hurst))
		rate = min(rate*math.Exp(-0.824*rough*math.Sqrt(min(rate*q.slot, 4))), 1/q.slot)
	}
	return rate, theta
}

// timeToVary returns the time, at most that of s, in which the work reaches a variance,
// with the variance and the slope there.
func (q *Queue) timeToVary(variance float64, s step) (t, reached, hurst float64) {
	i, _ := slices.BinarySearch(q.highest, variance)
	if i == len(q.steps) || q.steps[i].t > s.t {
		return s.t, s.variance, s.hurst
	}
	hurst = max(q.steps[max(i-1, 0)].hurst, 0.1)
	if i == 0 && q.slot > 0 {
		hurst = 0.5
	}
	return q.steps[i].t * math.Pow(variance/q.highest[i], 1/(2*hurst)), variance, hurst
}
