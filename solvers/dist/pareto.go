package dist

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/rng"
)

// Pareto is the law P(X > x) = (x/scale)^-shape for x ≥ scale.
type Pareto struct{ shape, scale float64 }

// NewPareto returns the Pareto law whose least value is scale. Its mean is
// scale·shape/(shape-1) if shape > 1.
func NewPareto(shape, scale float64) (Pareto, error) {
	return Pareto{shape, scale}, checkShapeScale(shape, scale)
}

// Shape returns the tail index.
func (d Pareto) Shape() float64 { return d.shape }

// Scale returns the least value.
func (d Pareto) Scale() float64 { return d.scale }

// shifted returns the law of X - scale.
func (d Pareto) shifted() Lomax { return Lomax(d) }

// String returns the script call that builds d.
func (d Pareto) String() string { return shapeScaleCall("dist.pareto", d.shape, d.scale) }

// Mean returns E[X].
func (d Pareto) Mean() float64 { return d.Moment(1) }

// Variance returns E[(X - mean)²].
func (d Pareto) Variance() float64 { return d.shifted().Variance() }

// Moment returns E[X^k].
func (d Pareto) Moment(k float64) float64 {
	if k >= d.shape {
		return inf
	}
	return math.Pow(d.scale, k) * d.shape / (d.shape - k)
}

// PDF returns the density at x.
func (d Pareto) PDF(x float64) float64 { return d.shifted().PDF(x - d.scale) }

// CDF returns P(X ≤ x).
func (d Pareto) CDF(x float64) float64 { return d.shifted().CDF(x - d.scale) }

// CCDF returns P(X > x).
func (d Pareto) CCDF(x float64) float64 { return d.shifted().CCDF(x - d.scale) }

// Quantile inverts the CDF.
func (d Pareto) Quantile(p float64) float64 { return d.scale + d.shifted().Quantile(p) }

// UpperQuantile inverts the CCDF.
func (d Pareto) UpperQuantile(q float64) float64 { return d.scale + d.shifted().UpperQuantile(q) }

// Support returns the bounds of X.
func (d Pareto) Support() (lo, hi float64) { return d.scale, inf }

// Rand draws one value.
func (d Pareto) Rand(r *rng.Stream) float64 { return d.scale * math.Exp(r.Exp()/d.shape) }

// Fill draws a block of values.
func (d Pareto) Fill(r *rng.Stream, dst []float64) {
	fillPareto(r, dst, d.shape)
	floats.Scale(d.scale, dst)
}

// fillPareto draws Pareto values of scale 1 as exp(E/shape), for exponential E.
func fillPareto(r *rng.Stream, dst []float64, shape float64) {
	r.FillExp(dst)
	floats.Scale(1/shape, dst)
	kernel.Exp(dst, dst)
}

func (d Pareto) laplace(s float64) (value, oneMinus float64, err error) {
	value, oneMinus, err = d.shifted().laplace(s)
	delay := math.Exp(-s * d.scale)
	return delay * value, min(delay*oneMinus-math.Expm1(-s*d.scale), 1), err
}

func (d Pareto) split(x float64) (limited, excess float64) {
	limited, excess = d.shifted().split(x - d.scale)
	return d.scale + limited, excess
}

// residual is uniform below scale and Pareto above it.
func (d Pareto) residual() (Dist, error) {
	return NewMixture([]Dist{Uniform{0, d.scale}, Pareto{d.shape - 1, d.scale}}, []float64{d.shape - 1, 1})
}

// TailIndex returns the shape.
func (d Pareto) TailIndex() float64 { return d.shape }

func (d Pareto) scaled(factor float64) (Dist, error) { return NewPareto(d.shape, d.scale*factor) }

func (d Pareto) parameters() []Parameter {
	return []Parameter{{"shape", d.shape}, {"scale", d.scale}, {"min", d.scale}}
}

// LogPDF returns the logarithm of PDF(x).
func (d Pareto) LogPDF(x float64) float64 { return d.shifted().LogPDF(x - d.scale) }

// FreeParameters returns 2.
func (Pareto) FreeParameters() int { return 2 }
