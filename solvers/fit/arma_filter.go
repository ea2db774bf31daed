package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// filterForm maps any real numbers onto a stable, invertible filter: p for the
// autoregression, q for the moving average, and then one for d if it is fractional.
type filterForm struct {
	p, q       int
	fractional bool
	bands      bandPower
}

// filterFit is the best point found for a form.
type filterFit struct {
	x   []float64
	log float64
}

// fit climbs from white noise, and from the fits with one weight less in ar and in ma.
func (f filterForm) fit(ctx context.Context, shorterAR, shorterMA filterFit) (filterFit, error) {
	starts := [][]float64{make([]float64, f.p+f.q)}
	if f.fractional {
		starts[0] = append(starts[0], 0)
	}
	if f.p > 0 {
		starts = append(starts, slices.Insert(slices.Clone(shorterAR.x), f.p-1, 0))
	}
	if f.q > 0 {
		starts = append(starts, slices.Insert(slices.Clone(shorterMA.x), f.p+f.q-1, 0))
	}
	var best filterFit
	for i, start := range starts {
		x, log, err := f.bands.maximise(ctx, f.logSpectrum, start)
		if err != nil {
			return best, err
		}
		if i == 0 || log > best.log {
			best = filterFit{x, log}
		}
	}
	return best, nil
}

func (f filterForm) weights(x []float64) (ar, ma []float64, d float64) {
	// Memory beyond the length of the series cannot be measured.
	radius := 1 - 1/float64(f.bands.n)
	if f.fractional {
		radius = min(radius, 0.999) // traffic.NewFARIMA needs the filter to fade
		d = 0.499 * math.Tanh(x[f.p+f.q])
	}
	ma = stableWeights(x[f.p:f.p+f.q], radius)
	floats.Scale(-1, ma)
	return stableWeights(x[:f.p], radius), ma, d
}

// stableWeights takes tanh x as partial correlations, and returns the weights w of
// their autoregression, by Levinson's recursion (Monahan 1984). It shrinks them so
// that the roots of 1 - w[0] z - w[1] z² - ... have a modulus above 1/radius.
func stableWeights(x []float64, radius float64) []float64 {
	w := make([]float64, len(x))
	for k := range x {
		w[k] = math.Tanh(x[k])
		for i, j := 0, k-1; i <= j; i, j = i+1, j-1 {
			w[i], w[j] = w[i]-w[k]*w[j], w[j]-w[k]*w[i]
		}
	}
	for k := range w {
		w[k] *= math.Pow(radius, float64(k+1))
	}
	return w
}

// logSpectrum writes the log of |1 + Σ ma z^k|² / (|1 - Σ ar z^k|² |1 - z|^2d) in each band.
func (f filterForm) logSpectrum(dst, x []float64) {
	ar, ma, d := f.weights(x)
	gain := func(weights []float64, z complex128, one float64) float64 {
		var sum complex128
		for k := len(weights) - 1; k >= 0; k-- {
			sum = (sum + complex(weights[k], 0)) * z
		}
		return (real(sum)+one)*(real(sum)+one) + imag(sum)*imag(sum)
	}
	for i, z := range f.bands.turn {
		dst[i] = math.Log(gain(ma, z, 1)/gain(ar, z, -1)) - d*f.bands.logGain[i]
	}
}

func (f filterForm) source(x []float64, s series.Series) (traffic.Source, error) {
	shape := make([]float64, len(f.bands.power))
	f.logSpectrum(shape, x)
	ar, ma, d := f.weights(x)
	if f.fractional {
		return traffic.NewFARIMA(s.Rate(), d, ar, ma, f.bands.level(shape), s.Dt)
	}
	return traffic.NewARMA(s.Rate(), ar, ma, f.bands.level(shape), s.Dt)
}
