package cascade

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/quantile"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Fit works out each level of the cascade. windows[j] is the law of the average over
// 2^j slots, and law gives the covariances that the splits are to keep.
func Fit(ctx context.Context, windows []quantile.Law, law sequence.Law) (*Fitted, error) {
	points := normalLattice()
	c := &Fitted{longest: windows[len(windows)-1], splits: make([]split, len(windows)-1)}
	for j := range c.splits {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		_, sd := windows[j].Moments()
		s := &c.splits[j]
		*s = split{half: windows[j], nudge: cmp.Or(sd/1000, 1), fresh: 1}
		difference := s.setLean(law, math.Ldexp(1, j))
		s.calibrate(windows[j+1], difference, points)
	}
	return c, nil
}

// setLean regresses the difference of two halves, of n slots each, on that of the
// neighbouring wholes. It returns the variance of the halves' difference.
func (s *split) setLean(law sequence.Law, n float64) float64 {
	// c(k) is the covariance of two halves k apart.
	c := func(k float64) float64 {
		return (law.SumVariance((k+1)*n) - 2*law.SumVariance(k*n) + law.SumVariance(math.Abs(k-1)*n)) / (2 * n * n)
	}
	difference := 2 * (c(0) - c(1))
	whole := 2 * (c(0) + c(1))
	neighbours := 2 * (whole - c(3) - 2*c(4) - c(5))
	if difference > 0 && neighbours > 0 && whole > 0 {
		correlation := 2 * (c(1) - c(3)) / math.Sqrt(difference) / math.Sqrt(neighbours)
		correlation = min(max(correlation, -0.7), 0.7)
		s.lean = correlation * math.Sqrt(whole/neighbours)
		s.fresh = math.Sqrt(1 - correlation*correlation)
	}
	return difference
}

// A trial is the split of one window, at a point of the lattice.
type trial struct {
	latticePoint
	whole window
	first float64 // the draft of the first half
}

// calibrate finds the spreads, and then the law of the drafts. The nearer that is
// to the halves' own law, the less settling them disturbs the longer windows.
func (s *split) calibrate(wholes quantile.Law, variance float64, points []latticePoint) {
	trials := make([]trial, len(points))
	for i, p := range points {
		trials[i] = trial{latticePoint: p, whole: window{p.z, wholes.At(p.z)}}
	}
	even := s.spreadEvenly(trials, variance)
	for range 6 {
		s.steerSpreads(trials, even)
		s.redraft(trials)
	}
	s.drafts = lawOfDrafts(trials)
}

// redraft splits every trial afresh, and returns the variance of the halves' difference.
func (s *split) redraft(trials []trial) (variance float64) {
	for i := range trials {
		t := &trials[i]
		first, second := s.draft(t.whole, t.e)
		t.first = first
		variance += t.weight * (first - second) * (first - second)
	}
	return variance
}

// spreadEvenly finds the one spread, for all levels, that gives the halves' difference its variance.
func (s *split) spreadEvenly(trials []trial, variance float64) (spread float64) {
	lo, hi := 0.0, 1.0
	for range 8 {
		spread = (lo + hi) / 2
		s.keep = math.Sqrt(1 - spread*spread)
		stream.Set(s.spreads[:], spread)
		if s.redraft(trials) < variance {
			lo = spread
		} else {
			hi = spread
		}
	}
	return spread
}

// steerSpreads moves each spread, within a factor of 4 of the even one, towards what
// the two laws ask for. Splitting adds to the mean excess over a level, in proportion
// to the squared spread near it.
func (s *split) steerSpreads(trials []trial, even float64) {
	floor := s.half.X[0]
	for k := range s.spreads {
		level := s.half.At(float64(k))
		var before, wanted, own float64
		for _, t := range trials {
			before += t.weight * max(0, t.whole.work-level)
			wanted += t.weight * max(0, s.half.At(t.z)-level)
			own += t.weight * max(0, t.first+floor-level)
		}
		if own > before {
			step := math.Sqrt(min(max((wanted-before)/(own-before), 0.6), 1.6))
			s.spreads[k] = min(max(s.spreads[k]*step, even/4), 4*even)
		}
	}
}

// lawOfDrafts sorts the trials, and takes a corner every 1/16 of a score from 6 down to -5.
func lawOfDrafts(trials []trial) (law quantile.Law) {
	slices.SortFunc(trials, func(a, b trial) int { return cmp.Compare(b.first, a.first) })
	z := 6.0
	above, nextCorner := 0.0, numeric.NormalTail(z)
	for _, t := range trials {
		middle := above + t.weight/2
		if middle >= nextCorner && z > -5 {
			z = numeric.NormalTailInverse(middle)
			law.Z = append(law.Z, z)
			law.X = append(law.X, t.first)
			nextCorner = numeric.NormalTail(z - 1.0/16)
		}
		above += t.weight
	}
	slices.Reverse(law.Z)
	slices.Reverse(law.X)
	return law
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
