package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Likelihood says how probable a model makes the data, and what its parameters
// cost. Of two models of the same data, the one with the lower AIC or BIC is better.
type Likelihood struct {
	// Parameters counts those that a fit of the model is free to choose.
	Parameters int
	// Log is the log-likelihood, AIC is 2 Parameters - 2 Log, and BIC has log n in
	// place of the first 2.
	Log, AIC, BIC float64
}

func newLikelihood(log float64, parameters, n int) Likelihood {
	k := float64(parameters)
	return Likelihood{parameters, log, 2*k - 2*log, k*math.Log(float64(n)) - 2*log}
}

// level returns the factor that best lifts a spectrum, given by its logarithm in
// each band, onto the periodogram.
func (b bandPower) level(logSpectrum []float64) (factor float64) {
	for i, log := range logSpectrum {
		factor += b.shares[i] * b.power[i] * math.Exp(-log)
	}
	return factor
}

// logLikelihood is Whittle's (1953) approximation to the Gaussian log-likelihood,
// -n/2 mean(log 2πf + I/f), for the periodogram I and the spectrum f.
func (b bandPower) logLikelihood(logSpectrum []float64) float64 {
	return -float64(b.n) / 2 * (math.Log(2*math.Pi) + floats.Dot(b.shares, logSpectrum) + b.level(logSpectrum))
}

// profile is logLikelihood with the spectrum at its best level.
func (b bandPower) profile(logSpectrum []float64) float64 {
	return -float64(b.n) / 2 * (math.Log(2*math.Pi*b.level(logSpectrum)) + floats.Dot(b.shares, logSpectrum) + 1)
}

// maximise climbs from start to the parameters whose spectrum, which shape writes
// to dst, has the greatest profile. It uses Fisher's scoring with the damping of
// Marquardt (1963), which needs a hundredth of the evaluations of a simplex search.
func (b bandPower) maximise(ctx context.Context, shape func(dst, x []float64), start []float64) (x []float64, log float64, err error) {
	x = slices.Clone(start)
	now, trial := make([]float64, len(b.power)), make([]float64, len(b.power))
	shape(now, x)
	log = b.profile(now)
	damping := 1e-3
	for step, gain := 0, math.Inf(1); step < 60 && gain > 1e-3 && len(x) > 0; step++ {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		gradient, information := b.scores(shape, x, now)
		for gain = 0; gain == 0 && damping < 1e4; damping *= 8 {
			next, ok := dampedStep(x, gradient, information, damping)
			if !ok {
				continue
			}
			shape(trial, next)
			reached := b.profile(trial)
			if reached > log {
				gain = reached - log
				x, log = next, reached
				now, trial = trial, now
				damping = max(damping/64, 1e-12)
			}
		}
	}
	return x, log, nil
}

// scores returns the gradient of the profile at x and Fisher's information, both
// over n/2. now is the shape at x.
func (b bandPower) scores(shape func(dst, x []float64), x, now []float64) (*mat.VecDense, *mat.SymDense) {
	const h = 1e-6
	residuals, level := make([]float64, len(now)), b.level(now)
	for i, log := range now {
		residuals[i] = math.Sqrt(b.shares[i]) * (b.power[i]*math.Exp(-log)/level - 1)
	}
	slopes := mat.NewDense(len(x), len(now), nil)
	for k := range x {
		moved, row := slices.Clone(x), slopes.RawRowView(k)
		moved[k] += h
		shape(row, moved)
		floats.Sub(row, now)
		mean := floats.Dot(b.shares, row)
		for i := range row {
			row[i] = math.Sqrt(b.shares[i]) * (row[i] - mean) / h
		}
	}
	var gradient mat.VecDense
	var information mat.SymDense
	gradient.MulVec(slopes, mat.NewVecDense(len(now), residuals))
	information.SymOuterK(1, slopes)
	return &gradient, &information
}

// dampedStep moves no parameter by more than 1, lest it land where the map to the
// model is flat.
func dampedStep(x []float64, gradient *mat.VecDense, information *mat.SymDense, damping float64) ([]float64, bool) {
	damped := mat.NewSymDense(len(x), nil)
	damped.CopySym(information)
	for k := range x {
		damped.SetSym(k, k, damped.At(k, k)+damping)
	}
	var factors mat.Cholesky
	var step mat.VecDense
	if !factors.Factorize(damped) || factors.SolveVecTo(&step, gradient) != nil {
		return nil, false
	}
	shrink := 1 / max(mat.Norm(&step, math.Inf(1)), 1)
	return floats.AddScaledTo(make([]float64, len(x)), x, shrink, step.RawVector().Data), true
}
