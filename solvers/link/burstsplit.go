package link

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
)

// burstSplit is a burst process split at one time scale τ, on one link.
type burstSplit struct {
	model    *burstModel
	spare, x float64
	tau      timeScale
	// below is the last point of the grid before τ, and hint the latest likeliest one.
	below, hint int
	long        longBursts
	// lift is what one more long burst adds to the mean number of all bursts. It is
	// below 1 for an on-off source, which might have been on anyway.
	lift float64
	// short is the deviation of the number of bursts that the long ones leave unexplained.
	short float64
}

func (m *burstModel) split(position, spare, x float64) *burstSplit {
	s := &burstSplit{model: m, spare: spare, x: x, below: int(math.Ceil(position)) - 1}
	s.tau, s.hint = m.scaleAt(m.timeAt(position)), s.below
	s.long = longBursts{m.arrivals * dist.Excess(m.duration, s.tau.t), m.sources}
	idle := 1 - m.active()/m.sources
	s.lift = idle / (1 - s.long.mean/m.sources)
	s.short = math.Sqrt(s.shortVariance(timeScale{0, m.active() * idle}))
	return s
}

// shortVariance is the variance of the mean number of short bursts over a time.
func (s *burstSplit) shortVariance(at timeScale) float64 {
	return max(at.variance-s.lift*s.lift*s.long.variance(), 1e-15*at.variance, 1/searchLimit)
}

// logShortOverflow is the logarithm of K exp(-y²/2), the overflow of the short
// bursts when n long ones are present. The likeliest interval, of at most τ, must
// lie y deviations above its mean, and K makes the result at a buffer of 0 the
// chance that the short bursts' rate exceeds the capacity left to them.
func (s *burstSplit) logShortOverflow(n float64) float64 {
	left := s.spare - s.lift*(n-s.long.mean)
	squared := func(at timeScale) float64 {
		needed := max(0, s.x/at.t+left)
		return needed * needed / s.shortVariance(at)
	}
	y2 := squared(s.tau)
	if y2 > 0 && s.below >= gridFloor {
		var best float64
		s.hint, best = climb(s.hint, gridFloor, s.below, func(i int) float64 { return -squared(s.model.gridScale(i)) })
		y2 = min(y2, -best)
	}
	z := left / s.short
	if z > 0 {
		return math.Log(numeric.MillsRatio(z)/math.Sqrt(2*math.Pi)) - max(y2, z*z)/2
	}
	return numeric.NormalLogTail(z) - y2/2
}

// logOverflow sums the short bursts' overflow over the law of the long
// ones. The terms form one smooth hump, so it starts from the top and takes every
// few of them: the cost does not grow with the number of bursts. A sum far below
// rival is not worth finishing.
func (s *burstSplit) logOverflow(rival float64) float64 {
	if s.long.mean < 1/searchLimit {
		return s.logShortOverflow(0)
	}
	longVariance, shortVariance := s.long.variance(), s.shortVariance(s.tau)/(s.lift*s.lift)
	stride := max(1, math.Floor(0.5/math.Sqrt(1/longVariance+1/shortVariance)))
	// From filling on, the long bursts fill the buffer whatever the short ones do.
	filling := min(s.long.mean+(s.spare+max(s.x/s.tau.t, 6*s.short))/s.lift, s.long.sources, 1e18)
	last := int(min(math.Floor(filling/stride), 1<<30))
	if last == 1<<30 {
		stride = math.Ceil(filling / float64(last))
	}
	term := func(i int) float64 {
		n := float64(i) * stride
		return s.long.logChance(n) + s.logShortOverflow(n)
	}
	guess := s.long.mean + (s.spare+s.x/s.tau.t)/s.lift*longVariance/(longVariance+shortVariance)
	top, peak := climb(int(min(guess/stride, float64(last))), 0, last, term)
	rest := s.long.logAtLeast(float64(last)*stride + (stride+1)/2)
	rough := max(peak+math.Log(stride), rest)
	if rough < rival-8 || rough < -900 {
		return rough
	}
	sum := 1.0
	for _, step := range [...]int{1, -1} {
		for i, share := top+step, 1.0; i >= 0 && i <= last && share > 1e-8; i += step {
			share = math.Exp(term(i) - peak)
			sum += share
		}
	}
	return numeric.LogSumExp(peak+math.Log(sum*stride), rest)
}

// longBursts is the law of the number of long bursts: binomial, or Poisson if
// the sources are infinitely many.
type longBursts struct{ mean, sources float64 }

func (b longBursts) variance() float64 { return b.mean * (1 - b.mean/b.sources) }

func (b longBursts) logChance(n float64) float64 {
	if math.IsInf(b.sources, 1) {
		return numeric.LogPoisson(n, b.mean)
	}
	return numeric.LogBinomial(min(n, b.sources), b.sources, b.mean/b.sources)
}

func (b longBursts) logAtLeast(n float64) float64 {
	switch {
	case math.IsInf(b.sources, 1):
		return numeric.LogGammaP(n, b.mean)
	case n > b.sources:
		return math.Inf(-1)
	}
	return math.Log(mathext.RegIncBeta(n, b.sources-n+1, min(1, b.mean/b.sources)))
}

// climb returns the top of a function with one hump on the integers from lo to
// hi, in strides that double while they gain.
func climb(at, lo, hi int, f func(int) float64) (int, float64) {
	best := f(at)
	for stride, direction, misses := 1, 1, 0; misses < 2; {
		next := max(lo, min(hi, at+direction*stride))
		if next != at {
			v := f(next)
			if v > best {
				at, best, misses = next, v, 0
				stride = min(2*stride, 1<<29)
				continue
			}
		}
		if stride > 1 {
			stride = max(1, stride/4)
		} else {
			direction, misses = -direction, misses+1
		}
	}
	return at, best
}
