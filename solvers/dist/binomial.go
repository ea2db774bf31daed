package dist

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Binomial is the law of the number of successes in n trials.
type Binomial struct {
	n, p  float64
	table func() *countTable
}

// NewBinomial returns the law for n trials, at most 1e9, that each succeed with
// probability p.
func NewBinomial(n, p float64) (Binomial, error) {
	d := Binomial{n: n, p: p}
	d.table = lazyTable(d)
	return d, check.First(checkTrials(n), check.Probability("p", p))
}

func checkTrials(n float64) error {
	return check.That(whole(n) && n >= 1 && n <= 1e9, "n", n, "be a whole number from 1 to 1e9")
}

// tails sums the smaller tail from its largest term. Gonum's incomplete beta
// function would lose digits for large n.
func (d Binomial) tails(x float64) tails {
	lo, hi := d.Support()
	if x < lo || x >= hi {
		return tails{indicator(x >= hi), indicator(x < lo)}
	}
	k, odds := math.Floor(x), d.p/(1-d.p)
	sum, term := 1.0, 1.0
	if k+0.5 < d.Mean() {
		for j := k; term > 1e-18*sum; j-- {
			term *= j / ((d.n - j + 1) * odds)
			sum += term
		}
		sum *= d.PDF(k)
		return tails{sum, 1 - sum}
	}
	for j := k + 1; term > 1e-18*sum; j++ {
		term *= (d.n - j) * odds / (j + 1)
		sum += term
	}
	sum *= d.PDF(k + 1)
	return tails{1 - sum, sum}
}

// String returns the script call that builds d.
func (d Binomial) String() string {
	return check.Call("dist.binomial", check.Field{Key: "n", Value: fmt.Sprint(int(d.n))}, check.Num("p", d.p))
}

// Mean returns E[X].
func (d Binomial) Mean() float64 { return d.n * d.p }

// Variance returns E[(X - mean)²].
func (d Binomial) Variance() float64 { return d.n * d.p * (1 - d.p) }

// Moment returns E[X^k].
func (d Binomial) Moment(k float64) float64 {
	return countMoment(d, k, func(j float64) float64 { return max(d.n-j+1, 0) * d.p })
}

// PDF returns P(X = x).
func (d Binomial) PDF(x float64) float64 { return math.Exp(d.LogPDF(x)) }

// CDF returns P(X ≤ x).
func (d Binomial) CDF(x float64) float64 { return d.tails(x).below }

// CCDF returns P(X > x).
func (d Binomial) CCDF(x float64) float64 { return d.tails(x).above }

// Quantile inverts the CDF.
func (d Binomial) Quantile(p float64) float64 { return invertCount(d, p, false) }

// UpperQuantile inverts the CCDF.
func (d Binomial) UpperQuantile(q float64) float64 { return invertCount(d, q, true) }

// Support returns the bounds of X.
func (d Binomial) Support() (lo, hi float64) {
	return d.n * indicator(d.p == 1), d.n * indicator(d.p > 0)
}

// Rand draws one value.
func (d Binomial) Rand(r *rng.Stream) float64 {
	t := d.table()
	if t != nil {
		return t.draw(r)
	}
	return distuv.Binomial{N: d.n, P: d.p, Src: r}.Rand()
}

// Fill draws a block of values.
func (d Binomial) Fill(r *rng.Stream, dst []float64) { fill(d.Rand, r, dst) }

func (d Binomial) logLaplace(s float64) float64 {
	z := d.p * math.Expm1(-s)
	if math.Abs(z) < 0.5 {
		return d.n * math.Log1p(z)
	}
	return d.n * numeric.LogSumExp(math.Log1p(-d.p), math.Log(d.p)-s)
}

func (d Binomial) split(x float64) (limited, excess float64) {
	k, tail := math.Floor(x), d.CCDF(x)
	fewer := Binomial{n: d.n - 1, p: d.p}
	return d.Mean()*fewer.CDF(k-1) + x*tail, (d.n-k)*d.p*d.PDF(k) + (d.Mean()-x)*tail
}

func (d Binomial) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	return expectCount(ctx, d, f, breaks)
}

func (d Binomial) breaks() []float64 { return countBreaks(d) }

func (d Binomial) discrete() bool { return true }

func (d Binomial) parameters() []Parameter { return []Parameter{{"n", d.n}, {"p", d.p}} }

// LogPDF returns the logarithm of PDF(x).
func (d Binomial) LogPDF(x float64) float64 {
	if !whole(x) || x < 0 || x > d.n {
		return -inf
	}
	return numeric.LogBinomial(x, d.n, d.p)
}

// FreeParameters returns 2.
func (Binomial) FreeParameters() int { return 2 }

// TailIndex returns +Inf.
func (Binomial) TailIndex() float64 { return inf }
