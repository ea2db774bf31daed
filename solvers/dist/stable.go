package dist

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Stable is the α-stable law, the limit of sums of heavy-tailed terms, in the
// parameters of Samorodnitsky and Taqqu (1994). For alpha ≠ 1 its characteristic
// function is
//
//	exp(i·location·t - |scale·t|^alpha (1 - i·beta·sign(t)·tan(π·alpha/2))),
//
// and for alpha = 1 the tangent becomes -(2/π) log|t|. With alpha > 1 the mean is
// location; alpha = 2 is the normal law with variance 2·scale².
type Stable struct {
	alpha, beta, scale, location float64
	watch
}

// NewStable returns the stable law with tail index alpha and skewness beta.
func NewStable(alpha, beta, scale, location float64) (Stable, error) {
	return Stable{alpha: alpha, beta: beta, scale: scale, location: location}, check.First(
		check.Closed("alpha", alpha, 0.05, 2),
		// The integrals divide by alpha - 1, and the skewed law has no limit there.
		check.That(alpha == 1 || math.Abs(alpha-1) > 0.99e-4, "alpha", alpha, "be 1 or differ from it by at least 0.0001"),
		check.Closed("beta", beta, -1, 1), check.Positive("scale", scale), check.Finite("location", location))
}

// origin returns the shift in X = origin + scale·Z, where Z is standard.
func (d Stable) origin() float64 {
	if d.alpha == 1 {
		return d.location + 2/math.Pi*d.beta*d.scale*math.Log(d.scale)
	}
	return d.location
}

func (d Stable) score(x float64) float64 { return (x - d.origin()) / d.scale }

func (d Stable) normal() Normal { return Normal{d.location, math.Sqrt2 * d.scale} }

// skew returns beta·tan(π·alpha/2).
func (d Stable) skew() float64 { return d.beta * math.Tan(math.Pi*d.alpha/2) }

// String returns the script call that builds d.
func (d Stable) String() string {
	return check.Call("dist.stable", check.Num("alpha", d.alpha), check.Num("beta", d.beta),
		check.Num("scale", d.scale), check.Num("location", d.location))
}

// Mean returns E[X]. For alpha ≤ 1 it is +Inf, or -Inf if only the lower tail
// is heavy.
func (d Stable) Mean() float64 {
	switch {
	case d.alpha > 1:
		return d.location
	case d.beta == -1:
		return -inf
	}
	return inf
}

// Variance returns E[(X - mean)²].
func (d Stable) Variance() float64 {
	if d.alpha == 2 {
		return d.normal().Variance()
	}
	return inf
}

// Moment returns E[X^k].
func (d Stable) Moment(k float64) float64 {
	lo, _ := d.Support()
	switch {
	case d.alpha == 2:
		return d.normal().Moment(k)
	case k == 1:
		return d.Mean()
	case k >= d.alpha && d.beta == -1 && whole(k):
		return math.Pow(-inf, k)
	case k >= d.alpha:
		return inf
	case lo == 0:
		// The Mellin transform of the one-sided law.
		return math.Pow(d.scale, k) * math.Pow(math.Cos(math.Pi*d.alpha/2), -k/d.alpha) * math.Gamma(1-k/d.alpha) / math.Gamma(1-k)
	}
	return momentByExpect(d, k)
}

// PDF returns the density at x.
func (d Stable) PDF(x float64) float64 {
	switch {
	case d.cancelled():
		return nan
	case d.alpha == 2:
		return d.normal().PDF(x)
	}
	return stableDensity(d.alpha, d.beta, d.score(x)) / d.scale
}

// CDF returns P(X ≤ x).
func (d Stable) CDF(x float64) float64 {
	switch {
	case d.cancelled():
		return nan
	case d.alpha == 2:
		return d.normal().CDF(x)
	}
	return stableTail(d.alpha, -d.beta, -d.score(x))
}

// CCDF returns P(X > x).
func (d Stable) CCDF(x float64) float64 {
	switch {
	case d.cancelled():
		return nan
	case d.alpha == 2:
		return d.normal().CCDF(x)
	}
	return stableTail(d.alpha, d.beta, d.score(x))
}

// Quantile inverts the CDF.
func (d Stable) Quantile(p float64) float64 { return invertSmooth(d, p, false, d.origin(), d.scale) }

// UpperQuantile inverts the CCDF.
func (d Stable) UpperQuantile(q float64) float64 {
	return invertSmooth(d, q, true, d.origin(), d.scale)
}

// Support returns the bounds of X.
func (d Stable) Support() (lo, hi float64) {
	switch {
	case d.alpha < 1 && d.beta == 1:
		return d.location, inf
	case d.alpha < 1 && d.beta == -1:
		return -inf, d.location
	}
	return -inf, inf
}

// Rand draws one value by the method of Chambers, Mallows and Stuck (1976).
func (d Stable) Rand(r *rng.Stream) float64 { return d.sampler()(r) }

// Fill draws a block of values.
func (d Stable) Fill(r *rng.Stream, dst []float64) { fill(d.sampler(), r, dst) }

func (d Stable) sampler() func(*rng.Stream) float64 {
	origin := d.origin()
	if d.alpha == 1 {
		return func(r *rng.Stream) float64 {
			angle := math.Pi * (r.Float64() - 0.5)
			arm := 1 + 2/math.Pi*d.beta*angle
			return origin + d.scale*(arm*math.Tan(angle)-2/math.Pi*d.beta*math.Log(r.Exp()*math.Cos(angle)/arm))
		}
	}
	turn, stretch := math.Atan(d.skew()), math.Hypot(1, d.skew())
	return func(r *rng.Stream) float64 {
		angle := math.Pi * (r.Float64() - 0.5)
		turned := d.alpha*angle + turn
		ratio := math.Abs(math.Cos(angle-turned)) / r.Exp()
		return origin + d.scale*math.Sin(turned)/ratio*math.Exp(math.Log(stretch*ratio/math.Cos(angle))/d.alpha)
	}
}

// logLaplace is finite only on the side of a light tail.
func (d Stable) logLaplace(s float64) float64 {
	z := math.Abs(s) * d.scale
	switch {
	case d.alpha < 2 && d.beta != math.Copysign(1, s):
		return inf
	case d.alpha == 1:
		return 2/math.Pi*z*math.Log(math.Abs(s)) - s*d.location
	}
	return -math.Pow(z, d.alpha)/math.Cos(math.Pi*d.alpha/2) - s*d.location
}

// split integrates the tails, which underflow later than the density.
func (d Stable) split(x float64) (limited, excess float64) {
	if d.alpha == 2 {
		return d.normal().split(x)
	}
	limited, excess = -inf, inf
	lo, hi := d.Support()
	if d.alpha > 1 || d.beta == 1 {
		limited = x - orNaN(numeric.IntegrateContext(d.context(), d.CDF, lo, x, 1e-10, d.breaks()...))
	}
	if d.alpha > 1 || d.beta == -1 {
		excess = orNaN(numeric.IntegrateContext(d.context(), d.CCDF, x, hi, 1e-10, d.breaks()...))
	}
	return limited, excess
}

// expect takes the lower tail as the upper tail of -X.
func (d Stable) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	mirror := d
	mirror.beta, mirror.location = -d.beta, -d.location
	upper, upperErr := expectAbove(ctx, d, d.origin(), f, breaks)
	lower, lowerErr := expectAbove(ctx, mirror, -d.origin(), func(x float64) float64 { return f(-x) },
		floats.ScaleTo(make([]float64, len(breaks)), -1, breaks))
	return lower + upper, check.First(upperErr, lowerErr)
}

func (d Stable) breaks() []float64 {
	centre := d.origin()
	if d.alpha != 1 {
		centre += d.scale * d.skew()
	}
	return []float64{centre - 3*d.scale, d.origin(), centre + 3*d.scale}
}

// TailIndex returns alpha, or +Inf if the upper tail is light.
func (d Stable) TailIndex() float64 {
	if d.alpha == 2 || d.beta == -1 {
		return inf
	}
	return d.alpha
}

func (d Stable) scaled(factor float64) (Dist, error) {
	location := d.location * factor
	if d.alpha == 1 {
		location -= 2 / math.Pi * d.beta * d.scale * factor * math.Log(factor)
	}
	law, err := NewStable(d.alpha, d.beta, d.scale*factor, location)
	law.watch = d.watch
	return law, err
}

func (d Stable) parameters() []Parameter {
	return []Parameter{{"alpha", d.alpha}, {"beta", d.beta}, {"scale", d.scale}, {"location", d.location}}
}

// LogPDF returns the logarithm of PDF(x).
func (d Stable) LogPDF(x float64) float64 {
	if d.alpha == 2 {
		return d.normal().LogPDF(x)
	}
	return math.Log(d.PDF(x))
}

// FreeParameters returns 4.
func (Stable) FreeParameters() int { return 4 }
