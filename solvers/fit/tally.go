package fit

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
)

// tally is a sample as its distinct values, rising, and how often each occurs.
type tally struct {
	values, counts []float64
	n              float64
}

func newTally(ctx context.Context, x []float64) (tally, error) {
	sorted, err := sample.Sorted(ctx, x)
	if err != nil {
		return tally{}, err
	}
	if err := job.Reserve(ctx, float64(len(x))); err != nil {
		return tally{}, err
	}
	t := tally{sorted[:0], make([]float64, 0, len(x)), float64(len(x))}
	for _, v := range sorted {
		last := len(t.values) - 1
		if last >= 0 && v == t.values[last] {
			t.counts[last]++
		} else {
			t.values = append(t.values, v)
			t.counts = append(t.counts, 1)
		}
	}
	return t, nil
}

func (t tally) least() float64    { return t.values[0] }
func (t tally) greatest() float64 { return t.values[len(t.values)-1] }

// leastPositive needs values that are not negative, and not all zero.
func (t tally) leastPositive() float64 {
	if t.values[0] > 0 {
		return t.values[0]
	}
	return t.values[1]
}

// average returns the mean of f over the sample.
func (t tally) average(f func(x float64) float64) (sum float64) {
	for i, v := range t.values {
		sum += t.counts[i] / t.n * f(v)
	}
	return sum
}

func (t tally) mean() float64 {
	return t.least() + t.average(func(x float64) float64 { return x - t.least() })
}

// moments returns the mean and standard deviation of f over the sample, dividing by n.
func (t tally) moments(f func(x float64) float64) (mean, sd float64) {
	first := f(t.least())
	span := f(t.greatest()) - first
	mean = first + t.average(func(x float64) float64 { return f(x) - first })
	return mean, span * math.Sqrt(t.average(func(x float64) float64 {
		d := (f(x) - mean) / span
		return d * d
	}))
}

// merged replaces runs of neighbours by their mean. A run ends before the first value
// for which apart holds, given the run's first value and the shares of the sample
// that lie below that and up to the new value.
func (t tally) merged(apart func(first, next, from, to float64) bool) tally {
	m := tally{n: t.n}
	var first, from, below float64
	for i, v := range t.values {
		if i == 0 || apart(first, v, from/t.n, (below+t.counts[i])/t.n) {
			m.values = append(m.values, v)
			m.counts = append(m.counts, 0)
			first, from = v, below
		}
		last := len(m.values) - 1
		m.counts[last] += t.counts[i]
		m.values[last] += (v - m.values[last]) * t.counts[i] / m.counts[last]
		below += t.counts[i]
	}
	return m
}

// cells merges the sample into about k values, which hold ever smaller shares of
// it towards both ends. The mean stays as it was.
func (t tally) cells(k int) tally {
	if len(t.values) <= k {
		return t
	}
	sin, cos := math.Sincos(math.Pi / float64(k))
	return t.merged(func(_, _, from, to float64) bool {
		// The cell from (1 - cos a)/2 ends at (1 - cos(a + π/k))/2.
		c := 1 - 2*from
		return to > (1-c*cos+math.Sqrt(1-c*c)*sin)/2
	})
}

// thinned merges the values of a long sample, none of them negative, that lie
// within 0.5% of each other and hold under a 4000th of it. An iterative fit then
// costs the same for any length, and moves by far less than its standard error.
func (t tally) thinned() tally {
	return t.merged(func(first, next, from, to float64) bool { return next > 1.005*first || to-from > 1.0/4000 })
}
