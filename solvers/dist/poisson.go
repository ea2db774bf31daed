package dist

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Poisson is the law of the number of Poisson arrivals in an interval.
type Poisson struct {
	mean  float64
	table func() *countTable
}

// NewPoisson returns the Poisson law with a mean of at most 1e12.
func NewPoisson(mean float64) (Poisson, error) {
	d := Poisson{mean: mean}
	d.table = lazyTable(d)
	return d, check.OpenClosed("mean", mean, 0, 1e12)
}

// String returns the script call that builds d.
func (d Poisson) String() string { return check.Call("dist.poisson", check.Num("mean", d.mean)) }

// Mean returns E[X].
func (d Poisson) Mean() float64 { return d.mean }

// Variance returns E[(X - mean)²].
func (d Poisson) Variance() float64 { return d.mean }

// Moment returns E[X^k].
func (d Poisson) Moment(k float64) float64 {
	return countMoment(d, k, func(float64) float64 { return d.mean })
}

// PDF returns P(X = x).
func (d Poisson) PDF(x float64) float64 { return math.Exp(d.LogPDF(x)) }

// CDF returns P(X ≤ x).
func (d Poisson) CDF(x float64) float64 {
	if x < 0 || x > 1e100 {
		return indicator(x > 0)
	}
	return numeric.GammaQ(math.Floor(x)+1, d.mean)
}

// CCDF returns P(X > x).
func (d Poisson) CCDF(x float64) float64 {
	if x < 0 || x > 1e100 {
		return indicator(x < 0)
	}
	return numeric.GammaP(math.Floor(x)+1, d.mean)
}

// Quantile inverts the CDF.
func (d Poisson) Quantile(p float64) float64 { return invertCount(d, p, false) }

// UpperQuantile inverts the CCDF.
func (d Poisson) UpperQuantile(q float64) float64 { return invertCount(d, q, true) }

// Support returns the bounds of X.
func (d Poisson) Support() (lo, hi float64) { return 0, inf }

// Rand draws one value.
func (d Poisson) Rand(r *rng.Stream) float64 {
	t := d.table()
	if t != nil {
		return t.draw(r)
	}
	return distuv.Poisson{Lambda: d.mean, Src: r}.Rand()
}

// Fill draws a block of values.
func (d Poisson) Fill(r *rng.Stream, dst []float64) { fill(d.Rand, r, dst) }

func (d Poisson) logLaplace(s float64) float64 { return d.mean * math.Expm1(-s) }

func (d Poisson) split(x float64) (limited, excess float64) {
	tail := d.CCDF(x)
	return d.mean*d.CDF(x-1) + x*tail, d.mean*d.PDF(math.Floor(x)) + (d.mean-x)*tail
}

func (d Poisson) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	return expectCount(ctx, d, f, breaks)
}

func (d Poisson) breaks() []float64 { return countBreaks(d) }

func (d Poisson) discrete() bool { return true }

// LogPDF returns the logarithm of PDF(x).
func (d Poisson) LogPDF(x float64) float64 {
	if !whole(x) || x < 0 {
		return -inf
	}
	return numeric.LogPoisson(x, d.mean)
}

// FreeParameters returns 1.
func (Poisson) FreeParameters() int { return 1 }

// TailIndex returns +Inf.
func (Poisson) TailIndex() float64 { return inf }
