package dist

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/lazy"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Truncated is a law conditioned on lying between two bounds. The probability
// outside is spread over the rest, and not piled on the bounds.
type Truncated struct {
	base Dist
	// from and to are the bounds as given, and lo and hi those of the support.
	from, to, lo, hi float64
	// start and end are the tails of base just below from and at to.
	start, end tails
	mass       float64
	known      *truncatedFigures
	watch
}

// truncatedFigures are integrals and searches, each made on first use.
type truncatedFigures struct {
	mean, variance lazy.Cell[float64]
	breaks         lazy.Cell[[]float64]
}

// tails holds the CDF and the CCDF at one point.
type tails struct{ below, above float64 }

func tailsAt(d Dist, x float64) tails { return tails{d.CDF(x), d.CCDF(x)} }

// between returns the probability that base gives the range from a to b, whose
// tails are known. Where both differences cancel, it integrates the density.
func (d Truncated) between(a, b float64, atA, atB tails) float64 {
	larger, difference := atA.above, atA.above-atB.above
	if atB.below < atA.above {
		larger, difference = atB.below, atB.below-atA.below
	}
	if difference < 1e-3*larger && !hasAtoms(d.base) {
		return orNaN(numeric.IntegrateContext(d.context(), d.base.PDF, a, max(a, b), tolerance))
	}
	return max(difference, 0)
}

func hasAtoms(d Dist) bool {
	if _, smoothed := d.(residualLaw); smoothed {
		return false
	}
	return IsDiscrete(d) || slices.ContainsFunc(inside(d), hasAtoms)
}

// NewTruncated returns the law of base given that lo ≤ X ≤ hi. Either bound may
// be infinite; scripts call them min and max.
func NewTruncated(base Dist, lo, hi float64) (Truncated, error) {
	if base == nil {
		return Truncated{}, errors.New("the distribution to truncate is missing")
	}
	if err := check.That(hi >= lo, "max", hi, "be at least min, which is "+check.Number(lo)); err != nil {
		return Truncated{}, err
	}
	w := watchOf(contextOf(base))
	if t, ok := base.(Truncated); ok {
		base = t.base
		lo, hi = max(lo, t.from), min(hi, t.to)
	}
	d := Truncated{base: base, from: lo, to: hi, known: new(truncatedFigures), watch: w}
	d.start, d.end = tailsAt(base, justBelow(lo)), tailsAt(base, hi)
	d.mass = d.between(lo, hi, d.start, d.end)
	if d.cancelled() {
		return Truncated{}, d.ctx.Err()
	}
	if !(d.mass > 1e-300) {
		return Truncated{}, fmt.Errorf("%v has next to no probability between min %g and max %g", base, lo, hi)
	}
	d.lo, d.hi = base.Support()
	d.lo, d.hi = max(d.lo, lo), min(d.hi, hi)
	if IsDiscrete(base) {
		d.lo = invertSteps(d, math.SmallestNonzeroFloat64, false)
		if d.hi < inf {
			d.hi = invertSteps(d, math.SmallestNonzeroFloat64, true)
		}
	}
	return d, cmp.Or(d.context().Err(), checkParts(d))
}

// justBelow steps under x, far enough that an atom at x is left out.
func justBelow(x float64) float64 { return math.Nextafter(x, -inf) }

// String returns the script call that builds d.
func (d Truncated) String() string {
	var bounds []check.Field
	if d.from > -inf {
		bounds = append(bounds, check.Num("min", d.from))
	}
	if d.to < inf {
		bounds = append(bounds, check.Num("max", d.to))
	}
	return "dist.truncated(" + d.base.String() + ", " + check.Map(bounds...) + ")"
}

// Mean returns E[X].
func (d Truncated) Mean() float64 {
	return remember(d.watch, &d.known.mean, func() float64 { return clamp(d.Moment(1), d.lo, d.hi) })
}

// Variance returns E[(X - mean)²].
func (d Truncated) Variance() float64 {
	return remember(d.watch, &d.known.variance, func() float64 { return varianceByExpect(d) })
}

// Moment returns E[X^k].
func (d Truncated) Moment(k float64) float64 {
	// Only a stable law has a heavy lower tail, and its moments say how heavy.
	if d.lo == -inf && whole(k) && k < TailIndex(d) && math.IsInf(d.base.Moment(k), 0) {
		return math.Pow(-inf, k)
	}
	return momentByExpect(d, k)
}

// PDF returns the density at x.
func (d Truncated) PDF(x float64) float64 {
	if x < d.lo || x > d.hi {
		return 0
	}
	return d.base.PDF(x) / d.mass
}

// CDF returns P(X ≤ x).
func (d Truncated) CDF(x float64) float64 {
	if x < d.lo || x >= d.hi {
		return indicator(x >= d.hi)
	}
	return min(d.between(d.lo, x, d.start, tailsAt(d.base, x))/d.mass, 1)
}

// CCDF returns P(X > x).
func (d Truncated) CCDF(x float64) float64 {
	if x < d.lo || x >= d.hi {
		return indicator(x < d.lo)
	}
	return min(d.between(x, d.hi, tailsAt(d.base, x), d.end)/d.mass, 1)
}

// Quantile inverts the CDF.
func (d Truncated) Quantile(p float64) float64 { return d.invert(p, 1-p) }

// UpperQuantile inverts the CCDF.
func (d Truncated) UpperQuantile(q float64) float64 { return d.invert(1-q, q) }

// invert returns the point with the shares p below it and q above it.
func (d Truncated) invert(p, q float64) float64 {
	below, above := d.start.below+p*d.mass, d.end.above+q*d.mass
	switch {
	case p < 0 || q < 0:
		return nan
	case p == 0:
		return d.lo
	case q == 0:
		return d.hi
	case below < above:
		return clamp(d.base.Quantile(below), d.lo, d.hi)
	}
	return clamp(d.base.UpperQuantile(above), d.lo, d.hi)
}

// Support returns the bounds of X.
func (d Truncated) Support() (lo, hi float64) { return d.lo, d.hi }

// Rand draws by rejection, or by inversion if most values would be rejected.
func (d Truncated) Rand(r *rng.Stream) float64 {
	if d.mass < 0.05 {
		return orHarmless(d, d.Quantile(r.Float64()))
	}
	for {
		x := d.base.Rand(r)
		if x >= d.from && x <= d.to {
			return x
		}
		if d.cancelled() {
			return harmless(d)
		}
	}
}

// Fill draws a block of values.
func (d Truncated) Fill(r *rng.Stream, dst []float64) { fill(d.Rand, r, dst) }

func (d Truncated) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	// Just above a cut, the quantiles of base have too few digits.
	if d.start.below > 0 && !hasAtoms(d.base) {
		return expectByDensity(ctx, d, f, breaks)
	}
	return expect(ctx, d.base, func(x float64) float64 {
		if x < d.from || x > d.to {
			return 0
		}
		return f(x) / d.mass
	}, append([]float64{d.lo, d.hi}, breaks...)...)
}

func (d Truncated) laplace(s float64) (value, oneMinus float64, err error) {
	unbounded := (s < 0 && d.hi == inf) || (s > 0 && d.lo == -inf)
	if unbounded {
		uncut, _, err := Laplace(d.base, s)
		if err == nil && uncut == inf {
			return diverges()
		}
	}
	value, oneMinus, err = laplaceByExpect(d, s)
	if !unbounded && errors.Is(err, errOverflow) {
		return diverges()
	}
	return value, oneMinus, err
}

// TailIndex returns that of the whole law, or +Inf if there is an upper bound.
func (d Truncated) TailIndex() float64 {
	if d.hi < inf {
		return inf
	}
	return TailIndex(d.base)
}

func (d Truncated) discrete() bool { return IsDiscrete(d.base) }

func (d Truncated) breaks() []float64 {
	// After a cancellation, any points will do.
	points, _ := d.known.breaks.Get(d.context(), func() ([]float64, error) { return d.findBreaks(), nil })
	return slices.Clone(points)
}

func (d Truncated) findBreaks() []float64 {
	points := append(Breaks(d.base), d.lo, d.hi, d.Quantile(0.5))
	if !IsDiscrete(d) {
		points = append(points, d.UpperQuantile(1e-12))
	}
	return slices.DeleteFunc(points, func(x float64) bool {
		return x < d.lo || x > d.hi || math.IsInf(x, 0)
	})
}

func (d Truncated) scaled(factor float64) (Dist, error) {
	base, err := Scale(d.base, factor)
	if err != nil {
		return nil, err
	}
	return NewTruncated(base, d.from*factor, d.to*factor)
}

func (d Truncated) parameters() []Parameter { return []Parameter{{"min", d.lo}, {"max", d.hi}} }

// LogPDF returns the logarithm of PDF(x).
func (d Truncated) LogPDF(x float64) float64 {
	if x < d.lo || x > d.hi {
		return -inf
	}
	return LogPDF(d.base, x) - math.Log(d.mass)
}

// FreeParameters counts those of the whole law, and each finite bound.
func (d Truncated) FreeParameters() int {
	return FreeParameters(d.base) + int(indicator(d.from > -inf)+indicator(d.to < inf))
}
