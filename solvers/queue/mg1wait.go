package queue

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/internal/lattice"
	"github.com/tscript/tscript/solvers/numeric"
)

// mg1WaitTail returns V(t) = P(W > t) for M/G/1. The wait is a geometric sum of
// residual service times R (Beneš 1957), so V(t) = ρ P(R > t) + ρ E[V(t-R); R ≤ t],
// which is solved on ever finer grids.
func (m model) mg1WaitTail(ctx context.Context, t float64) (float64, error) {
	residual, err := dist.Residual(dist.WithContext(ctx, m.Service))
	if err != nil {
		return 0, err
	}
	rho := m.load
	p, doubt, err := lattice.Limit(128, 1<<14, func(n int) (float64, error) {
		h := t / float64(n)
		means, err := lattice.Of(residual).CellMeans(ctx, h, n)
		if err != nil {
			return 0, err
		}
		v, falls := rho, make([]float64, n) // V's fall over each cell, the latest first
		for i := 1; i <= n && v > 0; i++ {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			sum := (1-rho)*residual.CCDF(float64(i)*h) + means[0]*v + floats.Dot(means[1:i], falls[n-i+1:])
			next := rho * sum / (1 - rho + rho*means[0])
			v, falls[n-i] = next, v-next
		}
		return v, nil
	})
	warnOfDoubt(ctx, t, p, doubt*p)
	return p, err
}

// mg1LimitedWaitTail returns P(W > t) for M/G/1/K, given the states that
// admitted arrivals see. One who finds j waits for the rest of a service and for
// j-1 whole ones.
func (m model) mg1LimitedWaitTail(ctx context.Context, seen []float64, t float64) (float64, error) {
	shortest, longest := m.Service.Support()
	switch {
	case t >= longest*float64(m.Places-1):
		return 0, nil
	case shortest == longest:
		return m.md1LimitedWaitTail(seen, t), nil
	}
	// late[k] is the chance that a service outlasts its kth arrival by t.
	late, err := tailOf(ctx, m.Service).Beyond(t).Counts(ctx, m.rate, m.Places-1)
	if err != nil {
		return 0, err
	}
	first := 64
	for float64(first) < min(2*t/m.mean, 4096) {
		first *= 2
	}
	p, doubt, err := lattice.Limit(first, 1<<13, func(n int) (float64, error) {
		return m.gridWaitTail(ctx, seen, late.AtLeast, t, n)
	})
	warnOfDoubt(ctx, t, p, max(doubt*math.Abs(p), 1e-15*floats.Sum(seen[2:]))) // the transforms round too
	return p, err
}

// md1LimitedWaitTail is the case of constant service times D. With t = kD - u,
// one who finds k waits longer than t if the service began less than u ago.
func (m model) md1LimitedWaitTail(seen []float64, t float64) float64 {
	k := min(int(t/m.mean)+1, len(seen)-1)
	arrivals := m.rate * max(float64(k)*m.mean-t, 0)
	p := floats.Sum(seen[k+1:])
	for i, start := range starts(seen)[:k+1] {
		p += start * numeric.GammaP(float64(k-i+1), arrivals)
	}
	return p
}

// gridWaitTail computes P(W > t) on n cells. G_j(r), the chance of finding j
// customers and more than r of a service to go, obeys
//
//	-G_j' = λ (G_{j-1} - G_j + start_j P(S > r)),
//
// which is integrated from t down to 0.
func (m model) gridWaitTail(ctx context.Context, seen, late []float64, t float64, n int) (float64, error) {
	h := t / float64(n)
	means, err := tailOf(ctx, m.Service).CellMeans(ctx, h, n+1)
	if err != nil {
		return 0, err
	}
	service := make([]float64, n+1) // rounded to the grid, with its mean kept
	for k, above := 0, 1.0; k <= n; k++ {
		service[k], above = above-means[k], means[k]
	}
	step := m.rate * h
	keep, far := math.Exp(-step), numeric.GammaP(2, step)/step
	near := -math.Expm1(-step) - far

	start := starts(seen)
	g, previous, whole := make([]float64, n+1), make([]float64, n+1), make([]float64, n+1)
	whole[0] = 1 // the law of j-1 whole services, up to t
	var p float64
	for j := 1; j < len(seen); j++ {
		rest := floats.Sum(seen[j:])
		if floats.Sum(whole) < 1e-14 || rest < 1e-17*p {
			return p + rest, nil
		}
		g[n] = 0
		for i := 1; i <= j; i++ {
			g[n] += start[i] * late[j-i+1]
		}
		for k := n - 1; k >= 0; k-- {
			g[k] = keep*g[k+1] + near*previous[k] + far*previous[k+1] + (near+far)*start[j]*means[k]
		}
		// At 0 the exact value takes the place of the grid's.
		p += seen[j] * (1 - floats.Sum(whole[:n]))
		for k, w := range slices.Backward(whole[:n]) {
			p += w * g[n-k]
		}
		if whole, err = fft.Convolve(ctx, whole, service); err != nil {
			return 0, err
		}
		g, previous, whole = previous, g, whole[:n+1]
	}
	return p, nil
}
