package dist

import (
	"math"
	"sort"
	"sync"

	"github.com/tscript/tscript/solvers/rng"
)

// The laws on the whole numbers from 0 share the code in this file.

// countMoment returns E[X^k] from the factorial moments E[X(X-1)...(X-j+1)],
// given the ratio of each to the one before, through Stirling's numbers of the
// second kind.
func countMoment(d Dist, k float64, ratio func(j float64) float64) float64 {
	if !whole(k) || k < 0 || k > 100 {
		return momentByExpect(d, k)
	}
	stirling := make([]float64, int(k)+1)
	stirling[0] = 1
	for n := 1; n < len(stirling); n++ {
		for j := n; j > 0; j-- {
			stirling[j] = float64(j)*stirling[j] + stirling[j-1]
		}
		stirling[0] = 0
	}
	sum, factorial := stirling[0], 1.0
	for j := 1; j < len(stirling) && sum < inf; j++ {
		factorial *= ratio(float64(j))
		sum += stirling[j] * factorial
	}
	return sum
}

// invertCount finds a quantile by bisection over the whole numbers.
func invertCount(d Dist, tail float64, upper bool) float64 {
	if x, ok := atEnd(d, tail, upper); ok {
		return x
	}
	f, slack := shortfall(d, tail, upper), discreteSlack(tail)
	lo, hi := d.Support()
	// No tail of a Poisson or binomial law that a float64 holds is this far out.
	reach := 40*math.Sqrt(d.Variance()) + 800
	lo, hi = max(lo, math.Floor(d.Mean()-reach)), min(hi, math.Ceil(d.Mean()+reach))
	return lo + float64(sort.Search(int(hi-lo), func(i int) bool { return f(lo+float64(i)) >= -slack }))
}

// countBreaks returns the values that hold all but 1e-17 of the probability,
// thinned if there are very many.
func countBreaks(d Dist) []float64 {
	lo, hi := d.Quantile(1e-17), d.UpperQuantile(1e-17)
	stride := max(math.Ceil((hi-lo)/1e5), 1)
	var points []float64
	for k := lo; k <= hi; k += stride {
		points = append(points, k)
	}
	return points
}

// countTable draws a count of narrow range from a table of its probabilities,
// ten times faster than gonum's methods.
type countTable struct {
	first  float64
	picker picker
}

// lazyTable returns a function that gives the table, or nil if d is too wide.
// The table leaves out 1e-20 of the probability, less than 64 random bits resolve.
func lazyTable(d Dist) func() *countTable {
	return sync.OnceValue(func() *countTable {
		if d.Variance() > 1e5 {
			return nil
		}
		first := d.Quantile(1e-20)
		weights := make([]float64, int(d.UpperQuantile(1e-20)-first)+1)
		for i := range weights {
			weights[i] = d.PDF(first + float64(i))
		}
		return &countTable{first, newPicker(weights)}
	})
}

func (t *countTable) draw(r *rng.Stream) float64 { return t.first + float64(t.picker.pick(r)) }
