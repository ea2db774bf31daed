package circle

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/job"
)

// Cells is the number of equal arcs in which [Harmonics.Growth] follows the walk.
const Cells = 2 * terms

// maxRounds bounds the power method. It needs about 1/w² rounds for steps of width w.
const maxRounds = 1 << 16

// ErrUnsettled reports that the power method did not converge.
var ErrUnsettled = errors.New("the growth does not settle")

// Growth returns the growth per step of log E exp(Σ exponent), where each step adds
// the exponent of the cell that it is in. The exact mean of exp(exponent) must be 1.
// If alternate is set, every other step reads the cells in reverse.
//
// It is the power method, with a weight for each cell, until the weights change by
// less than tolerance. A step multiplies them by exp(exponent) and spreads them,
// which is a product of harmonics.
func (phi *Harmonics) Growth(ctx context.Context, exponents []float64, alternate bool, tolerance float64) (float64, error) {
	// Steps so narrow that their first harmonic outlasts the rounds have no chance.
	if !(cmplx.Abs(phi[0]) < 1-1.0/maxRounds) {
		return 0, ErrUnsettled
	}
	tilt := tilts(exponents)
	weights, before := slices.Repeat([]float64{1}, Cells), make([]float64, Cells)
	for round := 0; round < maxRounds; round += 2 {
		job.Progress(ctx, "finding the effective bandwidth", float64(round)/maxRounds)
		copy(before, weights)
		first, firstErr := phi.advance(ctx, weights, tilt, false)
		second, secondErr := phi.advance(ctx, weights, tilt, alternate)
		if err := cmp.Or(firstErr, secondErr); err != nil {
			return 0, err
		}
		if !(first*second > 1e-6) {
			break // the weights have sunk into the error of the harmonics
		}
		if floats.Distance(weights, before, 1) < tolerance*Cells {
			return math.Log(first*second) / 2, nil
		}
	}
	return 0, ErrUnsettled
}

// tilts returns exp(exponent) in each cell. What the cells miss of its mean of 1 lies
// in the tail, and so goes to the highest.
func tilts(exponents []float64) []float64 {
	tilt := make([]float64, Cells)
	for i, x := range exponents {
		tilt[i] = math.Exp(x)
	}
	tilt[floats.MaxIdx(exponents)] += max(Cells-floats.Sum(tilt), 0)
	floats.Scale(Cells/floats.Sum(tilt), tilt)
	return tilt
}

// advance takes the weights through one slot, rescales them to mean 1, and
// returns the factor by which they had grown.
func (phi *Harmonics) advance(ctx context.Context, weights, tilt []float64, reflected bool) (float64, error) {
	cells := len(weights)
	for i := range weights {
		if reflected {
			weights[i] *= tilt[cells-1-i]
		} else {
			weights[i] *= tilt[i]
		}
	}
	if err := fft.RealInPlace(ctx, weights); err != nil {
		return 0, err
	}
	growth := weights[0] / float64(cells)
	weights[0], weights[1] = float64(cells), weights[1]*real(phi[cells/2-1])/growth
	for k := 1; k < cells/2; k++ {
		c := complex(weights[2*k], weights[2*k+1]) * complex(real(phi[k-1])/growth, -imag(phi[k-1])/growth)
		weights[2*k], weights[2*k+1] = real(c), imag(c)
	}
	return growth, fft.InverseRealInPlace(ctx, weights)
}
