package traffic

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/quantile"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Sampler prepares paths of a cascade. The longest windows are fractional
// Gaussian noise mapped onto their law. Each is then split in two, down to single
// slots, and the halves are mapped onto the law of their own scale. So the
// marginal is the model's, and the laws and variances of longer windows are close.
func (s *Multiscale) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	return inOwnSlots(s.slot, n, dt, func(n int) (Sampler, error) {
		top := len(s.windows) - 1
		noise, err := NewFBM(0, 1, s.exponent)
		if err != nil {
			return nil, err
		}
		const ahead = 8 // the levels together read fewer windows than this beyond the path
		longest, err := noise.Sampler(ctx, n>>top+ahead, 1)
		if err != nil {
			return nil, err
		}
		splits := s.cascade()
		return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
			path, err := longest.Start(ctx, rng.New(r.Uint64()))
			if err != nil {
				return nil, err
			}
			score := make([]float64, 1)
			next := func() window {
				path.Fill(score)
				return window{score[0], s.windows[top].At(score[0])}
			}
			for j := top - 1; j >= 0; j-- {
				next = splits[j].halves(next, r)
			}
			return fillFunc(func(work []float64) {
				for i := range work {
					work[i] = next().work
				}
			}), nil
		}), nil
	})
}

// window is the work per slot in one window of a cascade, and its normal score.
type window struct{ score, work float64 }

// split divides the windows of one scale into those of the next shorter.
type split struct {
	half quantile.Law
	// The halves' scores start as keep·z ± spread·e, for the whole's score z and a
	// standard normal e.
	keep, spread float64
	// e is lean times the neighbours' difference plus fresh times noise. Leaning
	// towards the busier neighbour lets bursts cross the edges of windows.
	lean, fresh float64
	// nudge orders drafts that are equal.
	nudge  float64
	drafts quantile.Law
}

// draft shares out the work of a window, above the least that a half can have.
func (s *split) draft(whole window, e float64) (first, second float64) {
	floor := s.half.X[0]
	u, v := s.keep*whole.score+s.spread*e, s.keep*whole.score-s.spread*e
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
		if pending = !pending; !pending {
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

// splits works out each level of the cascade.
func (s *Multiscale) splits() []split {
	points := normalLattice()
	splits := make([]split, len(s.windows)-1)
	for j := range splits {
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

// calibrate finds the spread at which the halves' difference has the given
// variance, and then the law of the drafts.
func (s *split) calibrate(wholes quantile.Law, variance float64, points []latticePoint) {
	type draft struct{ value, weight float64 }
	drafts := make([]draft, len(points))
	lo, hi := 0.0, 1.0
	for range 10 {
		s.spread = (lo + hi) / 2
		s.keep = math.Sqrt(1 - s.spread*s.spread)
		own := 0.0
		for i, p := range points {
			a, b := s.draft(window{p.z, wholes.At(p.z)}, p.e)
			drafts[i] = draft{a, p.weight}
			own += p.weight * (a - b) * (a - b)
		}
		if own < variance {
			lo = s.spread
		} else {
			hi = s.spread
		}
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
