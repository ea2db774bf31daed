package traffic

import (
	"cmp"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/quantile"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// splits works out each level of the cascade.
func (s *Multiscale) splits() []split {
	points := normalLattice()
	splits := make([]split, len(s.windows)-1)
	for j := range splits {
		job.Checkpoint()
		_, sd := s.windows[j].Moments()
		sp := &splits[j]
		*sp = split{half: s.windows[j], nudge: cmp.Or(sd/1000, 1), fresh: 1}
		// c(k) is the covariance of two halves k apart.
		n := math.Ldexp(1, j)
		c := func(k float64) float64 {
			return (s.law.sumVariance((k+1)*n) - 2*s.law.sumVariance(k*n) + s.law.sumVariance(math.Abs(k-1)*n)) / (2 * n * n)
		}
		inner, whole := 2*(c(0)-c(1)), 2*(c(0)+c(1)) // the variances of the halves' difference and sum
		if outer := 2 * (whole - c(3) - 2*c(4) - c(5)); inner > 0 && outer > 0 && whole > 0 {
			r := min(max(2*(c(1)-c(3))/math.Sqrt(inner)/math.Sqrt(outer), -0.7), 0.7)
			sp.lean, sp.fresh = r*math.Sqrt(whole/outer), math.Sqrt(1-r*r)
		}
		sp.calibrate(s.windows[j+1], inner, points)
	}
	return splits
}

// calibrate finds the spreads, and then the law of the drafts. The nearer that is
// to the halves' own law, the less settling them disturbs the longer windows.
func (s *split) calibrate(wholes quantile.Law, variance float64, points []latticePoint) {
	type draft struct{ value, weight float64 }
	drafts, parents := make([]draft, len(points)), make([]window, len(points))
	for i, p := range points {
		parents[i] = window{p.z, wholes.At(p.z)}
	}
	// redraft returns the variance of the halves' difference.
	redraft := func() (own float64) {
		for i, p := range points {
			a, b := s.draft(parents[i], p.e)
			drafts[i] = draft{a, p.weight}
			own += p.weight * (a - b) * (a - b)
		}
		return own
	}
	lo, hi, even := 0.0, 1.0, 0.0
	for range 8 {
		even = (lo + hi) / 2
		s.keep = math.Sqrt(1 - even*even)
		for k := range s.spreads {
			s.spreads[k] = even
		}
		if redraft() < variance {
			lo = even
		} else {
			hi = even
		}
	}
	// Splitting adds to the mean excess over a level, in proportion to the squared
	// spread near it. Each round steers that towards what the two laws ask for.
	floor := s.half.X[0]
	for range 6 {
		for k := range s.spreads {
			level := s.half.At(float64(k))
			var before, wanted, own float64
			for i, p := range points {
				before += p.weight * max(0, parents[i].work-level)
				wanted += p.weight * max(0, s.half.At(p.z)-level)
				own += p.weight * max(0, drafts[i].value+floor-level)
			}
			if own > before {
				step := math.Sqrt(min(max((wanted-before)/(own-before), 0.6), 1.6))
				s.spreads[k] = min(max(s.spreads[k]*step, even/4), 4*even)
			}
		}
		redraft()
	}
	slices.SortFunc(drafts, func(a, b draft) int { return cmp.Compare(b.value, a.value) })
	above, z, tail := 0.0, 6.0, numeric.NormalTail(6)
	for _, d := range drafts {
		if middle := above + d.weight/2; middle >= tail && z > -5 {
			z = numeric.NormalTailInverse(middle)
			s.drafts.Z, s.drafts.X = append(s.drafts.Z, z), append(s.drafts.X, d.value)
			tail = numeric.NormalTail(z - 1.0/16)
		}
		above += d.weight
	}
	slices.Reverse(s.drafts.Z)
	slices.Reverse(s.drafts.X)
}

// latticePoint is a node of a rule for integrals over two standard normals.
type latticePoint struct{ z, e, weight float64 }

// normalLattice returns a Fibonacci lattice, stretched to reach the far tails.
func normalLattice() []latticePoint {
	const size, stride, stretch = 6765, 4181, 1.8
	points, total := make([]latticePoint, size), 0.0
	node := func(i int) float64 { return stretch * numeric.NormalTailInverse((float64(i)+0.5)/size) }
	for i := range points {
		z, e := node(i), node(i*stride%size)
		points[i] = latticePoint{z, e, math.Exp((z*z + e*e) * (1/(stretch*stretch) - 1) / 2)}
		total += points[i].weight
	}
	for i := range points {
		points[i].weight /= total
	}
	return points
}
