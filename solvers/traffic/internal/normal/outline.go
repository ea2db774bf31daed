// Package normal maps a standard normal value onto a law, quantile for quantile.
package normal

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
)

// A Vertex is a point on the graph of a distribution function: the value X, at
// the probability of a standard normal being below Z.
type Vertex struct{ X, Z float64 }

// Outline follows the graph of the distribution function of d from z = -depth to
// depth by a polygon, in which an atom is an upright edge and a gap a level one.
// Integrals along it are exact for a law of few atoms, and for a smooth law
// right to about 1e-5, whatever its scale.
func Outline(ctx context.Context, d dist.Dist, depth float64) ([]Vertex, error) {
	d = dist.WithContext(ctx, d)
	var (
		graph []Vertex
		edges []float64 // values at which the graph may turn sharply
	)
	for z := -depth; z <= depth; z += 1.0 / 256 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x := fromNormal(d, z)
		switch {
		case !(math.Abs(x) <= math.MaxFloat64): // too far out to have any weight
		case dist.IsDiscrete(d) || len(graph) > 0 && x <= graph[len(graph)-1].X:
			edges = append(edges, x)
		default:
			graph = append(graph, Vertex{x, z})
		}
		if math.Abs(z) > 4 {
			z += 1.0 / 256
		}
	}
	breaks := dist.Breaks(d)
	if len(breaks) <= 4096 {
		edges = append(edges, breaks...)
	}
	slices.Sort(edges)
	lo, hi := fromNormal(d, -depth), fromNormal(d, depth)
	for _, x := range slices.Compact(edges) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if x < lo || x > hi || math.IsInf(x, 0) {
			continue
		}
		for _, at := range []float64{math.Nextafter(x, math.Inf(-1)), x} {
			graph = append(graph, Vertex{x, min(max(toNormal(d, at), -depth), depth)})
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(graph) < 2 {
		return nil, fmt.Errorf("the quantiles of %v are beyond the range of a float", d)
	}
	slices.SortFunc(graph, func(a, b Vertex) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Z, b.Z)) })
	return graph, nil
}

// fromNormal returns the quantile of d that matches z in a standard normal law.
func fromNormal(d dist.Dist, z float64) float64 {
	if z > 0 {
		return d.UpperQuantile(numeric.NormalTail(z))
	}
	return d.Quantile(numeric.NormalTail(-z))
}

// toNormal is the reverse of fromNormal.
func toNormal(d dist.Dist, x float64) float64 {
	p := d.CDF(x)
	if p < 0.5 {
		return -numeric.NormalTailInverse(p)
	}
	return numeric.NormalTailInverse(d.CCDF(x))
}
