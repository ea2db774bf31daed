package dist

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// Scale returns the law of factor·X, for factor > 0. It stays in the family of
// d where that has a scale parameter.
func Scale(d Dist, factor float64) (Dist, error) {
	if err := check.Positive("factor", factor); err != nil {
		return nil, err
	}
	if factor == 1 {
		return d, nil
	}
	if s, ok := d.(interface{ scaled(float64) (Dist, error) }); ok {
		return s.scaled(factor)
	}
	return scaledLaw{d, factor}, nil
}

// scaledLaw stretches a law that has no scale parameter, such as a count.
type scaledLaw struct {
	base   Dist
	factor float64
}

// unscale returns x/factor, on the same side of each whole number k as x is of
// the rounded product factor·k, so that no atom is missed.
func (d scaledLaw) unscale(x float64) float64 {
	y := x / d.factor
	k := math.Round(y)
	switch {
	case x == k*d.factor:
		return k
	case x < k*d.factor:
		return min(y, justBelow(k))
	}
	return y
}

func (d scaledLaw) String() string {
	return d.base.String() + ".scaled(" + check.Number(d.factor) + ")"
}

func (d scaledLaw) Mean() float64 { return d.factor * d.base.Mean() }

func (d scaledLaw) Variance() float64 { return d.factor * d.factor * d.base.Variance() }

func (d scaledLaw) Moment(k float64) float64 { return math.Pow(d.factor, k) * d.base.Moment(k) }

func (d scaledLaw) PDF(x float64) float64 {
	if d.discrete() {
		return d.base.PDF(d.unscale(x))
	}
	return d.base.PDF(x/d.factor) / d.factor
}

func (d scaledLaw) CDF(x float64) float64 { return d.base.CDF(d.unscale(x)) }

func (d scaledLaw) CCDF(x float64) float64 { return d.base.CCDF(d.unscale(x)) }

func (d scaledLaw) Quantile(p float64) float64 { return d.factor * d.base.Quantile(p) }

func (d scaledLaw) UpperQuantile(q float64) float64 { return d.factor * d.base.UpperQuantile(q) }

func (d scaledLaw) Support() (lo, hi float64) {
	lo, hi = d.base.Support()
	return d.factor * lo, d.factor * hi
}

func (d scaledLaw) Rand(r *rng.Stream) float64 { return d.factor * d.base.Rand(r) }

func (d scaledLaw) Fill(r *rng.Stream, dst []float64) {
	d.base.Fill(r, dst)
	floats.Scale(d.factor, dst)
}

func (d scaledLaw) laplace(s float64) (value, oneMinus float64, err error) {
	return Laplace(d.base, s*d.factor)
}

func (d scaledLaw) split(x float64) (limited, excess float64) {
	return d.factor * Limited(d.base, x/d.factor), d.factor * Excess(d.base, x/d.factor)
}

func (d scaledLaw) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	inner := floats.ScaleTo(make([]float64, len(breaks)), 1/d.factor, breaks)
	return expect(ctx, d.base, func(x float64) float64 { return f(d.factor * x) }, inner...)
}

func (d scaledLaw) breaks() []float64 {
	points := Breaks(d.base)
	floats.Scale(d.factor, points)
	return points
}

func (d scaledLaw) TailIndex() float64 { return TailIndex(d.base) }

func (d scaledLaw) discrete() bool { return IsDiscrete(d.base) }

func (d scaledLaw) scaled(factor float64) (Dist, error) { return Scale(d.base, d.factor*factor) }

func (d scaledLaw) LogPDF(x float64) float64 {
	if d.discrete() {
		return LogPDF(d.base, d.unscale(x))
	}
	return LogPDF(d.base, x/d.factor) - math.Log(d.factor)
}

func (d scaledLaw) FreeParameters() int { return FreeParameters(d.base) + 1 }

func (d scaledLaw) context() context.Context { return contextOf(d.base) }
