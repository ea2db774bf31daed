package fit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// MixtureOptions tune [AR1Mixture]. The zero value gives the defaults.
type MixtureOptions struct {
	// Parts is how many AR(1) series are summed: at most 6, and 2 if zero.
	Parts int
	Scales
}

// AR1Mixture returns the sum of AR(1) series whose variance-time curve is nearest
// to that of s, on logarithmic axes, after Addie, Zukerman and Neame (1995).
// The parts come in order, the one with the shortest memory first.
func AR1Mixture(ctx context.Context, s series.Series, o MixtureOptions) (traffic.AR1Mixture, error) {
	if o.Parts == 0 {
		o.Parts = 2
	}
	if err := check.Closed("parts", float64(o.Parts), 1, 6); err != nil {
		return traffic.AR1Mixture{}, err
	}
	plot, err := newVariancePlot(ctx, s, o.Scales)
	if err != nil {
		return traffic.AR1Mixture{}, err
	}
	// A part's memory is (1+a)/(1-a), the factor by which it raises the variance of long sums.
	at := func(x []float64) ar1Sum {
		m := ar1Sum{make([]float64, o.Parts), make([]float64, o.Parts)}
		for i := range m.ar {
			memory := logBetween(x[i], 0.01, 20*plot.longest())
			m.ar[i] = (memory - 1) / (memory + 1)
			m.variances[i] = 1
			if i > 0 {
				m.variances[i] = logBetween(x[o.Parts+i-1], 1e-8, 1e8)
			}
		}
		return m
	}
	best, err := bestOptimum(ctx, func(x []float64) float64 {
		_, d := plot.distance(at(x).variance)
		return d
	}, mixtureStarts(o.Parts), numeric.Search{Tolerance: 1e-7, Evaluations: 400 * o.Parts})
	if err != nil {
		return traffic.AR1Mixture{}, err
	}
	m := at(best.X)
	level, _ := plot.distance(m.variance)
	order, variances := make([]int, o.Parts), make([]float64, o.Parts)
	floats.Argsort(m.ar, order)
	for i, from := range order {
		variances[i] = level * m.variances[from]
	}
	model, err := traffic.NewAR1Mixture(s.Rate(), m.ar, variances, s.Dt)
	if err != nil {
		return model, err
	}
	plot.review(ctx, model)
	return model, warnOfChange(ctx, s)
}

// mixtureStarts returns points of the search, each the parts' memories and then the
// variances of all but the first, with the memories spread more or less widely.
func mixtureStarts(parts int) [][]float64 {
	var starts [][]float64
	for _, first := range []float64{-1, -0.3} {
		for _, last := range []float64{0.3, 1.5} {
			start := make([]float64, 2*parts-1)
			for i := range parts {
				start[i] = first + (last-first)*float64(i)/float64(max(parts-1, 1))
			}
			for i := 1; i < parts; i++ {
				start[parts+i-1] = -0.1 * float64(i)
			}
			starts = append(starts, start)
		}
	}
	return starts
}

// ar1Sum is a sum of independent AR(1) series.
type ar1Sum struct{ ar, variances []float64 }

// variance is that of the sum of n slots. A part adds its own variance times
// n (1+a)/(1-a) - 2a (1 - a^n)/(1-a)².
func (m ar1Sum) variance(n float64) (sum float64) {
	for i, a := range m.ar {
		faded := -math.Expm1(n * math.Log(math.Abs(a)))
		if a < 0 && math.Mod(n, 2) == 1 {
			faded = 2 - faded
		}
		sum += m.variances[i] * (n*(1+a) - 2*a*faded/(1-a)) / (1 - a)
	}
	return sum
}
