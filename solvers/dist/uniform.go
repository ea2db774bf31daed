package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// Uniform is the law with a constant density on an interval.
type Uniform struct{ lo, hi float64 }

// NewUniform returns the uniform law between lo and hi, which scripts call min
// and max.
func NewUniform(lo, hi float64) (Uniform, error) {
	return Uniform{lo, hi}, check.First(check.Finite("min", lo), check.Above("max", hi, lo), check.Finite("max - min", hi-lo))
}

func (d Uniform) width() float64 { return d.hi - d.lo }

// String returns the script call that builds d.
func (d Uniform) String() string {
	return check.Call("dist.uniform", check.Num("min", d.lo), check.Num("max", d.hi))
}

// Mean returns E[X].
func (d Uniform) Mean() float64 { return d.lo/2 + d.hi/2 }

// Variance returns E[(X - mean)²].
func (d Uniform) Variance() float64 { return d.width() * d.width() / 12 }

// Moment returns E[X^k].
func (d Uniform) Moment(k float64) float64 {
	near, far := d.lo, d.hi
	if math.Abs(near) > math.Abs(far) {
		near, far = far, near
	}
	// (far^(k+1) - near^(k+1)) / ((k+1)(far - near)), kept from cancelling.
	gap := (far - near) / far
	if gap > 1 {
		return math.Pow(far, k) * (1 - math.Pow(near/far, k+1)) / ((k + 1) * gap)
	}
	return math.Pow(far, k) * -math.Expm1((k+1)*math.Log1p(-gap)) / ((k + 1) * gap)
}

// PDF returns the density at x.
func (d Uniform) PDF(x float64) float64 { return indicator(d.lo <= x && x <= d.hi) / d.width() }

// CDF returns P(X ≤ x).
func (d Uniform) CDF(x float64) float64 { return clamp((x-d.lo)/d.width(), 0, 1) }

// CCDF returns P(X > x).
func (d Uniform) CCDF(x float64) float64 { return clamp((d.hi-x)/d.width(), 0, 1) }

// Quantile inverts the CDF.
func (d Uniform) Quantile(p float64) float64 { return min(d.lo+unit(p)*d.width(), d.hi) }

// UpperQuantile inverts the CCDF.
func (d Uniform) UpperQuantile(q float64) float64 { return max(d.hi-unit(q)*d.width(), d.lo) }

// Support returns the bounds of X.
func (d Uniform) Support() (lo, hi float64) { return d.lo, d.hi }

// Rand draws one value.
func (d Uniform) Rand(r *rng.Stream) float64 { return d.lo + d.width()*r.Float64() }

// Fill draws a block of values.
func (d Uniform) Fill(r *rng.Stream, dst []float64) {
	r.FillUniform(dst)
	affine(dst, d.lo, d.width())
}

func (d Uniform) logLaplace(s float64) float64 {
	z := math.Abs(s) * d.width()
	if z < 1 {
		// The transform is exp(-s·mean) sinh(z/2)/(z/2); this is that ratio less 1.
		var rise float64
		for k := 16.0; k >= 2; k -= 2 {
			rise = z * z / (4 * k * (k + 1)) * (1 + rise)
		}
		return math.Log1p(rise) - s*d.Mean()
	}
	return math.Log(-math.Expm1(-z)) - math.Log(math.Abs(s)) - math.Log(d.width()) - min(s*d.lo, s*d.hi)
}

func (d Uniform) split(x float64) (limited, excess float64) {
	return x - (x-d.lo)*d.CDF(x)/2, (d.hi - x) * d.CCDF(x) / 2
}

func (d Uniform) breaks() []float64 { return []float64{d.lo, d.hi} }

func (d Uniform) scaled(factor float64) (Dist, error) { return NewUniform(d.lo*factor, d.hi*factor) }

func (d Uniform) parameters() []Parameter { return []Parameter{{"min", d.lo}, {"max", d.hi}} }

// FreeParameters returns 2.
func (Uniform) FreeParameters() int { return 2 }

// TailIndex returns +Inf.
func (Uniform) TailIndex() float64 { return inf }
