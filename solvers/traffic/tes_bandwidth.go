package traffic

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/job"
)

// tesRounds bounds the power method. It needs about 1/w² rounds for steps of width w.
const tesRounds = 1 << 16

// effectiveBandwidth finds the growth of E exp(θ·work) by the power method. It
// keeps a weight for each cell of the circle; a slot multiplies the weights by
// exp(θ·work) and spreads them by one step, which is a product of harmonics.
func (s TES) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	if s.periodic {
		return 0, s.errLattice("effective bandwidth")
	}
	single, err := dist.LogMGF(s.marginal, theta)
	if err != nil {
		return 0, err
	}
	if s.law == nil || math.IsInf(single, 1) {
		return 0, fmt.Errorf("theta is %g, where the tail of %v is too heavy for an effective bandwidth", theta, s.marginal)
	}
	size := theta * math.Sqrt(s.marginal.Variance())
	if size < 1e-6 { // rounding would swamp the growth
		return s.rate + theta*s.law.density(0)/s.slot/2, nil
	}
	tilt, err := s.tilts(ctx, theta, single)
	if err != nil {
		return 0, err
	}
	weights, before := make([]float64, len(tilt)), make([]float64, len(tilt))
	floats.AddConst(1, weights)
	// Steps so narrow that their first harmonic outlasts the rounds have no chance.
	for round := 0; round < tesRounds && cmplx.Abs(s.phi[0]) < 1-1.0/tesRounds; round += 2 {
		job.Progress(ctx, "finding the effective bandwidth", float64(round)/tesRounds)
		copy(before, weights)
		growth := 1.0
		for parity := range 2 {
			g, err := s.advance(ctx, weights, tilt, parity == 1 && s.sign < 0)
			if err != nil {
				return 0, err
			}
			growth *= g
		}
		if !(growth > 1e-6) {
			break // the weights have sunk into the error of the harmonics
		}
		if floats.Distance(weights, before, 1) < 1e-8*min(size, 1)*float64(len(tilt)) {
			return max((single+math.Log(growth)/2)/theta/s.slot, s.rate), nil
		}
	}
	return 0, fmt.Errorf("theta is %g, where the effective bandwidth does not settle for steps of %v; estimate it from a generated path", theta, s.innovation)
}

// tilts returns exp(θ·work) in each cell, over its exact mean exp(single). What
// the cells miss of that mean lies in the tail, and so goes to the highest.
func (s TES) tilts(ctx context.Context, theta, single float64) ([]float64, error) {
	const cells = 2 * tesHarmonics
	tilt := make([]float64, cells)
	for i := range tilt {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		tilt[i] = theta*s.distort((float64(i)+0.5)/cells) - single
	}
	top := floats.MaxIdx(tilt)
	for i, x := range tilt {
		tilt[i] = math.Exp(x)
	}
	tilt[top] += max(cells-floats.Sum(tilt), 0)
	floats.Scale(cells/floats.Sum(tilt), tilt)
	return tilt, nil
}

// advance takes the weights through one slot, rescales them to mean 1, and
// returns the factor by which they had grown.
func (s TES) advance(ctx context.Context, weights, tilt []float64, reflected bool) (float64, error) {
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
	weights[0], weights[1] = float64(cells), weights[1]*real(s.phi[cells/2-1])/growth
	for k := 1; k < cells/2; k++ {
		phi := s.phi[k-1]
		c := complex(weights[2*k], weights[2*k+1]) * complex(real(phi)/growth, -imag(phi)/growth)
		weights[2*k], weights[2*k+1] = real(c), imag(c)
	}
	return growth, fft.InverseRealInPlace(ctx, weights)
}
