package hurst

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/series"
)

// Whittle maximises Whittle's approximation to the Gaussian likelihood of
// fractional Gaussian noise, or of FARIMA(0, H-1/2, 0), over 0 < H < 1. The
// standard error comes from the Fisher information at the frequencies fitted.
// The points are the periodogram, averaged over narrow bands. See Beran, Statistics
// for Long-Memory Processes (1994).
//
// Most frequencies are high ones, so correlation over a few slots that the
// model lacks biases H. Whittle warns when the low frequencies disagree.
func Whittle(ctx context.Context, s series.Series, o Options) (Result, error) {
	return run(ctx, s, o, whittle)
}

// LocalWhittle maximises Whittle's likelihood of a pure power law, by default
// over the lowest n^0.65 frequencies (Robinson 1995).
func LocalWhittle(ctx context.Context, s series.Series, o Options) (Result, error) {
	return run(ctx, s, o, localWhittle)
}

func whittle(ctx context.Context, d *data) (Result, error) {
	if d.Model == "farima" {
		return d.fitSpectrum(ctx, "whittle", farima, 2)
	}
	return d.fitSpectrum(ctx, "whittle", fgn, 2)
}

func localWhittle(ctx context.Context, d *data) (Result, error) {
	return d.fitSpectrum(ctx, "local_whittle", powerLaw, d.lowFrequencies())
}

// edge keeps the search inside (0, 1), at whose ends the models degenerate.
const edge = 1e-4

// fitSpectrum minimises log mean(I/f) + mean(log f) over H, for the periodogram
// I and the spectrum f. That is the likelihood with the scale of f at its best.
func (d *data) fitSpectrum(ctx context.Context, method string, model logSpectrum, shortest float64) (Result, error) {
	bands, err := d.bands(ctx, shortest)
	if err != nil {
		return Result{}, err
	}
	logF, count := make([]func(float64) float64, len(bands)), 0.0
	for i, b := range bands {
		logF[i] = model(b.angle, float64(len(d.Values)))
		count += b.weight
	}
	means := func(h float64) (scale, meanLog float64) {
		for i, b := range bands {
			log := logF[i](h)
			scale += b.weight * b.power * math.Exp(-log)
			meanLog += b.weight * log
		}
		return scale / count, meanLog / count
	}
	h, _, err := numeric.MinimizeWithin(func(h float64) float64 {
		scale, meanLog := means(h)
		return math.Log(scale) + meanLog
	}, edge, 1-edge, 1e-6)
	if err != nil {
		return Result{}, err
	}

	r := Result{Method: method, XLabel: "frequency", YLabel: "spectral density"}
	scale, _ := means(h)
	for i, b := range bands {
		if b.power > 0 {
			r.add(b.angle/(2*math.Pi*d.Dt), b.power/d.Dt)
			r.Fitted = append(r.Fitted, scale*math.Exp(logF[i](h))/d.Dt)
		}
	}
	r.Estimate = series.NormalEstimate(h, d.standardError(bands, model, h))
	r.Lo, r.Hi = max(r.Lo, 0), min(r.Hi, 1)
	return r, nil
}

// standardError is 1/√(Σ score²), where a score is the derivative of log f by H,
// less its mean. Leakage adds to it: one chi-squared variable, set by the two ends
// of the series, raises all the low ordinates together.
func (d *data) standardError(bands []band, model logSpectrum, h float64) float64 {
	const step = edge / 10
	scores := make([]float64, len(bands))
	leaks := make([]float64, len(bands))
	weights := make([]float64, len(bands))
	for i, b := range bands {
		logF := model(b.angle, float64(len(d.Values)))
		weights[i] = b.weight
		scores[i] = (logF(h+step) - logF(h-step)) / (2 * step)
		leaks[i] = -math.Expm1(model(b.angle, math.Inf(1))(h) - logF(h))
	}
	mean := stat.Mean(scores, weights)
	var information, shared float64
	for i, score := range scores {
		information += weights[i] * (score - mean) * (score - mean)
		shared += weights[i] * (score - mean) * leaks[i]
	}
	return math.Sqrt(information+2*shared*shared) / information
}
