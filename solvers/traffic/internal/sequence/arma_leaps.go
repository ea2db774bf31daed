package sequence

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// armaLeaps continues the table of an ARMA to any lag in logarithmic time.
// One step is linear in the state: the last p covariances, then the variance
// that the last value added to the sum, then the variance of the sum.
type armaLeaps struct {
	start []float64
	// powers[j] takes 2^j steps. After the last the covariances have underflowed.
	powers []*mat.Dense
	// span is the number of steps of the last power, and slope the variance
	// that each further value adds.
	span, slope float64
}

func newARMALeaps(l *ARMA, growth float64) *armaLeaps {
	p := len(l.AR)
	step := mat.NewDense(p+2, p+2, nil)
	for j, a := range l.AR {
		if j > 0 {
			step.Set(j-1, j, 1)
		}
		step.Set(p-1, p-1-j, a)
		step.Set(p, p-1-j, 2*a)
		step.Set(p+1, p-1-j, 2*a)
	}
	step.Set(p, p, 1)
	step.Set(p+1, p, 1)
	step.Set(p+1, p+1, 1)
	start := append(slices.Clone(l.gamma[len(l.gamma)-p:]), growth, l.sums[len(l.gamma)])
	a := &armaLeaps{start, []*mat.Dense{step}, 1, l.Density(0)}
	for mat.Norm(step.Slice(0, p, 0, p), 1) > 1e-300 && len(a.powers) < 60 {
		square := new(mat.Dense)
		square.Mul(step, step)
		step = square
		a.powers = append(a.powers, square)
		a.span *= 2
	}
	return a
}

// after returns the state after a whole number of steps, or after span if that is fewer.
func (a *armaLeaps) after(steps float64) []float64 {
	state := mat.NewVecDense(len(a.start), slices.Clone(a.start))
	for j, left := 0, uint64(min(steps, a.span)); left > 0; j, left = j+1, left>>1 {
		if left&1 != 0 {
			state.MulVec(a.powers[j], state)
		}
	}
	return state.RawVector().Data
}

func (a *armaLeaps) SumVariance(steps float64) float64 {
	return a.after(steps)[len(a.start)-1] + max(steps-a.span, 0)*a.slope
}
