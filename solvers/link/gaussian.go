package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

const takesVariance = "traffic with a finite variance-time curve"

// gaussianQueue is what the methods share that know a source by its mean and its
// variance-time curve alone.
type gaussianQueue struct {
	curve
	mean float64
}

func asGaussianQueue(ctx context.Context, s traffic.Source) (gaussianQueue, bool) {
	if m, ok := asMeasured(s); ok && len(m.work) < minBlocks {
		return gaussianQueue{}, false
	}
	v, err := traffic.VarianceContext(ctx, s, traffic.DefaultDt(s))
	return gaussianQueue{newCurve(ctx, s), s.Mean()}, err == nil && v <= math.MaxFloat64
}

// likeliest finds the length t ≥ shortest of the interval that most likely fills
// the buffer, and how many deviations its work must then lie above its mean:
// the least (x + (C-m)t)/√V(t).
//
// A curve with several time scales can have several minima, so it scans t by
// octaves, until either term of that sum alone exceeds the least found.
func (q gaussianQueue) likeliest(ctx context.Context, rate, x, shortest float64) (t, deviations float64, err error) {
	const maxOctaves = 200
	spare, deviation := rate-q.mean, 0.0
	t, deviations = max(shortest, min(x/spare, 1e100)), math.Inf(1)
	try := func(logT float64) float64 {
		v, failure := q.variance(math.Exp(logT))
		if err = check.First(err, failure, ctx.Err()); err != nil {
			return math.NaN()
		}
		deviation = math.Sqrt(max(v, 0))
		y := (x + spare*math.Exp(logT)) / deviation
		if y < deviations {
			t, deviations = math.Exp(logT), y
		}
		return y
	}
	start, floor := math.Log(t), math.Log(shortest)
	for i := 0.0; i < maxOctaves && err == nil; i++ {
		logT := start + i*math.Ln2
		if try(logT); deviation > 0 && spare*math.Exp(logT) >= deviations*deviation {
			break
		}
	}
	for logT := start; logT > floor && err == nil; {
		logT = max(floor, logT-math.Ln2)
		if try(logT); deviation == 0 || x >= deviations*deviation {
			break
		}
	}
	if err != nil || math.IsInf(deviations, 1) {
		return t, deviations, err
	}
	_, _, failure := numeric.MinimizeWithin(try, max(floor, math.Log(t)-math.Ln2), math.Log(t)+math.Ln2, 1e-7)
	return t, deviations, check.First(err, failure)
}

// instant stands for a time of 0, at which ratios of variances have no value.
const instant = 1e-30

// shortest is the shortest interval that the source knows.
func (q gaussianQueue) shortest() float64 { return max(q.source.Slot(), instant) }

// review warns if the traffic is not Gaussian, or was not measured for long enough.
func (q gaussianQueue) review(ctx context.Context, l answer) error {
	if _, ok := traffic.AsGaussian(q.source); !ok {
		job.Warn(ctx, "this is a Gaussian approximation, from the mean and variances alone; it understates the overflow of skewed or bursty traffic, often many times over")
	}
	for _, class := range traffic.Parts(q.source) {
		if m, ok := asMeasured(class.Source); ok {
			t, _, err := q.likeliest(ctx, l.Usable(), l.Buffer, q.shortest())
			if err == nil && t > m.horizon() {
				job.Warn(ctx, "the buffer fills over a time of %.3g, but the series shows variances only up to %.3g; the rest is extrapolated", t, m.horizon())
			}
			return err
		}
	}
	return nil
}

// reviewTail also warns if the tail p lies below the chance that the likeliest
// interval alone fills the buffer, which no Gaussian queue's can.
func (q gaussianQueue) reviewTail(ctx context.Context, l answer, p float64) error {
	_, deviations, err := q.likeliest(ctx, l.Usable(), l.Buffer, q.shortest())
	if err != nil {
		return err
	}
	if bound := numeric.NormalTail(deviations); p < 0.9*bound {
		job.Warn(ctx, "the formula gives an overflow of %.3g where the true one is at least %.3g; use method \"maximum_variance\"", p, bound)
	}
	return q.review(ctx, l)
}
