package dist

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// Hyperexponential is a mixture of exponential laws.
type Hyperexponential struct {
	Mixture
	rates []float64
}

// NewHyperexponential returns the law that is exponential with each rate with
// the matching probability.
func NewHyperexponential(probabilities, rates []float64) (Hyperexponential, error) {
	if len(probabilities) != len(rates) {
		return Hyperexponential{}, fmt.Errorf("there are %d probabilities for %d branches; there must be one for each",
			len(probabilities), len(rates))
	}
	if len(rates) >= maxParts {
		return Hyperexponential{}, fmt.Errorf("there are %d branches; there must be fewer than %d", len(rates), maxParts)
	}
	if err := check.First(check.Distribution("probabilities", probabilities), check.Each("rates", rates, check.Positive)); err != nil {
		return Hyperexponential{}, err
	}
	var d Hyperexponential
	branches := make([]Dist, len(rates))
	for i, rate := range rates {
		branches[i] = Exponential{rate}
		if probabilities[i] > 0 {
			d.rates = append(d.rates, rate)
		}
	}
	var err error
	d.Mixture, err = NewMixture(branches, probabilities)
	return d, err
}

// NewHyperexponentialMeans is [NewHyperexponential] with the mean of each branch.
func NewHyperexponentialMeans(probabilities, means []float64) (Hyperexponential, error) {
	if err := check.Each("means", means, check.Positive); err != nil {
		return Hyperexponential{}, err
	}
	return NewHyperexponential(probabilities, floats.DivTo(make([]float64, len(means)), ones(len(means)), means))
}

// balancedHyperexponential matches a mean and an scv ≥ 1 with two branches that
// each carry half of the mean.
func balancedHyperexponential(mean, scv float64) (Hyperexponential, error) {
	if err := check.That(scv >= 1-1e-15, scvName, scv, "be at least 1"); err != nil {
		return Hyperexponential{}, err
	}
	rare := 1 / ((scv + 1) * (1 + math.Sqrt(max(scv-1, 0)/(scv+1))))
	return NewHyperexponential([]float64{1 - rare, rare}, []float64{2 * (1 - rare) / mean, 2 * rare / mean})
}

// Branches returns the probability and the rate of each branch.
func (d Hyperexponential) Branches() (probabilities, rates []float64) {
	return slices.Clone(d.weights), slices.Clone(d.rates)
}

// String returns the script call that builds d.
func (d Hyperexponential) String() string {
	return check.Call("dist.hyperexponential", check.Nums("probabilities", d.weights), check.Nums("rates", d.rates))
}

// Rand draws one value.
func (d Hyperexponential) Rand(r *rng.Stream) float64 { return r.Exp() / d.rates[d.picker.pick(r)] }

// Fill draws a block of values.
func (d Hyperexponential) Fill(r *rng.Stream, dst []float64) {
	for i := range dst {
		dst[i] = r.Exp() / d.rates[d.picker.pick(r)]
	}
}

func (d Hyperexponential) residual() (Dist, error) {
	shares := floats.DivTo(make([]float64, len(d.rates)), d.weights, d.rates)
	floats.Scale(1/floats.Sum(shares), shares)
	for i, share := range shares {
		shares[i] = min(share, 1)
	}
	return NewHyperexponential(shares, d.rates)
}

func (d Hyperexponential) scaled(factor float64) (Dist, error) {
	return NewHyperexponential(d.weights, floats.ScaleTo(make([]float64, len(d.rates)), 1/factor, d.rates))
}
