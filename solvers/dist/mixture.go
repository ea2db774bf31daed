package dist

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// Mixture is the law that picks one of its components at random.
type Mixture struct {
	components []Dist
	weights    []float64
	picker     picker
	watch
}

// NewMixture returns the law that follows each component with a probability in
// proportion to its weight. Nil weights are all equal.
func NewMixture(components []Dist, weights []float64) (Mixture, error) {
	if weights == nil {
		weights = ones(len(components))
	}
	err := check.First(check.NotEmpty("components", len(components)), checkWeights(weights, len(components), "components"))
	if err != nil {
		return Mixture{}, err
	}
	var d Mixture
	total := floats.Sum(weights)
	for i, c := range components {
		if c == nil {
			return Mixture{}, fmt.Errorf("components[%d] is missing; it must be a distribution", i)
		}
		if weights[i] > 0 {
			d.components = append(d.components, c)
			d.weights = append(d.weights, weights[i]/total)
		}
		if d.ctx == nil {
			d.watch = watchOf(contextOf(c))
		}
	}
	d.picker = newPicker(d.weights)
	return d, checkParts(d)
}

// Components returns the components that have weight, and their probabilities.
func (d Mixture) Components() ([]Dist, []float64) {
	return slices.Clone(d.components), slices.Clone(d.weights)
}

// average returns the weighted mean of f over the components.
func (d Mixture) average(f func(Dist) float64) float64 {
	var sum float64
	for i, c := range d.components {
		if i%16 == 15 && d.cancelled() {
			return nan
		}
		sum += d.weights[i] * f(c)
	}
	return sum
}

// String returns the script call that builds d.
func (d Mixture) String() string {
	return "dist.mixture(" + check.Join(d.components, Dist.String) + ", " + check.List(d.weights) + ")"
}

// Mean returns E[X].
func (d Mixture) Mean() float64 { return d.average(Dist.Mean) }

// Variance returns E[(X - mean)²].
func (d Mixture) Variance() float64 {
	mean := d.Mean()
	if !(math.Abs(mean) < inf) {
		return inf
	}
	return d.average(func(c Dist) float64 { return c.Variance() + math.Pow(c.Mean()-mean, 2) })
}

// Moment returns E[X^k].
func (d Mixture) Moment(k float64) float64 {
	return d.average(func(c Dist) float64 { return c.Moment(k) })
}

// PDF returns P(X = x) if every component is discrete, and otherwise the
// density of the continuous ones.
func (d Mixture) PDF(x float64) float64 {
	discrete := d.discrete()
	return d.average(func(c Dist) float64 {
		if IsDiscrete(c) != discrete {
			return 0
		}
		return c.PDF(x)
	})
}

// CDF returns P(X ≤ x).
func (d Mixture) CDF(x float64) float64 {
	return min(d.average(func(c Dist) float64 { return c.CDF(x) }), 1)
}

// CCDF returns P(X > x).
func (d Mixture) CCDF(x float64) float64 {
	return min(d.average(func(c Dist) float64 { return c.CCDF(x) }), 1)
}

// Quantile inverts the CDF.
func (d Mixture) Quantile(p float64) float64 { return invertSteps(d, p, false) }

// UpperQuantile inverts the CCDF.
func (d Mixture) UpperQuantile(q float64) float64 { return invertSteps(d, q, true) }

// Support returns the bounds of X.
func (d Mixture) Support() (lo, hi float64) {
	lo, hi = inf, -inf
	for _, c := range d.components {
		a, b := c.Support()
		lo, hi = min(lo, a), max(hi, b)
	}
	return lo, hi
}

// Rand draws one value.
func (d Mixture) Rand(r *rng.Stream) float64 { return d.components[d.picker.pick(r)].Rand(r) }

// Fill draws a block of values.
func (d Mixture) Fill(r *rng.Stream, dst []float64) { fill(d.Rand, r, dst) }

func (d Mixture) laplace(s float64) (value, oneMinus float64, err error) {
	for i, c := range d.components {
		v, rest, err := Laplace(c, s)
		if err := cmp.Or(d.context().Err(), err); err != nil {
			return 0, 0, err
		}
		value += d.weights[i] * v
		oneMinus += d.weights[i] * rest
	}
	return value, oneMinus, nil
}

func (d Mixture) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	var failure error
	sum := d.average(func(c Dist) float64 {
		value, err := expect(ctx, c, f, breaks...)
		failure = cmp.Or(failure, err)
		return value
	})
	return sum, failure
}

func (d Mixture) split(x float64) (limited, excess float64) {
	limited = d.average(func(c Dist) float64 { return Limited(c, x) })
	excess = d.average(func(c Dist) float64 { return Excess(c, x) })
	return limited, excess
}

// TailIndex returns that of the heaviest component.
func (d Mixture) TailIndex() float64 {
	index := inf
	for _, c := range d.components {
		index = min(index, TailIndex(c))
	}
	return index
}

func (d Mixture) discrete() bool {
	return !slices.ContainsFunc(d.components, func(c Dist) bool { return !IsDiscrete(c) })
}

func (d Mixture) breaks() []float64 {
	var points []float64
	for _, c := range d.components {
		if d.cancelled() {
			break
		}
		points = append(points, Breaks(c)...)
	}
	return points
}

// residual mixes the residuals, each in proportion to the time it covers.
func (d Mixture) residual() (Dist, error) {
	var parts []Dist
	var weights []float64
	for i, c := range d.components {
		mean := c.Mean()
		if mean > 0 {
			part, err := Residual(c)
			if err != nil {
				return nil, err
			}
			parts, weights = append(parts, part), append(weights, d.weights[i]*mean)
		}
	}
	return NewMixture(parts, weights)
}

func (d Mixture) scaled(factor float64) (Dist, error) {
	parts := make([]Dist, len(d.components))
	for i, c := range d.components {
		part, err := Scale(c, factor)
		if err != nil {
			return nil, err
		}
		parts[i] = part
	}
	return NewMixture(parts, d.weights)
}

// phaseType puts the chains of the components side by side.
func (d Mixture) phaseType() (PhaseType, bool) {
	var initial, exit []float64
	var blocks []PhaseType
	for i, c := range d.components {
		p, ok := AsPhaseType(c)
		if !ok || len(exit)+len(p.exit) > MaxPhases {
			return PhaseType{}, false
		}
		for _, share := range p.initial {
			initial = append(initial, d.weights[i]*share)
		}
		exit, blocks = append(exit, p.exit...), append(blocks, p)
	}
	moves, offset := square(len(exit)), 0
	for _, p := range blocks {
		for i, row := range p.moves {
			copy(moves[offset+i][offset:], row)
		}
		offset += len(p.exit)
	}
	chain, err := newPhaseChain(initial, moves, exit)
	return PhaseType{phaseChain: chain, watch: d.watch}, err == nil
}

// LogPDF returns the logarithm of PDF(x).
func (d Mixture) LogPDF(x float64) float64 {
	discrete := d.discrete()
	terms := make([]float64, len(d.components))
	for i, c := range d.components {
		terms[i] = -inf
		if IsDiscrete(c) == discrete {
			terms[i] = math.Log(d.weights[i]) + LogPDF(c, x)
		}
	}
	return numeric.LogSumExp(terms...)
}

// FreeParameters counts those of the components, and the weights, which sum to 1.
func (d Mixture) FreeParameters() int {
	count := len(d.components) - 1
	for _, c := range d.components {
		count += FreeParameters(c)
	}
	return count
}
