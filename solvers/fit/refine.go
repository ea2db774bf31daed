package fit

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// leastSample is the fewest slots that show anything of a link's bursts.
const leastSample = 32

// Refine returns a source that has the loads of coarse counters, and bursts down
// to slots of dt. The bursts are those of sample, a short finer series from the
// same link. If sample has no values they are assumed, with a warning that says so.
//
// A dt of 0 stands for the sample's. Otherwise it is changed slightly, if need
// be, so that a counter's slot holds a whole number of them.
func Refine(ctx context.Context, counters series.Series, dt float64, sample series.Series) (*Refined, error) {
	if err := checkWork("the counters", counters, 3); err != nil {
		return nil, err
	}
	if dt == 0 && sample.Values != nil {
		dt = sample.Dt
	}
	if err := check.Positive("dt", dt); err != nil {
		return nil, err
	}
	perCounter := math.Round(counters.Dt / dt)
	if perCounter < 2 || perCounter > 1e12 {
		return nil, fmt.Errorf("dt is %g; it must be between 2 and 1e12 times shorter than the counters' slots of %g", dt, counters.Dt)
	}
	r := &Refined{counters: counters, dt: counters.Dt / perCounter, loads: counters.Values, span: int(perCounter)}
	var err error
	if sample.Values == nil {
		err = r.assume(ctx)
	} else {
		err = r.measure(ctx, sample, dt)
	}
	if err != nil {
		return nil, err
	}
	if err := r.layOut(ctx); err != nil {
		return nil, err
	}
	return r, nil
}

func checkWork(name string, x series.Series, least int) error {
	if err := x.Validate(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if len(x.Values) < least {
		return fmt.Errorf("%s: there are %d slots of %g, and at least %d are needed", name, len(x.Values), x.Dt, least)
	}
	if i := floats.MinIdx(x.Values); x.Values[i] < 0 {
		return fmt.Errorf("%s: the value at index %d is %g; work must not be negative", name, i, x.Values[i])
	}
	return check.Closed("the largest value of "+name, floats.Max(x.Values), 1e-60, 1e60)
}

func (r *Refined) assume(ctx context.Context) error {
	var err error
	if r.bursts, err = assumedBursts(ctx, r.loads, r.span); err != nil {
		return err
	}
	r.note = fmt.Sprintf("the bursts within each slot of %.6g are an assumption: at the mean load, the rate in a slot of %.6g is taken to "+
		"deviate by %.0f%%, as extrapolated from the counters; to measure them, "+
		"capture a minute or more of the link's busy hour as a sample",
		r.counters.Dt, r.dt, 100*r.bursts.variation())
	job.Warn(ctx, "%s", r.note)
	return nil
}

func (r *Refined) measure(ctx context.Context, sample series.Series, dt float64) error {
	sample, err := inSlots(ctx, sample, dt)
	if err != nil {
		return err
	}
	if err := checkWork("the sample", sample, leastSample); err != nil {
		return err
	}
	r.sampled = true
	r.note = fmt.Sprintf("the bursts within each slot of %.6g are those of a sample that lasts %.6g", r.counters.Dt, sample.Duration())
	warnUnlike(ctx, r.counters, sample)
	if err := r.bridge(ctx, len(sample.Values)); err != nil {
		return err
	}
	r.bursts, err = measuredBursts(ctx, sample.Values, r.span)
	return err
}

// inSlots sums a sample into slots of dt.
func inSlots(ctx context.Context, sample series.Series, dt float64) (series.Series, error) {
	if err := sample.Validate(); err != nil {
		return sample, fmt.Errorf("the sample: %w", err)
	}
	factor := math.Round(dt / sample.Dt)
	switch {
	case factor < 1 || math.Abs(factor*sample.Dt/dt-1) > 1e-3:
		return sample, fmt.Errorf("dt is %g; it must be a whole number of the sample's slots of %g", dt, sample.Dt)
	case factor > float64(len(sample.Values)):
		return sample, errors.New("the sample is shorter than dt")
	case factor == 1:
		return sample, nil
	}
	return series.Aggregate(ctx, sample, int(factor))
}

// warnUnlike tells of a sample whose bursts must be scaled far to reach the busy counters.
func warnUnlike(ctx context.Context, counters, sample series.Series) {
	const far = 4
	busy, err := series.Quantiles(ctx, counters.Values, []float64{0.95, 1})
	switch {
	case err != nil: // cancelled, which the next step reports
	case sample.Rate()*far < busy[0]/counters.Dt:
		job.Warn(ctx, "the sample's rate, %.6g, is far below that of the counters' busy slots, %.6g, so its bursts may not be theirs; "+
			"check that both have the same unit and direction, or take the sample in a busy hour", sample.Rate(), busy[0]/counters.Dt)
	case sample.Rate() > far*busy[1]/counters.Dt:
		job.Warn(ctx, "the sample's rate, %.6g, is far above the counters' highest, %.6g; "+
			"check that both have the same unit and are of the same link",
			sample.Rate(), busy[1]/counters.Dt)
	}
}

// bridge covers the time scales that neither measurement shows, when the sample
// is shorter than a counter's slot: it divides each load, by the assumption,
// into parts about as long as the sample.
func (r *Refined) bridge(ctx context.Context, sampleSlots int) error {
	parts := min(r.span/sampleSlots, wholeSlots/len(r.loads))
	for parts > 1 && r.span%parts != 0 {
		parts--
	}
	if parts < 2 {
		return nil
	}
	slow, err := assumedBursts(ctx, r.loads, parts)
	if err != nil {
		return err
	}
	r.span /= parts
	r.note += ", and slower ones are extrapolated from the counters"
	r.loads, err = slow.over(ctx, r.loads, parts)
	return err
}
