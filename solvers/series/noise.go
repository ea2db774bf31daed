package series

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// noiseModel is a stationary Gaussian law of up to slowBlocks values, held as
// the inverse Cholesky factor of its covariance, which makes them independent.
type noiseModel struct {
	rows   [][]float64 // row t has t+1 entries
	logDet []float64   // of the covariance of the first t+1 values
}

// noiseModels are the laws that count as stationary: fractional Gaussian noise,
// and first-order autoregressions for traffic with one long time constant.
var noiseModels = sync.OnceValue(func() []noiseModel {
	var models []noiseModel
	for _, h := range []float64{0.5, 0.58, 0.66, 0.74, 0.82, 0.9, 0.98} {
		models = append(models, newNoiseModel(func(k float64) float64 {
			return (math.Pow(k+1, 2*h)+math.Pow(k-1, 2*h))/2 - math.Pow(k, 2*h)
		}))
	}
	// The correlation of block means, for blocks that last r time constants.
	for _, r := range []float64{3, 1.8, 1.1, 0.7, 0.4, 0.2, 0.1} {
		first := (math.Cosh(r) - 1) / (r + math.Expm1(-r))
		models = append(models, newNoiseModel(func(k float64) float64 { return first * math.Exp(-r*k) }))
	}
	for _, phi := range []float64{0.5, 0.7, 0.85, 0.95} {
		models = append(models, newNoiseModel(func(k float64) float64 { return math.Pow(phi, k) }))
	}
	return models
})

// newNoiseModel runs the recursion of Durbin (1960) on the autocorrelation at
// lags from 1.
func newNoiseModel(acf func(lag float64) float64) noiseModel {
	rho := shape(slowBlocks, func(k float64) float64 { return acf(k + 1) })
	var model noiseModel
	row := []float64{1} // a value less its best prediction
	variance, logDet := 1.0, 0.0
	for t := range slowBlocks {
		logDet += math.Log(variance)
		model.rows = append(model.rows, floats.ScaleTo(make([]float64, t+1), 1/math.Sqrt(variance), row))
		model.logDet = append(model.logDet, logDet)
		reflection := floats.Dot(row, rho[:t+1]) / variance
		next := append([]float64{0}, row...)
		for i := range row {
			next[i] -= reflection * row[t-i]
		}
		row = next
		variance *= 1 - reflection*reflection
	}
	return model
}

// noiseFit is the generalised least-squares fit of some data under one model.
type noiseFit struct {
	noiseModel
	basis   [][]float64 // the whitened terms, orthonormal
	rest    []float64   // the whitened data less their fit
	penalty float64     // the determinants in the likelihood
	floor   float64     // the least sum of squares that rounding lets us see
}

type noiseFits []noiseFit

// newNoiseFits fits a constant to y under each model. The likelihood is that of
// the deviations from the mean (Patterson and Thompson 1971), which treats H near 1 fairly.
func newNoiseFits(y []float64) noiseFits {
	ones := shape(len(y), func(float64) float64 { return 1 })
	var fits noiseFits
	for _, model := range noiseModels() {
		f := noiseFit{noiseModel: model}
		f.rest = f.whiten(y)
		w := f.whiten(ones)
		f.penalty = model.logDet[len(y)-1] + math.Log(floats.Dot(w, w))
		f.floor = 1e-12 * floats.Dot(f.rest, f.rest)
		fits = append(fits, f.with(ones))
	}
	return fits
}

func (f noiseFit) whiten(x []float64) []float64 {
	w := make([]float64, len(x))
	for t := range w {
		w[t] = floats.Dot(f.rows[t], x[:t+1])
	}
	return w
}

// with returns the fit with more terms.
func (f noiseFit) with(terms ...[]float64) noiseFit {
	f.basis, f.rest = slices.Clone(f.basis), slices.Clone(f.rest)
	for _, term := range terms {
		w := f.whiten(term)
		whole := floats.Norm(w, 2)
		for _, b := range f.basis {
			floats.AddScaled(w, -floats.Dot(w, b), b)
		}
		norm := floats.Norm(w, 2)
		if norm > 1e-6*whole {
			floats.Scale(1/norm, w)
			floats.AddScaled(f.rest, -floats.Dot(f.rest, w), w)
			f.basis = append(f.basis, w)
		}
	}
	return f
}

// deviance is -2 log likelihood, up to a constant, after a further term has
// explained part of the sum of squares.
func (f noiseFit) deviance(explained float64) float64 {
	squares := max(floats.Dot(f.rest, f.rest)-explained, f.floor)
	return float64(len(f.rest)-len(f.basis))*math.Log(squares) + f.penalty
}

func (fits noiseFits) include(terms ...[]float64) {
	for i, f := range fits {
		fits[i] = f.with(terms...)
	}
}

// deviance returns the least over the models, given what a further term
// explains under each.
func (fits noiseFits) deviance(explained func(noiseFit) float64) float64 {
	least := math.Inf(1)
	for _, f := range fits {
		least = min(least, f.deviance(explained(f)))
	}
	return least
}

// nothing is what no further term explains.
func nothing(noiseFit) float64 { return 0 }

// gain returns the rise in twice the log likelihood from adding terms, each
// side taking its best model.
func (fits noiseFits) gain(terms ...[]float64) float64 {
	return fits.deviance(nothing) - fits.deviance(func(f noiseFit) float64 {
		rest := f.with(terms...).rest
		return floats.Dot(f.rest, f.rest) - floats.Dot(rest, rest)
	})
}

// bestStep returns the block at which a step gains most, and that gain. Each
// level must last a sixteenth of the series; anything shorter is a burst.
func (fits noiseFits) bestStep() (at int, gain float64) {
	m, least := len(fits[0].rest), math.Inf(1)
	for _, f := range fits {
		w := make([]float64, m) // the whitened step at k
		for k := m - 1; k >= m/16; k-- {
			for t := k; t < m; t++ {
				w[t] += f.rows[t][k]
			}
			if k > m-m/16 {
				continue
			}
			whole := floats.Dot(w[k:], w[k:])
			squares, along := whole, floats.Dot(w[k:], f.rest[k:])
			for _, b := range f.basis {
				d := floats.Dot(w[k:], b[k:])
				squares -= d * d
			}
			deviance := f.deviance(along * along / squares)
			if squares > 1e-9*whole && deviance < least {
				at, least = k, deviance
			}
		}
	}
	return at, fits.deviance(nothing) - least
}
