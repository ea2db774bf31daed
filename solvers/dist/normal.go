package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Normal is the Gaussian law.
type Normal struct{ mean, sd float64 }

// NewNormal returns the normal law with a mean and a standard deviation.
func NewNormal(mean, sd float64) (Normal, error) {
	return Normal{mean, sd}, check.First(check.Finite("mean", mean), check.Positive("sd", sd))
}

func (d Normal) score(x float64) float64 { return (x - d.mean) / d.sd }

// String returns the script call that builds d.
func (d Normal) String() string {
	return check.Call("dist.normal", check.Num("mean", d.mean), check.Num("sd", d.sd))
}

// Mean returns E[X].
func (d Normal) Mean() float64 { return d.mean }

// Variance returns E[(X - mean)²].
func (d Normal) Variance() float64 { return d.sd * d.sd }

// Moment returns E[X^k] for whole k, by m(k+1) = mean·m(k) + k·variance·m(k-1).
func (d Normal) Moment(k float64) float64 {
	if !whole(k) || k < 0 || k > 1e6 {
		return nan
	}
	if d.mean == 0 && math.Mod(k, 2) == 1 {
		return 0
	}
	before, moment := 0.0, 1.0
	for i := 0.0; i < k && moment < inf; i++ {
		before, moment = moment, math.Abs(d.mean)*moment+i*d.Variance()*before
	}
	return moment * math.Pow(math.Copysign(1, d.mean), k)
}

// PDF returns the density at x.
func (d Normal) PDF(x float64) float64 { return numeric.NormalPDF(d.score(x)) / d.sd }

// CDF returns P(X ≤ x).
func (d Normal) CDF(x float64) float64 { return numeric.NormalTail(-d.score(x)) }

// CCDF returns P(X > x).
func (d Normal) CCDF(x float64) float64 { return numeric.NormalTail(d.score(x)) }

// Quantile inverts the CDF.
func (d Normal) Quantile(p float64) float64 { return d.mean - d.sd*numeric.NormalTailInverse(p) }

// UpperQuantile inverts the CCDF.
func (d Normal) UpperQuantile(q float64) float64 { return d.mean + d.sd*numeric.NormalTailInverse(q) }

// Support returns the bounds of X.
func (d Normal) Support() (lo, hi float64) { return -inf, inf }

// Rand draws one value.
func (d Normal) Rand(r *rng.Stream) float64 { return d.mean + d.sd*r.Normal() }

// Fill draws a block of values.
func (d Normal) Fill(r *rng.Stream, dst []float64) {
	r.FillNormal(dst)
	affine(dst, d.mean, d.sd)
}

func (d Normal) logLaplace(s float64) float64 { return s * (s*d.Variance()/2 - d.mean) }

func (d Normal) split(x float64) (limited, excess float64) {
	z := d.score(x)
	return min(x, d.mean) - d.sd*numeric.NormalExcess(math.Abs(z)), d.sd * numeric.NormalExcess(z)
}

func (d Normal) scaled(factor float64) (Dist, error) { return NewNormal(d.mean*factor, d.sd*factor) }

// LogPDF returns the logarithm of PDF(x).
func (d Normal) LogPDF(x float64) float64 {
	z := d.score(x)
	return -z*z/2 - math.Log(math.Sqrt2*math.SqrtPi*d.sd)
}

// FreeParameters returns 2.
func (Normal) FreeParameters() int { return 2 }

// TailIndex returns +Inf.
func (Normal) TailIndex() float64 { return inf }
