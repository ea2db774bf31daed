package dist

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// Geometric is the law P(X = first + k) = p(1-p)^k for k = 0, 1, 2, ... With
// first = 1 it counts the trials up to a success, and with first = 0 the
// failures before it.
type Geometric struct{ p, first float64 }

// NewGeometric returns the geometric law for trials that succeed with
// probability p ≥ 1e-12. Its least value first, which scripts call min, is 0 or 1.
func NewGeometric(p, first float64) (Geometric, error) {
	return Geometric{p, first}, check.First(checkFirst(first), check.Closed("p", p, 1e-12, 1))
}

func checkFirst(first float64) error {
	return check.That(first == 0 || first == 1, "min", first, "be 0 or 1")
}

// logFail returns the logarithm of the probability of n failures in a row.
func (d Geometric) logFail(n float64) float64 {
	if n <= 0 {
		return 0
	}
	return n * math.Log1p(-d.p)
}

// invert returns the least value whose CCDF is at most exp(logTail).
func (d Geometric) invert(logTail float64) float64 {
	if d.p == 1 && logTail <= 0 {
		return d.first
	}
	return d.first + max(math.Ceil(logTail/d.logFail(1)*(1-stepSlack))-1, 0)
}

// String returns the script call that builds d.
func (d Geometric) String() string {
	return check.Call("dist.geometric", check.Num("p", d.p), check.Num("min", d.first))
}

// Mean returns E[X].
func (d Geometric) Mean() float64 { return d.first + (1-d.p)/d.p }

// Variance returns E[(X - mean)²].
func (d Geometric) Variance() float64 { return (1 - d.p) / d.p / d.p }

// Moment returns E[X^k].
func (d Geometric) Moment(k float64) float64 {
	return countMoment(d, k, func(j float64) float64 {
		if j == 1 {
			return d.Mean()
		}
		return j * (1 - d.p) / d.p
	})
}

// PDF returns P(X = x).
func (d Geometric) PDF(x float64) float64 {
	return indicator(whole(x) && x >= d.first) * d.p * math.Exp(d.logFail(x-d.first))
}

// CDF returns P(X ≤ x).
func (d Geometric) CDF(x float64) float64 {
	return math.Abs(math.Expm1(d.logFail(math.Floor(x) - d.first + 1)))
}

// CCDF returns P(X > x).
func (d Geometric) CCDF(x float64) float64 { return math.Exp(d.logFail(math.Floor(x) - d.first + 1)) }

// Quantile inverts the CDF.
func (d Geometric) Quantile(p float64) float64 { return d.invert(math.Log1p(-unit(p))) }

// UpperQuantile inverts the CCDF.
func (d Geometric) UpperQuantile(q float64) float64 { return d.invert(math.Log(unit(q))) }

// Support returns the bounds of X.
func (d Geometric) Support() (lo, hi float64) { return d.first, d.UpperQuantile(0) }

// Rand draws one value.
func (d Geometric) Rand(r *rng.Stream) float64 { return d.first + math.Floor(r.Exp()/-d.logFail(1)) }

// Fill draws a block of values.
func (d Geometric) Fill(r *rng.Stream, dst []float64) {
	r.FillExp(dst)
	decay := -d.logFail(1)
	for i, e := range dst {
		dst[i] = d.first + math.Floor(e/decay)
	}
}

func (d Geometric) logLaplace(s float64) float64 {
	if d.p == 1 {
		return -s * d.first
	}
	z := -(1 - d.p) / d.p * math.Expm1(-s)
	if z <= -1 {
		return inf
	}
	return -s*d.first - math.Log1p(z)
}

func (d Geometric) split(x float64) (limited, excess float64) {
	k := math.Floor(x)
	logTail := d.logFail(k - d.first)
	tail, failures := d.CCDF(x), (1-d.p)/d.p
	return d.first - failures*math.Expm1(logTail) + (x-k)*tail, tail * (k + 1 - x + failures)
}

func (d Geometric) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	return expectCount(ctx, d, f, breaks)
}

func (d Geometric) breaks() []float64 { return countBreaks(d) }

func (d Geometric) discrete() bool { return true }

func (d Geometric) parameters() []Parameter { return []Parameter{{"p", d.p}, {"min", d.first}} }

// LogPDF returns the logarithm of PDF(x).
func (d Geometric) LogPDF(x float64) float64 {
	if !whole(x) || x < d.first {
		return -inf
	}
	return math.Log(d.p) + d.logFail(x-d.first)
}

// FreeParameters returns 1.
func (Geometric) FreeParameters() int { return 1 }

// TailIndex returns +Inf.
func (Geometric) TailIndex() float64 { return inf }
