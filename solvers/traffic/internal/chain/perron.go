package chain

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/markov"
)

// PerronShift returns the eigenvalue of largest real part of Q + E, where Q is a
// generator with stationary law pi, and Q + E has no negative entry off its
// diagonal. Transient states are left out.
//
// x exceeds that eigenvalue exactly when elimination on xI - Q - E meets only
// positive pivots, and the row sums of E bracket it. Carrying the row sums
// x - E1 in place of the diagonal keeps the root's relative accuracy when E is
// tiny beside Q, where a general eigenvalue routine returns rounding error.
func PerronShift(ctx context.Context, q, e Matrix, pi []float64) (float64, error) {
	live := recurrent(pi)
	a := mat.NewDense(len(live), len(live), nil)
	sums := make([]float64, len(live))
	for i, from := range live {
		for j, to := range live {
			a.Set(i, j, q[from][to]+e[from][to])
			sums[i] += e[from][to]
		}
	}
	lo, hi := floats.Min(sums), floats.Max(sums)
	if math.IsInf(hi, 1) {
		return hi, nil
	}
	slack := make([]float64, len(live))
	return search.Bisect(ctx, lo, hi, func(x float64) (bool, error) {
		for i, sum := range sums {
			slack[i] = x - sum
		}
		return markov.Dominates(ctx, x, a, slack)
	})
}

// recurrent returns the states that a chain with stationary law pi keeps visiting.
func recurrent(pi []float64) (states []int) {
	for i, p := range pi {
		if p > 0 {
			states = append(states, i)
		}
	}
	return states
}

// Shrinks reports whether the matrix P[i][j] exp(tilt(i, j)), over the states that
// the chain keeps visiting, has a spectral radius below 1.
func (c Marked) Shrinks(ctx context.Context, tilt func(i, j int) float64) (bool, error) {
	live := recurrent(c.Pi)
	a := mat.NewDense(len(live), len(live), nil)
	slack := make([]float64, len(live))
	for i, from := range live {
		for j, to := range live {
			p := c.P[from][to]
			if p > 0 {
				x := tilt(from, to)
				a.Set(i, j, p*math.Exp(x))
				slack[i] -= p * math.Expm1(x)
			}
		}
	}
	return markov.Dominates(ctx, 1, a, slack)
}
