package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// Refined is the source that [Refine] returns. Package link answers for it by replay.
type Refined struct {
	counters series.Series
	dt       float64
	// loads is the work in each run of span slots of dt.
	loads   []float64
	span    int
	bursts  burstPattern
	sampled bool
	note    string

	stretches []series.Series
	shares    []float64
}

var _ traffic.Source = (*Refined)(nil)

const (
	// wholeSlots is the longest period that is laid out from end to end.
	wholeSlots = 1 << 22
	// stretchSlots is the most slots that stand for one class of loads in a longer period.
	stretchSlots = 1 << 18
)

// layOut makes the stretches. A month in milliseconds does not fit in memory, so
// a long period is stratified: its loads are ranked into classes, finest at the
// top where overflow happens, and each class gets one stretch at its mean load.
func (r *Refined) layOut(ctx context.Context) error {
	if r.span <= wholeSlots/len(r.loads) {
		work, err := r.bursts.over(ctx, r.loads, r.span)
		whole := r.counters
		whole.Values = work
		whole.Dt = r.dt
		r.stretches, r.shares = []series.Series{whole}, []float64{1}
		return err
	}
	ranked, err := sample.Sorted(ctx, r.loads)
	if err != nil {
		return err
	}
	// A short sample is repeated, so that the empty buffer at the start hardly matters.
	slots := min(max(len(r.bursts.deviations), stretchSlots/4), stretchSlots)
	for taken := 0; taken < len(ranked); {
		if err := check.First(ctx.Err(), job.Reserve(ctx, float64((len(r.stretches)+1)*slots))); err != nil {
			return err
		}
		end := len(ranked) - taken
		size := min(max(taken/3, 1), len(ranked)/8+1, end)
		work := r.steady(sample.Mean(ranked[end-size:end]), slots, len(r.stretches)*slots)
		r.stretches = append(r.stretches, series.Series{Values: work, Dt: r.dt, Unit: r.counters.Unit})
		r.shares = append(r.shares, float64(size)/float64(len(ranked)))
		taken += size
	}
	return nil
}

// steady returns slots of work at one load, with the bursts from index first on.
func (r *Refined) steady(load float64, slots, first int) []float64 {
	level := load / float64(r.span)
	work := slices.Repeat([]float64{level}, slots)
	r.bursts.lay(work, level, first)
	return work
}

// Replayed returns the traffic as stretches of fine slots, and the share of the
// time for which each stands. The caller must not change them.
func (r *Refined) Replayed() (stretches []series.Series, shares []float64) {
	return r.stretches, r.shares
}

// Counters returns the series that was refined.
func (r *Refined) Counters() series.Series { return r.counters }

// Sampled reports whether the bursts were measured, and not assumed.
func (r *Refined) Sampled() bool { return r.sampled }

// Note says in a sentence where the bursts come from.
func (r *Refined) Note() string { return r.note }

// String describes the source. No call short enough to print would rebuild it.
func (r *Refined) String() string {
	bursts := "assumed bursts"
	if r.sampled {
		bursts = "the bursts of a sample"
	}
	return fmt.Sprintf("refined(%d slots of %.6g, with %s down to %.6g)", len(r.counters.Values), r.counters.Dt, bursts, r.dt)
}

// Mean is the mean rate of the counters.
func (r *Refined) Mean() float64 { return r.counters.Rate() }

// Slot is the length of a fine slot.
func (r *Refined) Slot() float64 { return r.dt }

// Hurst fails, since counters with a daily profile have no Hurst parameter.
func (r *Refined) Hurst() (float64, error) {
	return 0, errors.New("refined counters have no known Hurst parameter; estimate it from the counters or the sample")
}

// Variance is that of the rate over the whole number of slots nearest to t, times t².
func (r *Refined) Variance(t float64) (float64, error) {
	if err := check.Closed("t", t, 0, r.counters.Duration()/2); err != nil {
		return 0, err
	}
	stretches, shares := r.Replayed()
	if t > stretches[0].Duration()/2 {
		stretches, shares = []series.Series{r.counters}, []float64{1}
	}
	mean, variance := r.Mean(), 0.0
	for i, s := range stretches {
		rates := sample.BlockMeans(s.Values, max(int(math.Round(t/s.Dt)), 1))
		floats.Scale(1/s.Dt, rates)
		floats.AddConst(-mean, rates)
		variance += shares[i] * floats.Dot(rates, rates) / float64(len(rates))
	}
	return variance * t * t, nil
}

// Sampler gives paths that start at a random load, and go round the period.
func (r *Refined) Sampler(_ context.Context, n int, dt float64) (traffic.Sampler, error) {
	group := math.Round(dt / r.dt)
	if !(group >= 1 && group <= float64(r.span)*float64(len(r.loads))) || math.Abs(group*r.dt/dt-1) > 1e-9 {
		return nil, fmt.Errorf("dt is %g; it must be a whole number of the source's slots of %g, and at most its period", dt, r.dt)
	}
	return refinedSampler{source: r, group: int(group)}, check.Count("n", n, 1)
}

type refinedSampler struct {
	source *Refined
	group  int // fine slots in one of the path's
}

func (s refinedSampler) Start(ctx context.Context, r *rng.Stream) (traffic.Path, error) {
	load := int(r.Float64() * float64(len(s.source.loads)))
	phase := int(r.Float64() * float64(len(s.source.bursts.deviations)))
	return &refinedPath{refinedSampler: s, ctx: ctx, load: load, phase: phase}, nil
}

type refinedPath struct {
	refinedSampler
	ctx context.Context
	// load is the index of the current load, of which used slots are laid out.
	load, used int
	phase      int       // the next of the bursts' deviations
	pending    []float64 // fine slots not yet read
}

func (p *refinedPath) Fill(work []float64) {
	for i := range work {
		work[i] = 0
		for wanted := p.group; wanted > 0; {
			if len(p.pending) == 0 && !p.refill() {
				return
			}
			n := min(wanted, len(p.pending))
			work[i] += floats.Sum(p.pending[:n])
			p.pending = p.pending[n:]
			wanted -= n
		}
	}
}

// refill lays out the next slots, and reports whether the path may go on.
func (p *refinedPath) refill() bool {
	r := p.source
	if p.used == r.span {
		p.load = (p.load + 1) % len(r.loads)
		p.used = 0
	}
	slots := min(r.span-p.used, 2*stretchSlots)
	p.pending = r.steady(r.loads[p.load], slots, p.phase)
	p.phase = (p.phase + slots) % len(r.bursts.deviations)
	p.used += slots
	return p.ctx.Err() == nil
}
