package traffic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// A vertex is a point on the graph of a distribution function: the value x, at
// the probability of a standard normal being below z.
type vertex struct{ x, z float64 }

// outline follows the graph of the distribution function of d from z = -depth to
// depth by a polygon, in which an atom is an upright edge and a gap a level one.
// Integrals along it are exact for a law of few atoms, and for a smooth law
// right to about 1e-5, whatever its scale.
func outline(ctx context.Context, d dist.Dist, depth float64) ([]vertex, error) {
	var (
		graph []vertex
		edges []float64 // values at which the graph may turn sharply
	)
	for z := -depth; z <= depth; z += 1.0 / 256 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		switch x := normalToLaw(d, z); {
		case !(math.Abs(x) <= math.MaxFloat64): // too far out to have any weight
		case dist.IsDiscrete(d) || len(graph) > 0 && x <= graph[len(graph)-1].x:
			edges = append(edges, x)
		default:
			graph = append(graph, vertex{x, z})
		}
		if math.Abs(z) > 4 {
			z += 1.0 / 256
		}
	}
	if breaks := dist.Breaks(d); len(breaks) <= 4096 {
		edges = append(edges, breaks...)
	}
	slices.Sort(edges)
	lo, hi := normalToLaw(d, -depth), normalToLaw(d, depth)
	for _, x := range slices.Compact(edges) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if x < lo || x > hi || math.IsInf(x, 0) {
			continue
		}
		for _, at := range []float64{math.Nextafter(x, math.Inf(-1)), x} {
			graph = append(graph, vertex{x, min(max(lawToNormal(d, at), -depth), depth)})
		}
	}
	if len(graph) < 2 {
		return nil, fmt.Errorf("the quantiles of %v are beyond the range of a float", d)
	}
	slices.SortFunc(graph, func(a, b vertex) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.z, b.z)) })
	return graph, nil
}

// normalToLaw returns the quantile of d that matches z in a standard normal law.
func normalToLaw(d dist.Dist, z float64) float64 {
	if z > 0 {
		return d.UpperQuantile(numeric.NormalTail(z))
	}
	return d.Quantile(numeric.NormalTail(-z))
}

// lawToNormal is the reverse of normalToLaw.
func lawToNormal(d dist.Dist, x float64) float64 {
	if p := d.CDF(x); p < 0.5 {
		return -numeric.NormalTailInverse(p)
	}
	return numeric.NormalTailInverse(d.CCDF(x))
}

// checkMarginal requires a law that can be the work in a slot of length dt.
func checkMarginal(d dist.Dist, dt float64) error {
	if d == nil {
		return fmt.Errorf("marginal is missing; it must be a distribution")
	}
	if mean := d.Mean(); !(math.Abs(mean) <= math.MaxFloat64) {
		return fmt.Errorf("marginal is %v, which has no finite mean", d)
	}
	return check.First(check.Positive("dt", dt), check.Finite("the mean over dt", d.Mean()/dt))
}
