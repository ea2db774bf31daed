package sequence

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// maxARMAOrder bounds ar and ma, since the theory costs the cube of the order.
const maxARMAOrder = 256

// A predictor is the best linear forecast of a purely autoregressive series
// from its last len(weights) values, and the variance of its error.
type predictor struct {
	weights  []float64
	variance float64
}

// predictors runs Levinson's recursion (1947) downwards, to the predictor of
// every order up to len(ar). The series is stable if and only if the last weight
// of each, a partial correlation, lies in (-1, 1).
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

func (l *ARMA) newFilter() *armaFilter {
	memory := max(len(l.AR), len(l.MA))
	return &armaFilter{l.AR, l.MA, memory, make([]float64, memory, memory+stream.Block)}
}

// apply replaces x by mean plus the filtered sd·x.
func (f *armaFilter) apply(x []float64, mean, sd float64) {
	for part := range slices.Chunk(x, stream.Block) {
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

// Path draws the filter's memory from its stationary law, each value given the
// ones before, and then filters white noise.
func (l *ARMA) Path(mean float64, r *rng.Stream) stream.Path {
	f := l.newFilter()
	for i := range f.y {
		p := l.predictors[min(i, len(l.AR))]
		f.y[i] = forecast(p.weights, f.y[:i]) + math.Sqrt(p.variance)*r.Normal()
	}
	sd := math.Sqrt(l.Noise)
	return stream.PathFunc(func(work []float64) {
		r.FillNormal(work)
		f.apply(work, mean, sd)
	})
}
