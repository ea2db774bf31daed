package laplace

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/tscript/tscript/solvers/dist"
)

// Negligible is the tail at which a law is cut off. Its inverse must leave room
// to multiply by.
const Negligible = 1e-250

// Law is the law of a time or size S. Its transforms are ψ(s), that of P(S > y),
// and χ(s), that of E[(S-y)⁺]. They give E[exp(-sS)] = 1 - sψ and ψ = E[S] - sχ
// without the cancellation of going the other way.
type Law struct {
	dist.Dist
	// Values and Chances list a discrete law.
	Values, Chances []float64
}

// Of returns the law d, which must not take negative values.
func Of(d dist.Dist) Law {
	law := Law{Dist: d}
	if values, chances, ok := dist.Atoms(d); ok {
		law.Values, law.Chances = values, chances
	}
	return law
}

// Cost is about the number of complex products for each of n points of a line.
func (law Law) Cost(n int) int {
	if law.Values == nil {
		return 20 * n
	}
	return 2 * len(law.Values)
}

// Chi returns χ along a line, for a tail at x. The law may be altered beyond 7x,
// which changes nothing at x.
func (law Law) Chi(ctx context.Context, l Line, x float64) ([]complex128, error) {
	law.Dist = dist.WithContext(ctx, law.Dist)
	if law.Values != nil {
		return law.atomChi(ctx, l)
	}
	// χ(s) = ∫ P(S > y) (1 - exp(-sy))/s dy, by one Gauss rule for the whole line.
	end := min(7*x, law.UpperQuantile(Negligible))
	chi := make([]complex128, l.N)
	err := law.integrate(ctx, 0, end, imag(l.At(l.N)), func(y, weight float64) {
		wave, _ := remainders(l.At(0) * complex(y, 0))
		turn, _ := remainders(complex(0, l.Step*y))
		for k := range chi {
			chi[k] -= scaled(weight, wave)
			wave += turn + wave*turn
		}
	})
	rest := complex(dist.Excess(law.Dist, end), 0)
	for k := range chi {
		chi[k] = (chi[k] + rest) / l.At(k)
	}
	return chi, err
}

// atomChi returns χ(s) = E[exp(-sS) - 1 + sS]/s². Each point of the line follows
// from the one before by a rotation.
func (law Law) atomChi(ctx context.Context, l Line) ([]complex128, error) {
	chi := make([]complex128, l.N)
	for i, y := range law.Values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first, second := remainders(l.At(0) * complex(y, 0))
		turn, turnSecond := remainders(complex(0, l.Step*y))
		for k := range chi {
			chi[k] += scaled(law.Chances[i], second)
			both := first * turn
			first += turn + both
			second += turnSecond + both
		}
	}
	for k := range chi {
		chi[k] = chi[k] / l.At(k) / l.At(k)
	}
	return chi, nil
}

// Slope returns the derivative of sψ(s) along a line, for the law as [Law.Chi]
// alters it. That is E[S exp(-sS)].
func (law Law) Slope(ctx context.Context, l Line, x float64) ([]complex128, error) {
	law.Dist = dist.WithContext(ctx, law.Dist)
	slope := make([]complex128, l.N)
	add := func(y, level, rise float64) {
		wave, turn := cmplx.Exp(scaled(-y, l.At(0))), cmplx.Rect(1, -l.Step*y)
		for k := range slope {
			slope[k] += (complex(level, 0) + scaled(rise, l.At(k))) * wave
			wave *= turn
		}
	}
	if law.Values == nil {
		end := min(7*x, law.UpperQuantile(Negligible))
		return slope, law.integrate(ctx, 0, end, imag(l.At(l.N)), func(y, weight float64) { add(y, weight, -weight*y) })
	}
	for i, y := range law.Values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		add(y, law.Chances[i]*y, 0)
	}
	return slope, nil
}

// Psi returns ψ of (S - from)⁺ at points that lie on no line. It must converge at
// all of them.
func (law Law) Psi(ctx context.Context, from float64, points []complex128) ([]complex128, error) {
	law.Dist = dist.WithContext(ctx, law.Dist)
	psi := make([]complex128, len(points))
	if law.Values != nil {
		for k, s := range points {
			for i, y := range law.Values {
				first, _ := remainders(scaled(max(y-from, 0), s))
				psi[k] -= scaled(law.Chances[i], first) / s
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		return psi, nil
	}
	end, frequency := 0.0, 0.0
	for _, s := range points {
		end = max(end, 40/max(real(s), 0))
		frequency = max(frequency, cmplx.Abs(s))
	}
	end = max(min(from+end, law.UpperQuantile(Negligible)), from)
	return psi, law.integrate(ctx, from, end, frequency, func(y, weight float64) {
		y -= from
		for k, s := range points {
			if real(s)*y < 40 {
				psi[k] += scaled(weight, cmplx.Exp(scaled(-y, s)))
			}
		}
	})
}

// integrate visits the nodes of a Gauss rule for ∫ P(S > y) f(y) dy over [start, end],
// where f is a wave of at most the given frequency.
func (law Law) integrate(ctx context.Context, start, end, frequency float64, visit func(y, weight float64)) error {
	const order = 16
	nodes, weights := make([]float64, order), make([]float64, order)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	const mostPanels = 1 << 16
	edges := law.panels(start, end, max(14/frequency, end/mostPanels))
	for i, from := range edges[:len(edges)-1] {
		if err := ctx.Err(); err != nil {
			return err
		}
		width := edges[i+1] - from
		for j, node := range nodes {
			y := from + width*node
			visit(y, width*weights[j]*law.CCDF(y))
		}
	}
	return nil
}

// panels cuts [start, end] into pieces no wider than widest, on which the tail is smooth.
func (law Law) panels(start, end, widest float64) []float64 {
	// Where jumps are very many, each is small, and a sample of them will do.
	const mostBreaks = 2048
	edges := []float64{start, end}
	breaks := slices.Sorted(slices.Values(dist.Breaks(law.Dist)))
	for i := 0; i < len(breaks); i += 1 + len(breaks)/mostBreaks {
		edges = append(edges, breaks[i])
	}
	for y := end; y > 1e-9*min(end, law.Mean()); y /= 2 {
		edges = append(edges, y)
	}
	for y := widest; y < end; y += widest {
		edges = append(edges, y)
	}
	// The quantiles find the bulk of a narrow law.
	for _, p := range []float64{1e-16, 1e-10, 1e-6, 1e-3, 0.1} {
		edges = append(edges, law.Quantile(p), law.UpperQuantile(p))
	}
	edges = slices.DeleteFunc(edges, func(y float64) bool { return !(y >= start && y <= end) })
	slices.Sort(edges)
	return slices.Compact(edges)
}

// remainders returns exp(-z) - 1 and exp(-z) - 1 + z without cancellation.
func remainders(z complex128) (first, second complex128) {
	if math.Abs(real(z))+math.Abs(imag(z)) > 0.5 {
		first = cmplx.Exp(-z) - 1
		return first, first + z
	}
	for k := 16.0; k > 2; k-- {
		second = scaled(-1/k, (1+second)*z)
	}
	second = (1 + second) * z * z / 2
	return second - z, second
}

func scaled(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }
