package dist

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Empirical is a law on finitely many values, such as those of a sample.
type Empirical struct {
	// The distinct values rise, and the other slices run beside them.
	values, probabilities []float64
	cdf, ccdf             []float64
	limited, excess       []float64
	mean, variance        float64
	picker                picker
}

// NewEmpirical returns the law that gives each value with a probability in
// proportion to its weight. Nil weights are all equal.
func NewEmpirical(ctx context.Context, values, weights []float64) (Empirical, error) {
	err := check.First(check.NotEmpty("values", len(values)), check.Each("values", values, check.Finite))
	if err == nil && weights != nil {
		err = checkWeights(weights, len(values), "values")
	}
	if err = cmp.Or(err, job.Reserve(ctx, 10*float64(len(values)))); err != nil {
		return Empirical{}, err
	}
	distinct, totals, err := tally(ctx, values, weights)
	if err != nil {
		return Empirical{}, err
	}
	d := Empirical{values: distinct, probabilities: totals}
	d.accumulate()
	return d, ctx.Err()
}

// checkWeights requires n weights, one for each of the named things.
func checkWeights(weights []float64, n int, things string) error {
	if len(weights) != n {
		return fmt.Errorf("there are %d weights for %d %s; there must be one for each", len(weights), n, things)
	}
	return check.First(check.Each("weights", weights, check.NonNegative), check.Positive("the sum of weights", floats.Sum(weights)))
}

// tally returns the distinct values that have weight, in order, and the total
// weight of each.
func tally(ctx context.Context, values, weights []float64) (distinct, totals []float64, err error) {
	distinct = slices.Clone(values)
	if err := sample.Sort(ctx, distinct); err != nil {
		return nil, nil, err
	}
	totals = make([]float64, 0, len(distinct))
	for _, v := range distinct {
		seen := len(totals)
		if seen == 0 || distinct[seen-1] != v {
			distinct[seen] = v
			totals = append(totals, 0)
		}
		totals[len(totals)-1] += indicator(weights == nil)
	}
	distinct = distinct[:len(totals)]
	for i, weight := range weights {
		if i%(1<<14) == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		at, _ := slices.BinarySearch(distinct, values[i])
		totals[at] += weight
	}
	kept := 0
	for i, total := range totals {
		if total > 0 {
			distinct[kept], totals[kept] = distinct[i], total
			kept++
		}
	}
	return slices.Clone(distinct[:kept]), slices.Clone(totals[:kept]), nil
}

// accumulate normalises the weights and sums each tail from its own end.
func (d *Empirical) accumulate() {
	n := len(d.values)
	d.cdf = floats.CumSum(make([]float64, n), d.probabilities)
	d.ccdf = make([]float64, n)
	d.limited = make([]float64, n)
	d.excess = make([]float64, n)
	total, above := d.cdf[n-1], 0.0
	for i := n - 1; i >= 0; i-- {
		d.ccdf[i] = min(above/total, 1)
		above += d.probabilities[i]
		d.cdf[i] /= total
		d.probabilities[i] /= total
		if i < n-1 {
			d.excess[i] = d.excess[i+1] + (d.values[i+1]-d.values[i])*d.ccdf[i]
		}
	}
	d.limited[0] = d.values[0]
	for i := 1; i < n; i++ {
		d.limited[i] = d.limited[i-1] + (d.values[i]-d.values[i-1])*d.ccdf[i-1]
	}
	d.mean = floats.Dot(d.values, d.probabilities)
	for i, v := range d.values {
		d.variance += d.probabilities[i] * (v - d.mean) * (v - d.mean)
	}
	d.picker = newPicker(d.probabilities)
}

// floor returns the index of the last value that is at most x, or -1.
func (d Empirical) floor(x float64) int {
	return sort.Search(len(d.values), func(i int) bool { return d.values[i] > x }) - 1
}

// String returns the script call that builds d.
func (d Empirical) String() string {
	return "dist.empirical(" + check.List(d.values) + ", " + check.List(d.probabilities) + ")"
}

// Mean returns E[X].
func (d Empirical) Mean() float64 { return d.mean }

// Variance returns E[(X - mean)²].
func (d Empirical) Variance() float64 { return d.variance }

// Moment returns E[X^k].
func (d Empirical) Moment(k float64) float64 { return momentByExpect(d, k) }

// PDF returns P(X = x).
func (d Empirical) PDF(x float64) float64 {
	i := d.floor(x)
	if i >= 0 && d.values[i] == x {
		return d.probabilities[i]
	}
	return 0
}

// CDF returns P(X ≤ x).
func (d Empirical) CDF(x float64) float64 {
	i := d.floor(x)
	if i >= 0 {
		return d.cdf[i]
	}
	return 0
}

// CCDF returns P(X > x).
func (d Empirical) CCDF(x float64) float64 {
	i := d.floor(x)
	if i >= 0 {
		return d.ccdf[i]
	}
	return 1
}

// Quantile inverts the CDF.
func (d Empirical) Quantile(p float64) float64 {
	if x, ok := atEnd(d, p, false); ok {
		return x
	}
	return d.values[sort.SearchFloat64s(d.cdf, p*(1-stepSlack))]
}

// UpperQuantile inverts the CCDF.
func (d Empirical) UpperQuantile(q float64) float64 {
	if x, ok := atEnd(d, q, true); ok {
		return x
	}
	return d.values[sort.Search(len(d.ccdf), func(i int) bool { return d.ccdf[i] <= q*(1+stepSlack) })]
}

// Support returns the bounds of X.
func (d Empirical) Support() (lo, hi float64) { return d.values[0], d.values[len(d.values)-1] }

// Rand draws one value.
func (d Empirical) Rand(r *rng.Stream) float64 { return d.values[d.picker.pick(r)] }

// Fill draws a block of values.
func (d Empirical) Fill(r *rng.Stream, dst []float64) {
	for i := range dst {
		dst[i] = d.values[d.picker.pick(r)]
	}
}

func (d Empirical) expect(ctx context.Context, f func(float64) float64, _ []float64) (float64, error) {
	var sum float64
	for i, v := range d.values {
		if i%16 == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		sum += d.probabilities[i] * f(v)
	}
	return checkedSum(sum)
}

func (d Empirical) split(x float64) (limited, excess float64) {
	i := d.floor(x)
	return d.limited[i] + (x-d.values[i])*d.ccdf[i], d.excess[i+1] + (d.values[i+1]-x)*d.ccdf[i]
}

func (d Empirical) discrete() bool { return true }

func (d Empirical) breaks() []float64 { return slices.Clone(d.values) }

func (d Empirical) scaled(factor float64) (Dist, error) {
	values := slices.Clone(d.values)
	floats.Scale(factor, values)
	return NewEmpirical(context.Background(), values, d.probabilities)
}

// FreeParameters counts the values and their probabilities, which sum to 1.
func (d Empirical) FreeParameters() int { return 2*len(d.values) - 1 }

// TailIndex returns +Inf.
func (Empirical) TailIndex() float64 { return inf }
