package dist

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Lognormal is the law of exp(Y) for a normal Y.
type Lognormal struct{ log Normal }

// NewLognormal returns the law whose logarithm has mean mu and standard
// deviation sigma.
func NewLognormal(mu, sigma float64) (Lognormal, error) {
	return inRange(Lognormal{Normal{mu, sigma}}, check.First(check.Closed("mu", mu, -700, 700), check.Positive("sigma", sigma)))
}

// Mu returns the mean of log X.
func (d Lognormal) Mu() float64 { return d.log.mean }

// Sigma returns the standard deviation of log X.
func (d Lognormal) Sigma() float64 { return d.log.sd }

// String returns the script call that builds d.
func (d Lognormal) String() string {
	return check.Call("dist.lognormal", check.Num("mu", d.Mu()), check.Num("sigma", d.Sigma()))
}

// Mean returns E[X].
func (d Lognormal) Mean() float64 { return d.Moment(1) }

// Variance returns E[(X - mean)²].
func (d Lognormal) Variance() float64 { return d.Moment(2) * -math.Expm1(-d.log.Variance()) }

// Moment returns E[X^k].
func (d Lognormal) Moment(k float64) float64 { return math.Exp(k * (d.Mu() + k*d.log.Variance()/2)) }

// PDF returns the density at x.
func (d Lognormal) PDF(x float64) float64 {
	if x <= 0 {
		return 0
	}
	z := d.log.score(math.Log(x))
	return math.Exp(-z*z/2-math.Log(x)) / (math.Sqrt2 * math.SqrtPi * d.Sigma())
}

// CDF returns P(X ≤ x).
func (d Lognormal) CDF(x float64) float64 { return d.log.CDF(math.Log(max(x, 0))) }

// CCDF returns P(X > x).
func (d Lognormal) CCDF(x float64) float64 { return d.log.CCDF(math.Log(max(x, 0))) }

// Quantile inverts the CDF.
func (d Lognormal) Quantile(p float64) float64 { return math.Exp(d.log.Quantile(p)) }

// UpperQuantile inverts the CCDF.
func (d Lognormal) UpperQuantile(q float64) float64 { return math.Exp(d.log.UpperQuantile(q)) }

// Support returns the bounds of X.
func (d Lognormal) Support() (lo, hi float64) { return 0, inf }

// Rand draws one value.
func (d Lognormal) Rand(r *rng.Stream) float64 { return math.Exp(d.log.Rand(r)) }

// Fill draws a block of values.
func (d Lognormal) Fill(r *rng.Stream, dst []float64) {
	d.log.Fill(r, dst)
	kernel.Exp(dst, dst)
}

func (d Lognormal) laplace(s float64) (value, oneMinus float64, err error) {
	if s < 0 {
		return diverges()
	}
	return laplaceByExpect(d, s)
}

func (d Lognormal) split(x float64) (limited, excess float64) {
	z := d.log.score(math.Log(x)) - d.Sigma()
	return splitByBias(d, x, numeric.NormalTail(-z), numeric.NormalTail(z))
}

func (d Lognormal) scaled(factor float64) (Dist, error) {
	return NewLognormal(d.Mu()+math.Log(factor), d.Sigma())
}

func (d Lognormal) parameters() []Parameter {
	return []Parameter{{"mu", d.Mu()}, {"sigma", d.Sigma()}, {"median", math.Exp(d.Mu())}}
}

// LogPDF returns the logarithm of PDF(x).
func (d Lognormal) LogPDF(x float64) float64 {
	if x <= 0 {
		return -inf
	}
	logX := math.Log(x)
	return d.log.LogPDF(logX) - logX
}

// FreeParameters returns 2.
func (Lognormal) FreeParameters() int { return 2 }

// TailIndex returns +Inf.
func (Lognormal) TailIndex() float64 { return inf }
