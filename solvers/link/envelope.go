package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/quantile"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// envelopeMethod solves the queue of a [traffic.Multiscale] source. More than x
// waits exactly when, for some t, the last t brought more than x + Ct. The
// likeliest t gives a lower bound. The others add the expected number of times
// that the work crosses that line from one length to the next, by the formula of
// Rice (1945) on the windows' normal scores. That count is the weak step, so
// [anchoredModel] corrects it where the source has measured needs.
//
// The windows of a superposition are convolutions of those of its parts.
func envelopeMethod() method {
	return method{
		name:  "envelope",
		takes: "multiscale sources, as fit.auto gives, and sums that hold one",
		assumes: "the fitted law of the work at each time scale, with exponential tails beyond the data; " +
			"other parts of a sum count as Gaussian",
		bind: func(ctx context.Context, s traffic.Source, _ question) model {
			m := &envelopeModel{source: s}
			for _, part := range traffic.Parts(s) {
				fitted, _, ok := traffic.AsMultiscale(part.Source)
				if ok {
					m.longest = max(m.longest, fitted.Longest())
				}
			}
			if m.longest == 0 {
				return nil
			}
			v, err := traffic.VarianceContext(ctx, s, s.Slot())
			if err != nil || math.IsInf(v, 1) {
				return nil
			}
			return anchored(ctx, m)
		},
		yields: func(ctx context.Context, s traffic.Source, _ question) bool {
			return takenAsGaussian(s) != nil && newSimulated(ctx, s, question{}, false) != nil
		},
	}
}

type envelopeModel struct {
	source traffic.Source
	// longest is the longest window that any part describes.
	longest float64
	rungs   []rung // built at the first use
}

// rung is one length of window.
type rung struct {
	t float64
	// excess is the law of the window's rate, less the mean.
	excess quantile.Law
	sd     float64
	// angle is the arc cosine of its correlation with the rung before.
	angle float64
}

const (
	rungsPerOctave = 2
	// octavesBeyond takes the rungs so far past the data that no buffer of
	// practical size feels their end.
	octavesBeyond = 40
)

func (m *envelopeModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	return m.tailAbove(ctx, rate-m.source.Mean(), x)
}

// tailAbove is tail for a capacity that exceeds the mean rate by spare.
func (m *envelopeModel) tailAbove(ctx context.Context, spare, x float64) (float64, error) {
	if m.rungs == nil {
		if err := m.build(ctx); err != nil {
			return 0, err
		}
	}
	least, before := math.Inf(1), math.Inf(1)
	crossings := 0.0
	for _, r := range m.rungs {
		needed := spare + x/r.t
		z := r.excess.Score(needed)
		// The higher of the two scores keeps the sum falling in rate and x.
		level := max(z, before, 0)
		if level < 40 {
			// In a tail longer than a Gaussian one, noise that adds to the work moves
			// the score less, in this ratio, and noise that multiplies it as much as
			// ever. The root lies between the two.
			pace := math.Sqrt(min(1, max(level, 1)*r.sd/max(needed, 1e-300)))
			crossings += pace * r.angle / (2 * math.Pi) * math.Exp(-level*level/(1+math.Cos(r.angle/math.Sqrt(3))))
		}
		least, before = min(least, z), z
	}
	likeliest := numeric.NormalTail(least)
	return likeliest - (1-likeliest)*math.Expm1(-crossings), nil
}

func (m *envelopeModel) build(ctx context.Context) error {
	slot, variance := m.source.Slot(), newCurve(ctx, m.source)
	octaves := make([]quantile.Law, 1+int(max(0, math.Ceil(math.Log2(m.longest/slot)-1e-9))))
	err := job.Each(ctx, len(octaves), func(_, j int) (err error) {
		octaves[j], err = sumWindow(ctx, m.source, math.Ldexp(slot, j))
		return err
	})
	if err != nil {
		return err
	}
	top := len(octaves) - 1
	_, topSD := octaves[top].Moments()
	var rungs []rung
	var lastT, lastV, topV float64
	for k := range rungsPerOctave * (top + octavesBeyond) {
		slots := math.Round(math.Exp2(float64(k) / rungsPerOctave))
		r := rung{t: slots * slot}
		if r.t == lastT {
			continue
		}
		v, err := variance.variance(r.t)
		if err != nil {
			return err
		}
		added, err := variance.variance(r.t - lastT)
		if err != nil {
			return err
		}
		if v > 0 && lastV > 0 {
			r.angle = math.Acos(min(max((v+lastV-added)/(2*math.Sqrt(v)*math.Sqrt(lastV)), 0), 1))
		}
		octave, share := math.Modf(math.Log2(slots))
		j, factor := int(octave), math.Ldexp(slots, -top)
		switch {
		case j < top:
			r.excess = quantile.Blend(octaves[j], octaves[j+1], share)
		case factor == 1 || topV == 0:
			r.excess, topV = octaves[top], v
		default:
			r.excess = octaves[top].Widened(factor, topSD*math.Sqrt(v/topV)/factor)
		}
		_, r.sd = r.excess.Moments()
		rungs = append(rungs, r)
		lastT, lastV = r.t, v
	}
	m.rungs = rungs
	return nil
}

// sumWindow returns the law of the rate of s over a time t, less its mean.
func sumWindow(ctx context.Context, s traffic.Source, t float64) (quantile.Law, error) {
	sum := quantile.Normal(0)
	for _, part := range traffic.Parts(s) {
		if err := ctx.Err(); err != nil {
			return sum, err
		}
		fitted, _, ok := traffic.AsMultiscale(part.Source)
		if ok {
			sum = quantile.Sum(sum, quantile.Copies(fitted.Window(t), part.Count))
			continue
		}
		v, err := traffic.VarianceContext(ctx, part.Source, t)
		if err != nil {
			return sum, err
		}
		sum = quantile.Sum(sum, quantile.Normal(math.Sqrt(float64(part.Count)*v)/t))
	}
	return sum, nil
}

// takenAsGaussian returns the parts of s that are neither multiscale nor Gaussian.
func takenAsGaussian(s traffic.Source) []traffic.Source {
	var others []traffic.Source
	for _, part := range traffic.Parts(s) {
		_, gaussian := traffic.AsGaussian(part.Source)
		_, _, fitted := traffic.AsMultiscale(part.Source)
		if !gaussian && !fitted {
			others = append(others, part.Source)
		}
	}
	return others
}

func (m *envelopeModel) review(ctx context.Context, _ answer) error {
	for _, part := range takenAsGaussian(m.source) {
		job.Warn(ctx, "%v is taken as Gaussian, which is optimistic if it is bursty and a large part of the sum", part)
	}
	return nil
}
