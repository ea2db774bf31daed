package traffic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
)

// perronShift returns the eigenvalue of largest real part of Q + E, where Q is a
// generator with stationary law pi, and Q + E has no negative entry off its
// diagonal. Transient states are left out.
//
// x exceeds that eigenvalue exactly when elimination on xI - Q - E meets only
// positive pivots, and the row sums of E bracket it. Carrying the row sums
// x - E1 in place of the diagonal keeps the root's relative accuracy when E is
// tiny beside Q, where a general eigenvalue routine returns rounding error.
func perronShift(ctx context.Context, q, e matrix, pi []float64) (float64, error) {
	live := recurrent(pi)
	off, sums := newMatrix(len(live)), make([]float64, len(live))
	for i, from := range live {
		for j, to := range live {
			off[i][j] = q[from][to] + e[from][to]
			sums[i] += e[from][to]
		}
	}
	lo, hi := floats.Min(sums), floats.Max(sums)
	if math.IsInf(hi, 1) {
		return hi, nil
	}
	work, slack := newMatrix(len(live)), make([]float64, len(live))
	return bisect(ctx, lo, hi, func(x float64) bool {
		for i, row := range off {
			copy(work[i], row)
			slack[i] = x - sums[i]
		}
		return dominant(x, work, slack)
	})
}

func recurrent(pi []float64) (states []int) {
	for i, p := range pi {
		if p > 0 {
			states = append(states, i)
		}
	}
	return states
}

// shrinks reports whether the matrix p[i][j] exp(tilt(i, j)), over the states
// that a chain with transitions p keeps visiting, has a spectral radius below 1.
func shrinks(p matrix, pi []float64, tilt func(i, j int) float64) bool {
	live := recurrent(pi)
	off, slack := newMatrix(len(live)), make([]float64, len(live))
	for i, from := range live {
		for j, to := range live {
			if weight := p[from][to]; weight > 0 {
				x := tilt(from, to)
				off[i][j] = weight * math.Exp(x)
				slack[i] -= weight * math.Expm1(x)
			}
		}
	}
	return dominant(1, off, slack)
}

// dominant reports whether xI - off, whose row sums are slack, has only positive
// pivots, which makes it a non-singular M-matrix. The pivots come from the row
// sums or from the diagonal, whichever is smaller and so cancels less. It
// overwrites its arguments.
func dominant(x float64, off matrix, slack []float64) bool {
	largest := math.Abs(x)
	for k, row := range off {
		largest = max(largest, math.Abs(row[k]))
	}
	bySums := floats.Norm(slack, math.Inf(1)) <= largest
	for k := len(off) - 1; k >= 0; k-- {
		if k%8 == 7 {
			job.Checkpoint()
		}
		pivot := x - off[k][k]
		if bySums {
			pivot = slack[k] + floats.Sum(off[k][:k])
		}
		if !(pivot > 0) {
			return false
		}
		for i, row := range off[:k] {
			if row[k] != 0 {
				floats.AddScaled(row[:k], row[k]/pivot, off[k][:k])
				slack[i] += row[k] / pivot * slack[k]
			}
		}
	}
	return true
}

// bisect returns the point of [lo, hi] from which above holds. It serves where
// only the side of the root is known, as when a transform diverges beyond it.
func bisect(ctx context.Context, lo, hi float64, above func(x float64) bool) (float64, error) {
	for {
		mid := lo/2 + hi/2
		if lo > 0 && hi > 4*lo {
			mid = math.Sqrt(lo) * math.Sqrt(hi)
		}
		if !(lo < mid && mid < hi) || hi-lo <= 1e-14*math.Abs(mid) {
			return mid, nil
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if above(mid) {
			hi = mid
		} else {
			lo = mid
		}
	}
}
