package workload

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/tscript/tscript/solvers/dist"
)

// remainders returns exp(-z) - 1 and exp(-z) - 1 + z without cancellation.
func remainders(z complex128) (first, second complex128) {
	if math.Abs(real(z))+math.Abs(imag(z)) > 0.5 {
		first = cmplx.Exp(-z) - 1
		return first, first + z
	}
	for k := 16.0; k > 2; k-- {
		second = -(1 + second) * z * complex(1/k, 0)
	}
	second = (1 + second) * z * z / 2
	return second - z, second
}

// atomTransform returns χ(s) = E[exp(-sS) - 1 + sS]/s² for a discrete size S.
// Each point of the line follows from the one before by a rotation.
func atomTransform(ctx context.Context, values, chances []float64, l line) ([]complex128, error) {
	chi := make([]complex128, l.n)
	for i, y := range values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first, second := remainders(l.at(0) * complex(y, 0))
		turn, turnSecond := remainders(complex(0, l.step*y))
		for k := range chi {
			chi[k] += complex(chances[i], 0) * second
			both := first * turn
			first, second = first+turn+both, second+turnSecond+both
		}
	}
	for k := range chi {
		chi[k] = chi[k] / l.at(k) / l.at(k)
	}
	return chi, nil
}

// tailTransform returns χ(s) = ∫ P(S > y) (1 - exp(-sy))/s dy by one Gauss rule
// for the whole line. On it, the wave has died out by y = 7x.
func tailTransform(ctx context.Context, size dist.Dist, l line, x float64) ([]complex128, error) {
	const order = 16
	nodes, weights := make([]float64, order), make([]float64, order)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	end := min(7*x, size.UpperQuantile(negligible))
	edges := panels(size, end, 14/imag(l.at(l.n)))
	chi := make([]complex128, l.n)
	for i, from := range edges[:len(edges)-1] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		width := edges[i+1] - from
		for j, node := range nodes {
			y := from + width*node
			weight := complex(width*weights[j]*size.CCDF(y), 0)
			wave, _ := remainders(l.at(0) * complex(y, 0))
			turn, _ := remainders(complex(0, l.step*y))
			for k := range chi {
				chi[k] -= weight * wave
				wave += turn + wave*turn
			}
		}
	}
	rest := complex(dist.Excess(size, end), 0)
	for k := range chi {
		chi[k] = (chi[k] + rest) / l.at(k)
	}
	return chi, nil
}

// panels cuts [0, end] into pieces no wider than widest, on which the tail is smooth.
func panels(size dist.Dist, end, widest float64) []float64 {
	// Where jumps are very many, each is small, and a sample of them will do.
	const mostBreaks = 2048
	edges, breaks := []float64{0, end}, slices.Sorted(slices.Values(dist.Breaks(size)))
	for i := 0; i < len(breaks); i += 1 + len(breaks)/mostBreaks {
		edges = append(edges, breaks[i])
	}
	for y := end; y > 1e-9*min(end, size.Mean()); y /= 2 {
		edges = append(edges, y)
	}
	for y := widest; y < end; y += widest {
		edges = append(edges, y)
	}
	// The quantiles find the bulk of a narrow law.
	for _, p := range []float64{1e-16, 1e-10, 1e-6, 1e-3, 0.1} {
		edges = append(edges, size.Quantile(p), size.UpperQuantile(p))
	}
	edges = slices.DeleteFunc(edges, func(y float64) bool { return !(y >= 0 && y <= end) })
	slices.Sort(edges)
	return slices.Compact(edges)
}
