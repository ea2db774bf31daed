package fit

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// SourceQuality says how well a source describes a series.
type SourceQuality struct {
	// MeanError is the model's mean rate less the measured one.
	MeanError float64
	// VarianceError is the root mean square, over the time scales, of the logarithm of
	// the model's variance over the measured one. That ratio is furthest from 1 at
	// WorstTime, where it is WorstRatio.
	VarianceError, WorstRatio, WorstTime float64
	// ACFError is the root mean square error of the autocorrelation at the first 50
	// lags, or a tenth of a shorter series.
	ACFError float64
	// Measured is the variance-time curve, and Expected what the model would show in a
	// series of the same length.
	Measured series.Curve
	Expected []float64
	// Likelihood is Whittle's. It is nil but for ARMA, FARIMA and AR(1) mixtures in the
	// slots of the series.
	Likelihood *Likelihood
	// KS is the Kolmogorov-Smirnov distance of the work in a slot. It is nil unless the
	// model is Gaussian or has a given marginal.
	KS *float64
}

// JudgeSource measures model against s.
func JudgeSource(ctx context.Context, s series.Series, model traffic.Source) (SourceQuality, error) {
	plot, err := newVariancePlot(ctx, s, Scales{})
	if err != nil {
		return SourceQuality{}, err
	}
	q := SourceQuality{MeanError: model.Mean() - s.Rate()}
	q.ACFError, err = acfError(ctx, s, model)
	if err != nil {
		return q, err
	}
	curve := curveOf(ctx, model, s.Dt)
	q.VarianceError = math.Sqrt(plot.misfit(curve))
	q.WorstRatio, q.WorstTime = plot.worst(ctx, model)
	q.Measured.Y = plot.variance
	for i, m := range plot.slots {
		q.Measured.X = append(q.Measured.X, m*s.Dt)
		q.Expected = append(q.Expected, plot.variance[i]*math.Exp(-plot.gap(i, curve)))
	}
	q.Likelihood, err = whittleLikelihood(ctx, s, model)
	if err != nil {
		return q, err
	}
	marginal, known := parameterOf[dist.Dist](model, "marginal")
	known = known && sameSlot(model, s)
	_, gaussian := traffic.AsGaussian(model)
	if gaussian {
		marginal, err = dist.NewNormal(model.Mean()*s.Dt, math.Sqrt(curve(1)))
		known = err == nil
	}
	if !known {
		return q, ctx.Err()
	}
	t, err := newTally(ctx, s.Values)
	if err != nil {
		return q, err
	}
	ks, err := t.distance(ctx, marginal)
	q.KS = &ks
	return q, err
}

func sameSlot(model traffic.Source, s series.Series) bool {
	return math.Abs(model.Slot()/s.Dt-1) < 1e-9
}

func acfError(ctx context.Context, s series.Series, model traffic.Source) (float64, error) {
	measured, err := series.ACF(ctx, s, usualLags(len(s.Values)))
	if err != nil {
		return 0, err
	}
	sum := 0.0
	for i, want := range measured[1:] {
		got, err := traffic.ACF(ctx, model, i+1, s.Dt)
		if err != nil {
			return 0, err
		}
		sum += (got - want) * (got - want)
	}
	return math.Sqrt(sum / float64(len(measured)-1)), nil
}

// filterParameters counts the free parameters of a model that is made of
// autoregressions, and is 0 for any other.
func filterParameters(model traffic.Source) int {
	_, filtered := parameterOf[[]float64](model, "ar")
	if !filtered {
		return 0
	}
	count := 0
	for _, p := range traffic.Params(model) {
		switch value := p.Value.(type) {
		case []float64:
			count += len(value)
		case int:
			return 0 // a whole number of differences, which leaves no stationary spectrum
		case float64:
			if p.Name != "dt" {
				count++
			}
		}
	}
	return count
}

// whittleLikelihood returns nil for a model that has no such likelihood.
func whittleLikelihood(ctx context.Context, s series.Series, model traffic.Source) (*Likelihood, error) {
	parameters := filterParameters(model)
	if parameters == 0 || !sameSlot(model, s) {
		return nil, nil
	}
	bands, err := newBandPower(ctx, s)
	if err != nil {
		return nil, err
	}
	logSpectrum := make([]float64, len(bands.cycles))
	for i, cycles := range bands.cycles {
		density, err := traffic.Spectrum(ctx, model, cycles/model.Slot())
		if err != nil {
			return nil, err
		}
		logSpectrum[i] = math.Log(max(density*s.Dt, 1e-300))
	}
	// The periodogram leaves out the mean, whose error has the variance of the whole sum.
	whole, err := traffic.VarianceContext(ctx, model, s.Duration())
	miss := (model.Mean() - s.Rate()) * s.Duration()
	l := newLikelihood(bands.logLikelihood(logSpectrum)-miss*miss/(2*whole), parameters, bands.n)
	return &l, err
}
