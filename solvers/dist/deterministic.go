package dist

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// Deterministic is the law of a constant.
type Deterministic struct{ value float64 }

// NewDeterministic returns the law that always gives value.
func NewDeterministic(value float64) (Deterministic, error) {
	return Deterministic{value}, check.Finite("value", value)
}

// String returns the script call that builds d.
func (d Deterministic) String() string {
	return check.Call("dist.deterministic", check.Num("value", d.value))
}

// Mean returns the constant.
func (d Deterministic) Mean() float64 { return d.value }

// Variance returns 0.
func (d Deterministic) Variance() float64 { return 0 }

// Moment returns E[X^k].
func (d Deterministic) Moment(k float64) float64 { return math.Pow(d.value, k) }

// PDF returns P(X = x).
func (d Deterministic) PDF(x float64) float64 { return indicator(x == d.value) }

// CDF returns P(X ≤ x).
func (d Deterministic) CDF(x float64) float64 { return indicator(x >= d.value) }

// CCDF returns P(X > x).
func (d Deterministic) CCDF(x float64) float64 { return indicator(x < d.value) }

// Quantile inverts the CDF.
func (d Deterministic) Quantile(p float64) float64 { return d.value + 0*unit(p) }

// UpperQuantile inverts the CCDF.
func (d Deterministic) UpperQuantile(q float64) float64 { return d.Quantile(q) }

// Support returns the bounds of X.
func (d Deterministic) Support() (lo, hi float64) { return d.value, d.value }

// Rand returns the constant.
func (d Deterministic) Rand(*rng.Stream) float64 { return d.value }

// Fill sets every value to the constant.
func (d Deterministic) Fill(_ *rng.Stream, dst []float64) {
	for i := range dst {
		dst[i] = d.value
	}
}

func (d Deterministic) expect(_ context.Context, f func(float64) float64, _ []float64) (float64, error) {
	return checkedSum(f(d.value))
}

func (d Deterministic) logLaplace(s float64) float64 { return -s * d.value }

func (d Deterministic) discrete() bool { return true }

func (d Deterministic) breaks() []float64 { return []float64{d.value} }

func (d Deterministic) residual() (Dist, error) { return NewUniform(0, d.value) }

func (d Deterministic) scaled(factor float64) (Dist, error) {
	return NewDeterministic(d.value * factor)
}

func (d Deterministic) parameters() []Parameter { return []Parameter{{"value", d.value}} }

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// FreeParameters returns 1.
func (Deterministic) FreeParameters() int { return 1 }

// TailIndex returns +Inf.
func (Deterministic) TailIndex() float64 { return inf }
