package qos

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// Class is the traffic of one class. Set one of its fields.
type Class struct {
	Series series.Series
	Events series.Events
	Source traffic.Source
}

func (c Class) isSeries() bool { return c.Source == nil && c.Events.Times == nil }

// isPackets reports whether the class is events, or a point process in continuous time.
func (c Class) isPackets() bool {
	if c.Source == nil {
		return !c.isSeries()
	}
	_, isPoints := traffic.AsPointProcess(c.Source)
	return isPoints && c.Source.Slot() == 0
}

// Validate reports measured traffic that is empty, negative or too large to sum.
func (c Class) Validate() error {
	work, err := c.Series.Values, c.Series.Validate()
	switch {
	case c.Source != nil:
		return nil
	case !c.isSeries():
		work, err = c.Events.Sizes, c.Events.Validate()
	}
	if err != nil {
		return err
	}
	from, to := c.period()
	return check.First(
		check.Each("work", work, check.NonNegative),
		check.Closed("the total work", floats.Sum(work), 0, 1e60),
		check.Closed("the time that it covers", to-from, 0, 1e60),
	)
}

// period returns when measured traffic begins and ends, on its own clock.
func (c Class) period() (from, to float64) {
	if c.isSeries() {
		return 0, c.Series.Duration()
	}
	return c.Events.Times[0], c.Events.Times[len(c.Events.Times)-1]
}

func (c Class) origin() time.Time {
	if c.isSeries() {
		return c.Series.Origin
	}
	return c.Events.Origin
}

func (c Class) unit() string { return c.Series.Unit + c.Events.Unit }

// Traffic is the work of several classes over one period: either packets or slots.
type Traffic struct {
	slots [][]float64
	dt    float64
	// packets lie between 0 and span.
	packets []packets
	span    float64
	// rates are the classes' mean rates over the period.
	rates []float64
	// drawn reports that some class is a path of a source.
	drawn bool
	// rough reports that some source, such as fBm, has bursts finer than any slot.
	rough bool
	// summed marks the classes of packets that other classes forced into slots.
	summed []bool
	// A fluid beside packets is drawn in slots of fluidSlot, and cut into packets of the size piece.
	fluidSlot, piece float64
}

type packets struct{ times, sizes []float64 }

// Align puts classes on one clock. Measured ones go by their dates, or if one has none by their
// time 0. Sources are drawn from r, for as long as the measured classes last.
//
// Series set the slots, and cut all to the time that they share. Without a series, a positive dt
// asks for slots of that length; with 0, packets stay packets unless a source has slots of its own.
func Align(ctx context.Context, classes []Class, dt float64, r *rng.Stream) (*Traffic, error) {
	if err := check.First(check.NotEmpty("classes", len(classes)), check.NonNegative("dt", dt)); err != nil {
		return nil, err
	}
	t := &Traffic{}
	unit := ""
	for i, c := range classes {
		if err := c.Validate(); err != nil {
			return nil, fmt.Errorf("class %d: %w", i, err)
		}
		t.drawn = t.drawn || c.Source != nil
		unit = max(unit, c.unit())
	}
	if slices.ContainsFunc(classes, func(c Class) bool { return c.Source == nil && c.unit() != unit }) {
		job.Warn(ctx, "some classes are in %s and others in no known unit; they were taken to be the same", unit)
	}
	shifts := shiftsOf(ctx, classes)
	start, err := t.choosePeriod(ctx, classes, shifts, dt)
	if err != nil {
		return nil, err
	}
	for i, c := range classes {
		t.summed = append(t.summed, dt == 0 && t.dt > 0 && c.isPackets())
		if err := t.add(ctx, c, shifts[i]-start, r.Split(uint64(i))); err != nil {
			return nil, fmt.Errorf("class %d: %w", i, err)
		}
	}
	return t, nil
}

// shiftsOf returns the time 0 of each measured class on the clock of the first.
func shiftsOf(ctx context.Context, classes []Class) []float64 {
	shifts := make([]float64, len(classes))
	var first time.Time
	oneOrigin := true
	latestStart, earliestEnd := math.Inf(-1), math.Inf(1)
	for i, c := range classes {
		switch {
		case c.Source != nil:
			continue
		case c.origin().IsZero():
			return make([]float64, len(classes))
		case first.IsZero():
			first = c.origin()
		}
		shifts[i] = c.origin().Sub(first).Seconds()
		oneOrigin = oneOrigin && shifts[i] == 0
		from, to := c.period()
		latestStart, earliestEnd = max(latestStart, shifts[i]+from), min(earliestEnd, shifts[i]+to)
	}
	if !oneOrigin && !overlap(classes, shifts, latestStart < earliestEnd) {
		job.Warn(ctx, "the classes were measured at different times, so they were laid over each other from their starts")
		clear(shifts)
	}
	return shifts
}

// overlap reports whether the measured classes belong to one period. Series must all share some
// time. A class of packets may be brief, so it need only meet some other class.
func overlap(classes []Class, shifts []float64, allShare bool) bool {
	if allShare || slices.ContainsFunc(classes, Class.isSeries) {
		return allShare
	}
	var periods [][2]float64
	for i, c := range classes {
		if c.Source == nil {
			from, to := c.period()
			periods = append(periods, [2]float64{shifts[i] + from, shifts[i] + to})
		}
	}
	slices.SortFunc(periods, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	end := periods[0][1]
	for _, p := range periods[1:] {
		if p[0] > end {
			return false
		}
		end = max(end, p[1])
	}
	return true
}

// choosePeriod sets the span and the slot, and returns the start.
func (t *Traffic) choosePeriod(ctx context.Context, classes []Class, shifts []float64, dt float64) (float64, error) {
	if slices.ContainsFunc(classes, Class.isSeries) {
		return t.periodOfSeries(ctx, classes, shifts, dt)
	}
	start, end, count := math.Inf(1), math.Inf(-1), 0
	for i, c := range classes {
		if c.Source == nil {
			from, to := c.period()
			start, end = min(start, shifts[i]+from), max(end, shifts[i]+to)
			count += len(c.Events.Times)
		}
	}
	if count == 0 {
		return 0, t.planDraws(ctx, classes, dt, 0)
	}
	if start == end {
		return 0, errors.New("the events span no time; there must be arrivals at two different times at least")
	}
	t.span = end - start
	return start, t.planDraws(ctx, classes, dt, float64(count)/t.span)
}

func (t *Traffic) periodOfSeries(ctx context.Context, classes []Class, shifts []float64, dt float64) (float64, error) {
	start, end, longest := math.Inf(-1), math.Inf(1), 0.0
	t.dt = dt
	for i, c := range classes {
		if !c.isSeries() {
			continue
		}
		if t.dt == 0 {
			t.dt = c.Series.Dt
		}
		if math.Abs(c.Series.Dt/t.dt-1) > 1e-9 {
			return 0, fmt.Errorf("class %d has slots of %g, where %g is needed; aggregate the finer series first", i, c.Series.Dt, t.dt)
		}
		start, end = max(start, shifts[i]), min(end, shifts[i]+c.Series.Duration())
		longest = max(longest, c.Series.Duration())
	}
	slots := math.Floor((end-start)/t.dt + 1e-6)
	if slots < 1 {
		return 0, errors.New("the series share no whole slot")
	}
	t.span = slots * t.dt
	if longest-t.span > 1.5*t.dt {
		job.Warn(ctx, "only the %.0f slots that all series share were replayed, of up to %.0f", slots, longest/t.dt)
	}
	return start, nil
}

// add takes in a class whose time 0 lies at shift.
func (t *Traffic) add(ctx context.Context, c Class, shift float64, r *rng.Stream) (err error) {
	if c.Source != nil {
		shift = 0
		if c, err = t.draw(ctx, c.Source, r); err != nil {
			return err
		}
	}
	if err := job.Reserve(ctx, 2*float64(len(c.Events.Times))+float64(t.slotCount())); err != nil {
		return err
	}
	var work []float64
	switch {
	case t.dt == 0:
		p := packets{times: slices.Clone(c.Events.Times), sizes: sizesOf(c.Events)}
		floats.AddConst(shift, p.times)
		t.packets, work = append(t.packets, p), p.sizes
	case c.isSeries():
		first := min(int(math.Round(-shift/t.dt)), len(c.Series.Values)-t.slotCount())
		work = c.Series.Values[first:][:t.slotCount()]
	default:
		work = t.bin(ctx, c.Events, shift)
	}
	if t.dt > 0 {
		t.slots = append(t.slots, work)
	}
	t.rates = append(t.rates, floats.Sum(work)/t.span)
	return nil
}

func (t *Traffic) slotCount() int {
	if t.dt == 0 {
		return 0
	}
	return int(math.Round(t.span / t.dt))
}

func sizesOf(e series.Events) []float64 {
	if e.Sizes == nil {
		return slices.Repeat([]float64{1}, len(e.Times))
	}
	return e.Sizes
}

// bin sums events into the slots, and warns if they cover much less or more than those.
func (t *Traffic) bin(ctx context.Context, e series.Events, shift float64) []float64 {
	work, outside := make([]float64, t.slotCount()), 0
	for i, size := range sizesOf(e) {
		slot := math.Floor((e.Times[i] + shift) / t.dt)
		if slot >= 0 && slot < float64(len(work)) {
			work[int(slot)] += size
		} else {
			outside++
		}
	}
	n := len(e.Times)
	if outside > 1+n/10 || n >= 100 && e.Times[n-1]-e.Times[0] < t.span/2 {
		job.Warn(ctx, "the slots cover %.6g, and a class of events %.6g, with %d of its %d outside them; it counts as idle for the rest",
			t.span, e.Times[n-1]-e.Times[0], outside, n)
	}
	return work
}
