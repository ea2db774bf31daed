package traffic

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// ARMA is a Gaussian autoregressive moving-average series. With X the work in a
// slot less its mean, and e independent normal noise,
//
//	X[n] = ar[0] X[n-1] + ar[1] X[n-2] + ... + e[n] + ma[0] e[n-1] + ...
type ARMA struct {
	timeSeries
	filter *armaLaw
}

// NewARMA returns the series with the given mean work per unit of time, and
// noise of the given variance in each slot of length dt. Either list may be
// empty. The roots of 1 - ar[0] z - ar[1] z² - ... must lie outside the unit circle.
func NewARMA(mean float64, ar, ma []float64, noiseVariance, dt float64) (ARMA, error) {
	if err := checkSlotted(mean, dt); err != nil {
		return ARMA{}, err
	}
	law, err := newARMALaw(ar, ma, noiseVariance)
	if err != nil {
		return ARMA{}, err
	}
	d := describeSlotted("arma", dt, Param{"mean", mean}, Param{"ar", law.ar}, Param{"ma", law.ma}, Param{"noise_variance", noiseVariance})
	return ARMA{timeSeries{d, law, mean, dt, law.hurstWith(0)}, law}, nil
}

// Sampler prepares paths that stream, from an exactly stationary start.
func (s ARMA) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(s.slot, n, dt, func(_ context.Context, r *rng.Stream) Path { return s.filter.path(s.rate*s.slot, r) })
}

func (ARMA) gaussian() {}

func (s ARMA) copies(n int) (Source, error) {
	return NewARMA(float64(n)*s.rate, s.filter.ar, s.filter.ma, float64(n)*s.filter.noise, s.slot)
}

// maxARMAOrder bounds ar and ma, since the theory costs the cube of the order.
const maxARMAOrder = 256

// A predictor is the best linear forecast of a purely autoregressive series
// from its last len(weights) values, and the variance of its error.
type predictor struct {
	weights  []float64
	variance float64
}

// predictors runs Levinson's recursion downwards, to the predictor of every
// order up to len(ar). The series is stable if and only if the last weight of
// each, a partial correlation, lies in (-1, 1).
func predictors(ar []float64, noise float64) (list []predictor, stable bool) {
	list = make([]predictor, len(ar)+1)
	list[len(ar)] = predictor{ar, noise}
	for k := len(ar); k > 0; k-- {
		w := list[k].weights
		partial := w[k-1]
		if !(math.Abs(partial) < 1-1e-12) {
			return nil, false
		}
		shrink := (1 - partial) * (1 + partial)
		lower := make([]float64, k-1)
		for j := range lower {
			lower[j] = (w[j] + partial*w[k-2-j]) / shrink
		}
		list[k-1] = predictor{lower, list[k].variance / shrink}
	}
	return list, true
}

// forecast returns Σ weights[j]·past[len(past)-1-j].
func forecast(weights, past []float64) float64 {
	past = past[len(past)-len(weights):]
	sum := 0.0
	for j, v := range past {
		sum += weights[len(past)-1-j] * v
	}
	return sum
}

// An armaFilter applies the autoregression to its input and the moving average
// to the outcome Y, so that its whole state is the recent past of Y.
type armaFilter struct {
	ar, ma []float64
	memory int
	y      []float64 // the last memory values, with room for a block
}

func (l *armaLaw) newFilter() *armaFilter {
	memory := max(len(l.ar), len(l.ma))
	return &armaFilter{l.ar, l.ma, memory, make([]float64, memory, memory+block)}
}

// apply replaces x by mean plus the filtered sd·x.
func (f *armaFilter) apply(x []float64, mean, sd float64) {
	for part := range slices.Chunk(x, block) {
		y := f.y[:f.memory+len(part)]
		for i, e := range part {
			past := y[i : i+f.memory]
			next := sd*e + forecast(f.ar, past)
			y[i+f.memory] = next
			part[i] = mean + (next + forecast(f.ma, past))
		}
		copy(f.y, y[len(part):])
	}
}

// path draws the filter's memory from its stationary law, each value given the
// ones before, and then filters white noise.
func (l *armaLaw) path(mean float64, r *rng.Stream) Path {
	f := l.newFilter()
	for i := range f.y {
		p := l.predictors[min(i, len(l.ar))]
		f.y[i] = forecast(p.weights, f.y[:i]) + math.Sqrt(p.variance)*r.Normal()
	}
	sd := math.Sqrt(l.noise)
	return fillFunc(func(work []float64) {
		r.FillNormal(work)
		f.apply(work, mean, sd)
	})
}

func checkCoefficients(name string, list []float64) error {
	return check.First(
		check.Closed("the length of "+name, float64(len(list)), 0, maxARMAOrder),
		check.Each(name, list, check.Finite))
}
