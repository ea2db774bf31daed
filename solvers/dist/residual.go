package dist

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/lazy"
	"github.com/tscript/tscript/solvers/rng"
)

// Residual returns the law of the time left until the next renewal, seen at a
// random instant: its density is d.CCDF(x)/d.Mean(). A stationary renewal
// process starts with one such gap. It needs X ≥ 0 with a positive, finite mean.
// Its values are drawn exactly, however heavy the tail.
func Residual(d Dist) (Dist, error) {
	if err := CheckDuration("the distribution", d); err != nil {
		return nil, err
	}
	if r, ok := d.(interface{ residual() (Dist, error) }); ok {
		return r.residual()
	}
	if rate, ok := ExponentialRate(d); ok {
		return NewExponential(rate)
	}
	law := residualLaw{base: d, baseMean: d.Mean(), known: new(residualFigures), watch: watchOf(contextOf(d))}
	return law, checkParts(law)
}

// residualLaw is the residual life of a law that has no simpler form for it.
type residualLaw struct {
	base     Dist
	baseMean float64
	known    *residualFigures
	watch
}

// residualFigures are made on first use, since the base law may be slow.
type residualFigures struct {
	mean, second lazy.Cell[float64]
	stairs       lazy.Cell[*staircase]
}

func (d residualLaw) String() string { return d.base.String() + ".residual()" }

func (d residualLaw) Mean() float64 {
	return remember(d.watch, &d.known.mean, func() float64 { return d.Moment(1) })
}

func (d residualLaw) Variance() float64 {
	second := remember(d.watch, &d.known.second, func() float64 { return d.Moment(2) })
	if second == inf {
		return inf
	}
	return second - d.Mean()*d.Mean()
}

func (d residualLaw) Moment(k float64) float64 { return d.base.Moment(k+1) / ((k + 1) * d.baseMean) }

func (d residualLaw) PDF(x float64) float64 { return indicator(x >= 0) * d.base.CCDF(x) / d.baseMean }

func (d residualLaw) CDF(x float64) float64 { return clamp(Limited(d.base, x)/d.baseMean, 0, 1) }

func (d residualLaw) CCDF(x float64) float64 { return min(Excess(d.base, x)/d.baseMean, 1) }

func (d residualLaw) Quantile(p float64) float64 { return d.invert(p, false) }

func (d residualLaw) UpperQuantile(q float64) float64 { return d.invert(q, true) }

func (d residualLaw) invert(tail float64, upper bool) float64 {
	_, hi := d.Support()
	return min(invertSmooth(d, tail, upper, 0, d.baseMean), hi)
}

func (d residualLaw) Support() (lo, hi float64) {
	_, hi = d.base.Support()
	return 0, hi
}

func (d residualLaw) Rand(r *rng.Stream) float64 {
	var value [1]float64
	d.Fill(r, value[:])
	return value[0]
}

func (d residualLaw) Fill(r *rng.Stream, dst []float64) {
	stairs, err := d.known.stairs.Get(d.context(), func() (*staircase, error) { return newStaircase(d), nil })
	for i := range dst {
		if err != nil {
			dst[i] = harmless(d)
		} else {
			dst[i] = stairs.draw(&d, r)
		}
	}
}

func (d residualLaw) laplace(s float64) (value, oneMinus float64, err error) {
	_, rest, err := Laplace(d.base, s)
	value = rest / s / d.baseMean
	if err != nil || math.Abs(1-value) > 0.1 {
		return value, 1 - value, err
	}
	shortfall := func(x float64) float64 { return x / d.baseMean * expRemainder(s*x) }
	oneMinus, err = expect(d.context(), d.base, shortfall, 1/math.Abs(s))
	return 1 - oneMinus, oneMinus, err
}

// split integrates over the base law, whose tails are cheaper.
func (d residualLaw) split(x float64) (limited, excess float64) {
	twiceMean := 2 * d.baseMean
	limited = orNaN(expect(d.context(), d.base, func(y float64) float64 { return min(y, x) / twiceMean * (2*y - min(y, x)) }, x))
	if d.TailIndex() <= 1 {
		return limited, inf
	}
	return limited, orNaN(expect(d.context(), d.base, func(y float64) float64 { return max(y-x, 0) / twiceMean * (y - x) }, x))
}

func (d residualLaw) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	return expectByDensity(ctx, d, f, breaks)
}

func (d residualLaw) breaks() []float64 { return append(Breaks(d.base), 0) }

func (d residualLaw) TailIndex() float64 { return TailIndex(d.base) - 1 }

func (d residualLaw) scaled(factor float64) (Dist, error) {
	base, err := Scale(d.base, factor)
	if err != nil {
		return nil, err
	}
	return Residual(base)
}

func (d residualLaw) FreeParameters() int { return FreeParameters(d.base) }
