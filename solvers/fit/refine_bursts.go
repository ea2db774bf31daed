package fit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// burstPattern is how the work in fine slots deviates from its load.
type burstPattern struct {
	// deviations is read round and round.
	deviations []float64
	// level is the mean work per fine slot at which they were seen.
	level float64
}

// loadExponent scales bursts from one load to another, by the power law of Taylor
// (1961). It would be 1/2 if load grew only by more independent flows, and 1 if
// only by faster ones. Measured links lie about halfway.
const loadExponent = 0.75

// variation returns the deviation of a fine slot's work over its mean.
func (p burstPattern) variation() float64 { return math.Sqrt(sample.Variance(p.deviations)) / p.level }

// measuredBursts returns what is left of fine work once the loads of its blocks
// of span slots, which counters would have shown, are taken out.
func measuredBursts(ctx context.Context, work []float64, span int) (burstPattern, error) {
	span = min(span, len(work))
	level := sample.Mean(work)
	work = work[:len(work)/span*span]
	if err := job.Reserve(ctx, float64(len(work))); err != nil {
		return burstPattern{}, err
	}
	loads := sample.BlockMeans(work, span)
	floats.Scale(float64(span), loads)
	deviations := make([]float64, len(work))
	for i := range loads {
		spread(deviations[i*span:(i+1)*span], loads, i)
	}
	floats.SubTo(deviations, work, deviations)
	return burstPattern{deviations: deviations, level: level}, nil
}

// The assumption made without a sample.
const (
	// assumedHurst carries the roughness of the counters down to fine slots.
	assumedHurst = 0.7
	// cautiousVariation is the deviation of a fine slot over its mean on a bursty link.
	// Extrapolation is so uncertain that its result is averaged with this, in logarithms.
	cautiousVariation = 1.4
	// leastRoughness stands in for counters that are smoother than any measured link's.
	leastRoughness = 0.01
	assumedSlots   = 1 << 17
)

// assumedBursts returns lognormal, long-range dependent bursts for loads that
// are each divided into span slots. They are the same on every run.
func assumedBursts(ctx context.Context, loads []float64, span int) (burstPattern, error) {
	extrapolated := max(roughness(loads), leastRoughness) * math.Pow(float64(span), 1-assumedHurst)
	// A few parts cannot hide much, so the caution comes in over the first 30.
	caution := min(math.Log(float64(span))/math.Log(30), 1) / 2
	variation := extrapolated * math.Pow(cautiousVariation/extrapolated, caution)
	noise, err := traffic.NewFBM(0, math.Log1p(variation*variation), assumedHurst)
	if err != nil {
		return burstPattern{}, err
	}
	logs, err := traffic.Generate(job.Quiet(ctx), noise, assumedSlots, 1, rng.New(1))
	if err != nil {
		return burstPattern{}, err
	}
	work := logs.Values
	for i, v := range work {
		work[i] = math.Exp(v)
	}
	floats.Scale(sample.Mean(loads)/float64(span)/sample.Mean(work), work)
	return measuredBursts(ctx, work, span)
}

// roughness returns the deviation of a load from the line through its neighbours,
// as a share of the mean load and scaled to it. A daily profile hardly adds to it.
func roughness(loads []float64) float64 {
	mean := sample.Mean(loads)
	var squares, scales float64
	for i := 2; i < len(loads); i++ {
		bend := (loads[i-2] - 2*loads[i-1] + loads[i]) / mean
		local := (loads[i-2] + loads[i-1] + loads[i]) / (3 * mean)
		squares += bend * bend / 6 // 1 + 4 + 1 variances
		scales += math.Pow(local, 2*loadExponent)
	}
	return math.Sqrt(squares / scales)
}

// over divides each load into span slots, with the bursts laid over them.
func (p burstPattern) over(ctx context.Context, loads []float64, span int) ([]float64, error) {
	if err := job.Reserve(ctx, float64(len(loads))*float64(span)); err != nil {
		return nil, err
	}
	work := make([]float64, len(loads)*span)
	for i, load := range loads {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		slots := work[i*span : (i+1)*span]
		spread(slots, loads, i)
		p.lay(slots, load/float64(span), i*span)
	}
	return work, nil
}

// spread fills slots with loads[i], sloping towards its neighbours.
func spread(slots, loads []float64, i int) {
	before, after := loads[max(i-1, 0)], loads[min(i+1, len(loads)-1)]
	for j := range slots {
		offset := (float64(j)+0.5)/float64(len(slots)) - 0.5
		neighbour := after
		if offset < 0 {
			neighbour = before
		}
		slots[j] = loads[i] + math.Abs(offset)*(neighbour-loads[i])
	}
	keepTotal(slots, loads[i])
}

// lay adds the bursts from index first on to slots whose mean is level, and keeps that mean.
func (p burstPattern) lay(slots []float64, level float64, first int) {
	scale := math.Pow(level/p.level, loadExponent)
	at := first % len(p.deviations)
	for j := range slots {
		slots[j] = max(slots[j]+scale*p.deviations[at], 0)
		at++
		if at == len(p.deviations) {
			at = 0
		}
	}
	keepTotal(slots, level*float64(len(slots)))
}

func keepTotal(slots []float64, total float64) {
	sum := floats.Sum(slots)
	if sum == 0 {
		floats.AddConst(total/float64(len(slots)), slots)
		return
	}
	floats.Scale(total/sum, slots)
}
