// Package quantile holds laws given by their normal quantile plot. Such a law
// needs two points if it is Gaussian, and a few more for skew, atoms or a peak
// rate, and it keeps the digits of rare events.
package quantile

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/numeric"
)

// Far is the normal score up to which tails are drawn with care: a chance of 1e-23.
const Far = 10

// Law is the law of f(Z), for a standard normal Z and the polygon f through at
// least two points (Z[i], X[i]). Z rises and X never falls. The polygon is level
// before its first point, and keeps its slope after the last.
type Law struct{ Z, X []float64 }

// Normal returns the Gaussian law of mean 0.
func Normal(sd float64) Law { return Law{[]float64{-Far, Far}, []float64{-Far * sd, Far * sd}} }

// edge returns the i ≥ 1 for which v lies in [sorted[i-1], sorted[i]), or the nearest.
func edge(sorted []float64, v float64) int {
	lo, hi := 1, len(sorted)-1
	for lo < hi {
		mid := int(uint(lo+hi) >> 1)
		if sorted[mid] <= v {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// At returns the quantile whose normal score is z.
func (l Law) At(z float64) float64 {
	if z <= l.Z[0] {
		return l.X[0]
	}
	i := edge(l.Z, z)
	return l.X[i-1] + (l.X[i]-l.X[i-1])*((z-l.Z[i-1])/(l.Z[i]-l.Z[i-1]))
}

// Score returns the z for which P(X > x) = P(Z > z). It is infinite outside the support.
func (l Law) Score(x float64) float64 {
	if x < l.X[0] {
		return math.Inf(-1)
	}
	i := edge(l.X, x)
	if l.X[i] == l.X[i-1] {
		return math.Inf(1)
	}
	return l.Z[i-1] + (l.Z[i]-l.Z[i-1])*((x-l.X[i-1])/(l.X[i]-l.X[i-1]))
}

// Moments returns the mean and the standard deviation.
func (l Law) Moments() (mean, sd float64) {
	centre, unit := l.At(0), l.X[len(l.X)-1]-l.X[0]
	if unit == 0 {
		return centre, 0
	}
	y, below := (l.X[0]-centre)/unit, numeric.NormalTail(-l.Z[0])
	first, second := below*y, below*y*y
	for i := 1; i < len(l.Z); i++ {
		// On this edge the value is y + slope·u, with u = Z - a.
		a, b := l.Z[i-1], l.Z[i]
		y, slope := (l.X[i-1]-centre)/unit, (l.X[i]-l.X[i-1])/unit/(b-a)
		mass := numeric.NormalTail(a) - numeric.NormalTail(b)
		if b < 0 {
			mass = numeric.NormalTail(-b) - numeric.NormalTail(-a)
		}
		u := numeric.NormalPDF(a) - numeric.NormalPDF(b) - a*mass
		uu := mass - a*u - (b-a)*numeric.NormalPDF(b)
		first += y*mass + slope*u
		second += y*y*mass + 2*y*slope*u + slope*slope*uu
	}
	return centre + unit*first, unit * math.Sqrt(max(0, second-first*first))
}

// Affine returns the law of factor·(X + shift), for a factor that is not negative.
func (l Law) Affine(shift, factor float64) Law {
	x := make([]float64, len(l.X))
	for i, v := range l.X {
		x[i] = factor * (v + shift)
	}
	return Law{l.Z, x}
}

// Standard returns the law of the same shape with mean 0 and the given deviation.
func (l Law) Standard(sd float64) Law {
	mean, own := l.Moments()
	if own == 0 {
		return Normal(sd)
	}
	return l.Affine(-mean, sd/own)
}

// Blend returns the law whose quantiles lie a share of the way from a's to b's.
func Blend(a, b Law, share float64) Law {
	if share == 0 {
		return a
	}
	z := slices.Concat(a.Z, b.Z)
	slices.Sort(z)
	z = slices.CompactFunc(z, func(u, v float64) bool { return math.Abs(u-v) < 1e-6 })
	x, last := make([]float64, len(z)), math.Inf(-1)
	for i, score := range z {
		from := a.At(score)
		last = max(last, from+share*(b.At(score)-from))
		x[i] = last
	}
	return Law{z, x}
}

// Widened returns the law, of mean 0 and the given deviation, of a sum over
// factor times as long an interval. Its shape nears the normal one at the pace
// of the central limit theorem.
func (l Law) Widened(factor, sd float64) Law {
	return Blend(Normal(sd), l.Standard(sd), 1/math.Sqrt(factor)).Standard(sd)
}
