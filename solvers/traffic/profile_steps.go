package traffic

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// defaultSteps divides a day into minutes, and so keeps jumps at round times sharp.
const defaultSteps = 1440

// NewPoissonFunction returns the Poisson process whose rate at time t is rate(t)
// over one period, and then repeats. It holds the rate's mean over each step of
// length dt, which must divide the period; 0 stands for a 1440th of it.
func NewPoissonFunction(
	ctx context.Context, rate func(t float64) (float64, error), period, dt float64, randomPhase bool,
) (PoissonProfile, error) {
	if err := check.First(checkScale("period", period), check.NonNegative("dt", dt)); err != nil {
		return PoissonProfile{}, err
	}
	steps := float64(defaultSteps)
	if dt > 0 {
		steps = math.Round(period / dt)
		if !(steps >= 1 && steps <= 1e8 && math.Abs(steps*dt-period) <= 1e-9*period) {
			return PoissonProfile{}, fmt.Errorf("period is %g and dt is %g; the period must hold a whole number of steps, from 1 to 1e8",
				period, dt)
		}
	}
	if err := job.Reserve(ctx, 3*steps); err != nil {
		return PoissonProfile{}, err
	}
	rates, dt := make([]float64, int(steps)), period/steps
	for i := range rates {
		// Gauss's two points give the mean of a cubic exactly.
		for _, side := range [...]float64{-1, 1} {
			t := (float64(i) + 0.5 + side/math.Sqrt(12)) * dt
			v, err := rate(t)
			if err = check.First(err, ctx.Err()); err != nil {
				return PoissonProfile{}, err
			}
			if !(v >= 0 && v <= math.MaxFloat64) {
				return PoissonProfile{}, check.NonNegative(fmt.Sprintf("rate(%.6g)", t), v)
			}
			rates[i] += v / 2
		}
	}
	return NewPoissonProfile(rates, dt, randomPhase)
}
