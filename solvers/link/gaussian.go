package link

import (
	"context"
	"maps"
	"math"
	"slices"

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
	m, ok := asMeasured(s)
	if ok && len(m.work) < minBlocks {
		return gaussianQueue{}, false
	}
	v, err := traffic.VarianceContext(ctx, s, traffic.DefaultDt(s))
	return gaussianQueue{newCurve(ctx, s), s.Mean()}, err == nil && v <= math.MaxFloat64
}

// likeliest finds the length t ≥ shortest of the interval that most likely fills
// the buffer, and how many deviations its work must then lie above its mean:
// the least (x + (C-m)t)/√V(t).
//
// A curve with several time scales or with cycles can have several minima. So it scans
// a fixed grid, until either term of that sum alone exceeds the least found, and refines
// each minimum that comes close to the least.
func (q gaussianQueue) likeliest(ctx context.Context, rate, x, shortest float64) (t, deviations float64, err error) {
	const step, maxSteps, closeEnough = math.Ln2 / 4, 800, 1.1
	spare, deviation := rate-q.mean, 0.0
	t, deviations = max(shortest, min(x/spare, 1e100)), math.Inf(1)
	try := func(logT float64) float64 {
		v, failure := q.variance(math.Exp(logT))
		err = check.First(err, failure, ctx.Err())
		if err != nil {
			return math.NaN()
		}
		deviation = math.Sqrt(max(v, 0))
		y := (x + spare*math.Exp(logT)) / deviation
		if y < deviations {
			t, deviations = math.Exp(logT), y
		}
		return y
	}
	floor := math.Log(shortest)
	logTime := func(i int) float64 { return floor + step*float64(max(i, 0)) }
	scanned := map[int]float64{}
	start := int((math.Log(t) - floor) / step)
	// A cycle can make one variance small, so the scan upwards looks at the largest so far.
	widest := 0.0
	for i := start; i < start+maxSteps && err == nil; i++ {
		scanned[i] = try(logTime(i))
		widest = max(widest, deviation)
		if widest > 0 && spare*math.Exp(logTime(i)) >= deviations*widest {
			break
		}
	}
	// Downwards it cannot tell a cycle's trough from the end, so it goes on while the variance may recover.
	quiet := 0
	for i := start - 1; i >= 0 && quiet < 16 && err == nil; i-- {
		scanned[i] = try(logTime(i))
		quiet++
		if deviation > 0 && x < deviations*deviation {
			quiet = 0
		}
	}
	if err != nil || math.IsInf(deviations, 1) {
		return t, deviations, err
	}
	least := deviations
	for _, i := range slices.Sorted(maps.Keys(scanned)) {
		y := scanned[i]
		below, scannedBelow := scanned[i-1]
		above, scannedAbove := scanned[i+1]
		dips := (!scannedBelow || y < below*(1-1e-9)) && (!scannedAbove || y <= above)
		if y == least || dips && y < closeEnough*least {
			_, _, failure := numeric.MinimizeWithin(try, logTime(i-1), logTime(i+1), 1e-7)
			err = check.First(err, failure)
			least = math.Nextafter(least, 0) // of equals, once is enough
		}
	}
	return t, deviations, err
}

// instant stands for a time of 0, at which ratios of variances have no value.
const instant = 1e-30

// shortest is the shortest interval that the source knows.
func (q gaussianQueue) shortest() float64 { return max(q.source.Slot(), instant) }

// review warns if the traffic is not Gaussian, or was not measured for long enough.
func (q gaussianQueue) review(ctx context.Context, l answer) error {
	_, gaussian := traffic.AsGaussian(q.source)
	if !gaussian {
		job.Warn(ctx, "this is a Gaussian approximation, from the mean and variances alone; "+
			"it understates the overflow of skewed or bursty traffic, often many times over")
	}
	for _, class := range traffic.Parts(q.source) {
		m, ok := asMeasured(class.Source)
		if ok {
			t, _, err := q.likeliest(ctx, l.Usable(), l.Buffer, q.shortest())
			if err == nil && t > m.horizon() {
				job.Warn(ctx, "the buffer fills over a time of %.3g, but the series shows variances only up to %.3g; "+
					"the rest is extrapolated", t, m.horizon())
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
	bound := numeric.NormalTail(deviations)
	if p < 0.9*bound {
		job.Warn(ctx, "the formula gives an overflow of %.3g where the true one is at least %.3g; use method \"maximum_variance\"",
			p, bound)
	}
	return q.review(ctx, l)
}
