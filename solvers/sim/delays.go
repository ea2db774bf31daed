package sim

import (
	"context"
	"errors"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/sim/internal/histogram"
	"github.com/tscript/tscript/solvers/sim/internal/stations"
)

// delays finds the law of a class's waits and sojourns. No run keeps its jobs, so each
// question repeats the replications, with the same draws.
type delays struct {
	model *networkModel
	stage *engine.Stage
	// class is an index, or everyClass.
	class int
}

const everyClass = -1

// A delay is one of the two times of a job.
type delay int

const (
	waitTime delay = iota
	sojournTime
)

var errNoRun = errors.New("the result is of no run")

func (d delays) covers(class int) bool { return d.class == class || d.class == everyClass }

// total adds up the counts of the classes that d covers.
func (d delays) total(counts stations.Counts) (sum stations.ClassCounts) {
	for r, c := range counts.Classes {
		if d.covers(r) {
			sum.Add(c)
		}
	}
	return sum
}

// tail estimates the chance that a delay exceeds t.
func (d delays) tail(ctx context.Context, kind delay, t float64) (series.Estimate, error) {
	if d.stage == nil {
		return series.Estimate{}, errNoRun
	}
	if err := check.NonNegative("t", t); err != nil {
		return series.Estimate{}, err
	}
	threshold := t * (1 + 1e-9) // a sum of fixed times must not exceed itself by rounding
	begin := func() (observer, func(stations.Counts, []engine.Tally)) {
		longer := 0.0
		observe := func(class int, wait, sojourn float64) {
			if d.covers(class) && [...]float64{waitTime: wait, sojournTime: sojourn}[kind] > threshold {
				longer++
			}
		}
		return observe, func(counts stations.Counts, tallies []engine.Tally) {
			c := d.total(counts)
			tallies[0] = engine.Tally{Sum: longer, Weight: c.Finished + c.Abandoned, Old: longer * oldShare(c)}
		}
	}
	s, err := d.stage.Repeat(ctx, d.model.system([]engine.Measure{engine.Probability("the tail")}, begin))
	if err != nil {
		return series.Estimate{}, err
	}
	return s.Estimate(0), nil
}

// oldShare is the share of a class's waiting that the empty start may have affected.
func oldShare(c stations.ClassCounts) float64 {
	if c.Wait == 0 {
		return 0
	}
	return c.OldWait / c.Wait
}

// quantile reads the quantile of the sojourn off a histogram of all replications. The
// interval of the tail at that point, read back through the histogram, is the quantile's
// (Woodruff 1952).
func (d delays) quantile(ctx context.Context, p float64) (series.Estimate, error) {
	if d.stage == nil {
		return series.Estimate{}, errNoRun
	}
	if err := check.Open("p", p, 0, 1); err != nil {
		return series.Estimate{}, err
	}
	all, err := d.histogram(ctx)
	if err != nil {
		return series.Estimate{}, err
	}
	if all.Count() == 0 {
		return series.Estimate{}, errors.New("no job finished, so there is no quantile")
	}
	value := all.Quantile(p)
	tail, err := d.tail(ctx, sojournTime, value)
	if err != nil || !tail.HasInterval() {
		return series.NormalEstimate(value, math.Inf(1)), err
	}
	e := series.Estimate{Value: value, Lo: all.Quantile(p - (tail.Value - tail.Lo)), Hi: all.Quantile(p + tail.Hi - tail.Value)}
	e.StdErr = (all.Quantile(p+tail.StdErr) - all.Quantile(p-tail.StdErr)) / 2
	if p+tail.Hi-tail.Value >= 1 {
		e.Hi = math.Inf(1)
		job.Warn(ctx, "too few jobs took longer than the quantile at %g to give it an upper limit; ask for a finer precision", p)
	}
	return e, nil
}

func (d delays) histogram(ctx context.Context) (*histogram.Histogram, error) {
	all := &histogram.Histogram{}
	begin := func() (observer, func(stations.Counts, []engine.Tally)) {
		pending := make([]float64, 0, block)
		observe := func(class int, _, sojourn float64) {
			if d.covers(class) {
				pending = append(pending, sojourn)
			}
			if len(pending) == block {
				all.Add(pending)
				pending = pending[:0]
			}
		}
		return observe, func(stations.Counts, []engine.Tally) { all.Add(pending) }
	}
	_, err := d.stage.Repeat(ctx, d.model.system(nil, begin))
	return all, err
}
