package fit

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// Scales are the shortest and longest times at which a model is to match the
// variance-time curve, in the unit of the series' Dt. Zero gives the defaults:
// one slot, and a fiftieth of the series.
type Scales struct{ From, To float64 }

// variancePlot is the measured variance-time curve that a model is fitted to.
// Its times are in slots.
type variancePlot struct {
	slots, variance []float64
	blocks          []float64 // how many each variance rests on
	weights         []float64 // sum to 1
	dt              float64
}

// ampleBlocks is the count from which a variance is as good as exact, beside the
// error of a model. Points with fewer blocks weigh less.
const ampleBlocks = 1000

func newVariancePlot(ctx context.Context, s series.Series, o Scales) (variancePlot, error) {
	if err := check.First(s.Varying(series.MinLength), check.NonNegative("from", o.From), check.NonNegative("to", o.To)); err != nil {
		return variancePlot{}, err
	}
	if o.To > 0 && o.To <= o.From {
		return variancePlot{}, fmt.Errorf("to is %g; it must exceed from, which is %g", o.To, o.From)
	}
	n := len(s.Values)
	from := min(max(math.Round(o.From/s.Dt), 1), float64(n))
	to := max(float64(n/50), 6*from)
	if o.To > 0 {
		to = math.Round(o.To / s.Dt)
	}
	times := []float64{}
	for _, m := range sample.LogSpaced(int(from), int(min(to, float64(n/4)))) {
		times = append(times, float64(m)*s.Dt)
	}
	curve, err := series.VarianceTime(ctx, s, times)
	if err != nil {
		return variancePlot{}, err
	}
	p, total := variancePlot{dt: s.Dt}, 0.0
	for i, t := range curve.X {
		if curve.Y[i] > 0 {
			m := math.Round(t / s.Dt)
			blocks := math.Floor(float64(n) / m)
			p.slots = append(p.slots, m)
			p.variance = append(p.variance, curve.Y[i])
			p.blocks = append(p.blocks, blocks)
			total += min(blocks, ampleBlocks)
		}
	}
	if len(p.slots) < 3 {
		return p, fmt.Errorf("the series varies at only %d of the time scales to fit, and 3 are needed; from and to may lie in [%g, %g]",
			len(p.slots), s.Dt, s.Duration()/4)
	}
	for _, blocks := range p.blocks {
		p.weights = append(p.weights, min(blocks, ampleBlocks)/total)
	}
	return p, nil
}

// longest is the last time scale, in slots.
func (p variancePlot) longest() float64 { return p.slots[len(p.slots)-1] }

// gap is the logarithm of the measured variance at point i over the one expected
// of a model with the curve v. The sample mean absorbs v(km)/k² of the variance of
// k blocks of m slots; leaving that out would read long memory too low.
func (p variancePlot) gap(i int, v func(slots float64) float64) float64 {
	m, k := p.slots[i], p.blocks[i]
	expected := (v(m) - v(k*m)/(k*k)) * k / (k - 1)
	if !(expected > 0) {
		return math.Inf(1)
	}
	return math.Log(p.variance[i] / expected)
}

// distance returns the factor that best lifts v onto the plot, and the mean square
// of the gaps that remain.
func (p variancePlot) distance(v func(slots float64) float64) (factor, remaining float64) {
	mean, square := 0.0, 0.0
	for i, w := range p.weights {
		g := p.gap(i, v)
		if math.IsInf(g, 0) {
			return 1, math.Inf(1)
		}
		mean += w * g
		square += w * g * g
	}
	return math.Exp(mean), max(square-mean*mean, 0)
}

// misfit is the mean square of the gaps to v as it stands.
func (p variancePlot) misfit(v func(slots float64) float64) float64 {
	factor, remaining := p.distance(v)
	return remaining + math.Pow(math.Log(factor), 2)
}

// explainedBy reports whether v is within the sampling error of the plot, where the
// logarithm of a variance of k blocks has a variance of about 2/k.
func (p variancePlot) explainedBy(v func(slots float64) float64) bool {
	noise := 0.0
	for i, w := range p.weights {
		noise += w * 2 / p.blocks[i]
	}
	return p.misfit(v) < 2*noise
}

// byPrecision returns the plot with each point weighed by its number of blocks, which
// pins down a model that is known to be right.
func (p variancePlot) byPrecision() variancePlot {
	p.weights = floats.ScaleTo(make([]float64, len(p.blocks)), 1/floats.Sum(p.blocks), p.blocks)
	return p
}

// curveOf returns the variance of a source as a function of slots of length dt,
// which is NaN where the source has none, and once ctx is cancelled.
func curveOf(ctx context.Context, model traffic.Source, dt float64) func(slots float64) float64 {
	return func(slots float64) float64 {
		v, err := traffic.VarianceContext(ctx, model, slots*dt)
		if err != nil {
			return math.NaN()
		}
		return v
	}
}

// worst returns the model's variance over the measured one where they differ most,
// and the time there.
func (p variancePlot) worst(ctx context.Context, model traffic.Source) (ratio, at float64) {
	curve := curveOf(ctx, model, p.dt)
	widest := -1.0
	for i, m := range p.slots {
		gap := p.gap(i, curve)
		if math.Abs(gap) > widest {
			widest = math.Abs(gap)
			ratio, at = math.Exp(-gap), m*p.dt
		}
	}
	return ratio, at
}

// review warns if the model misses the plot by more than a factor of two.
func (p variancePlot) review(ctx context.Context, model traffic.Source) {
	ratio, at := p.worst(ctx, model)
	if ctx.Err() == nil && (ratio < 0.5 || ratio > 2) {
		job.Warn(ctx, "the model has %.2g times the measured variance over a time of %.4g, "+
			"so it misjudges queues that build up over such a time", ratio, at)
	}
}
