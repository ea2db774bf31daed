package series

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
)

// Curve is a statistic Y at each of the points X.
type Curve struct {
	X, Y []float64
}

func (c *Curve) add(x, y float64) {
	c.X = append(c.X, x)
	c.Y = append(c.Y, y)
}

// Bins is a histogram. Bin i runs from Edges[i] up to Edges[i+1], which only
// the last bin includes. Density integrates to 1.
type Bins struct {
	Edges, Counts, Density []float64
	// Middles are geometric means for logarithmic bins.
	Middles []float64
}

// Histogram counts the values in bins of equal width, or of equal ratio if
// logarithmic, between the least and the greatest. With 0 bins it takes
// 2 n^(1/3) of them (Rice's rule).
func Histogram(ctx context.Context, s Series, bins int, logarithmic bool) (Bins, error) {
	if bins < 0 {
		return Bins{}, fmt.Errorf("bins is %d; it must be positive", bins)
	}
	x, err := sorted(ctx, s)
	if err != nil {
		return Bins{}, err
	}
	lo, hi := x[0], x[len(x)-1]
	if logarithmic && lo <= 0 {
		return Bins{}, fmt.Errorf("the least value is %g; logarithmic bins need positive values", lo)
	}
	if bins == 0 {
		bins = int(math.Ceil(2 * math.Cbrt(float64(len(x)))))
	}
	if err := job.Reserve(ctx, 4*float64(bins)); err != nil {
		return Bins{}, err
	}
	edges := make([]float64, bins+1)
	switch {
	case s.constant():
		half := math.Abs(lo) / 2
		if half == 0 {
			half = 0.5
		}
		edges = edges[:2]
		lo, hi = lo-half, hi+half
	case logarithmic:
		floats.LogSpan(edges, lo, hi)
	default:
		floats.Span(edges, lo, hi)
	}
	edges[0], edges[len(edges)-1] = lo, hi
	for i, e := range edges {
		edges[i] = min(max(e, lo), hi)
	}
	h := Bins{Edges: slices.Compact(edges)} // rounding can merge very narrow bins
	for i, before := 1, 0; i < len(h.Edges); i++ {
		upTo := len(x)
		if i < len(h.Edges)-1 {
			upTo = sort.SearchFloat64s(x, h.Edges[i])
		}
		count := float64(upTo - before)
		h.Counts = append(h.Counts, count)
		h.Density = append(h.Density, count/float64(len(x))/(h.Edges[i]-h.Edges[i-1]))
		middle := (h.Edges[i-1] + h.Edges[i]) / 2
		if logarithmic {
			middle = math.Sqrt(h.Edges[i-1]) * math.Sqrt(h.Edges[i])
		}
		h.Middles = append(h.Middles, middle)
		before = upTo
	}
	return h, nil
}

// CCDF returns the share of the values that exceed each of at. With nil it
// takes every distinct value, or from a long series a few hundred that are
// spread evenly over the body and logarithmically over the upper tail.
func CCDF(ctx context.Context, s Series, at []float64) (Curve, error) {
	if err := finite("level", at); err != nil {
		return Curve{}, err
	}
	x, err := sorted(ctx, s)
	if err != nil {
		return Curve{}, err
	}
	n := len(x)
	if at == nil {
		const body = 500
		for i := range body {
			at = append(at, x[int(float64(i)/body*float64(n))])
		}
		for _, k := range sample.LogSpaced(1, n) {
			at = append(at, x[n-k])
		}
		slices.Sort(at)
		at = slices.Compact(at)
	}
	var c Curve
	for _, level := range at {
		below := sort.Search(n, func(i int) bool { return x[i] > level })
		c.add(level, float64(n-below)/float64(n))
	}
	return c, nil
}
