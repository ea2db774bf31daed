// Package dimension recommends a link's capacity for a measured trace.
//
// [Link] sets the capacities that several fitted models ask for beside the one
// that a replay needs, recommends one with an interval, and checks that choice
// on data that it did not see. [Senders] tells whose traffic fills the buffer.
// Both describe the measured period; package forecast gives the need of a later one.
package dimension

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// Row is one way to size the link.
type Row struct {
	Method string
	// Capacity is what the method asks for, and Overflow what that gives in a replay.
	Capacity, Overflow float64
	// Err tells why the method has no answer.
	Err error
}

// Result is the outcome of [Link].
type Result struct {
	// Rows holds "replay", "poisson", "mmpp", "fbm", "plbp" and "auto", for the
	// whole trace.
	Rows []Row
	// Recommended is the larger of "replay" and "auto", for the busy period if
	// there is one. Its overflow is that of the whole trace.
	Recommended Row
	// Lo and Hi bound, with about 95% confidence, the capacity that an endless run
	// of such traffic needs. Real traffic changes, so they often miss the need of the
	// next period, which package forecast gives.
	Lo, Hi float64
	// Halves holds the recommendation from each half of the data, with the
	// overflow that it gives on the other.
	Halves [2]Row
	Doubts
}

// Doubts are the reasons to trust a recommendation less. Each raises a warning.
type Doubts struct {
	// Busy is set if the trace is not stationary, so that only its busy period was used.
	Busy bool
	// Rare is set if the data hold too few overflows at the target.
	Rare bool
	// Coarse is set if a slot brings more work than the buffer holds.
	Coarse bool
	// Unsteady is set if the capacity for one half is far too low for the other.
	Unsteady bool
}

// goal is a link and the overflow allowed on it.
type goal struct {
	link     link.Link
	overflow float64
}

func (g goal) capacity(ctx context.Context, s traffic.Source) (float64, error) {
	return link.Capacity(ctx, s, g.link, g.overflow, link.Options{})
}

// replayed returns the capacity that s needs.
func (g goal) replayed(ctx context.Context, s series.Series) (float64, error) {
	data, err := link.Measured(s)
	if err != nil {
		return 0, err
	}
	return g.capacity(ctx, data)
}

// tried returns the overflow of s at a capacity.
func (g goal) tried(ctx context.Context, s series.Series, capacity float64) (float64, error) {
	data, err := link.Measured(s)
	if err != nil {
		return 0, err
	}
	return g.overflowAt(ctx, data, capacity)
}

func (g goal) overflowAt(ctx context.Context, data traffic.Source, capacity float64) (float64, error) {
	g.link.Capacity = max(capacity, 1e-300) // a buffer that holds the whole trace needs none
	return link.Overflow(ctx, data, g.link, link.Options{})
}

// Link sizes l, whose capacity is ignored, so that s overflows its buffer in at
// most the given share of slots.
func Link(ctx context.Context, s series.Series, l link.Link, overflow float64) (Result, error) {
	l.Capacity = 1
	if err := check.First(s.Validate(), l.Validate(), check.Open("overflow", overflow, 0, 1)); err != nil {
		return Result{}, err
	}
	if len(s.Values) < series.MinLength {
		return Result{}, fmt.Errorf("the series has %d values; it needs at least %d", len(s.Values), series.MinLength)
	}
	if !(s.Rate() > 0) {
		return Result{}, fmt.Errorf("the mean rate of the series is %g; it must be positive", s.Rate())
	}
	// The models' own doubts are dropped, since the table shows how far off each is.
	g, quiet := goal{l, overflow}, job.Quiet(ctx)
	var (
		found series.Stationarity
		whole sizing
	)
	rivals := make([]Row, len(g.rivals()))
	tasks := []func(context.Context) error{
		func(ctx context.Context) (err error) { found, err = series.Examine(ctx, s); return err },
		func(ctx context.Context) (err error) { whole, err = g.size(ctx, s); return err },
	}
	for i, rival := range g.rivals() {
		tasks = append(tasks, func(ctx context.Context) error { rivals[i] = rival.row(ctx, g, s); return ctx.Err() })
	}
	if err := job.Each(quiet, len(tasks), func(_, i int) error { return tasks[i](job.Serial(quiet)) }); err != nil {
		return Result{}, err
	}
	job.Progress(ctx, "dimensioning", 0.6)
	replay := Row{Method: "replay", Capacity: whole.replay}
	auto := Row{Method: "auto", Capacity: whole.auto}
	r := Result{Rows: slices.Concat([]Row{replay}, rivals, []Row{auto})}
	basis := whole
	found = g.slowChanges(s, found)
	busy, ok := busyPeriod(s, found)
	if ok {
		var err error
		if basis, err = g.size(quiet, busy); err != nil {
			return Result{}, err
		}
		r.Busy = true
	}
	// A peak outside the busy period must not break the target either.
	r.Recommended = Row{Method: "recommended", Capacity: max(basis.capacity(), whole.replay)}
	data, err := link.Measured(s)
	if err != nil {
		return Result{}, err
	}
	support, err := g.bound(quiet, basis, &r)
	if err := check.First(err, g.crossCheck(quiet, basis.data, &r), g.tryAll(quiet, data, &r)); err != nil {
		return Result{}, err
	}
	job.Progress(ctx, "dimensioning", 1)
	if r.Busy {
		warnBusy(ctx, s, basis.data, found)
	}
	g.doubt(ctx, basis.data, support, &r)
	least := floats.Min(s.Values)
	if least < 0 {
		job.Warn(ctx, "the series has negative values, down to %.6g, which the replay takes as work removed from the buffer", least)
	}
	return r, nil
}

// tryAll fills in the overflow that each capacity gives on the data.
func (g goal) tryAll(ctx context.Context, data traffic.Source, r *Result) error {
	rows := []*Row{&r.Recommended}
	for i := range r.Rows {
		if r.Rows[i].Err == nil {
			rows = append(rows, &r.Rows[i])
		}
	}
	return job.Each(ctx, len(rows), func(_, i int) (err error) {
		rows[i].Overflow, err = g.overflowAt(ctx, data, rows[i].Capacity)
		return err
	})
}

// crossCheck sizes the link on each half of s, and replays the other.
func (g goal) crossCheck(ctx context.Context, s series.Series, r *Result) error {
	halves := cut(s, 2)
	return job.Each(ctx, 2, func(_, i int) error {
		row := &r.Halves[i]
		row.Method = [...]string{"first_half", "second_half"}[i]
		half, err := g.size(ctx, halves[i])
		if err != nil {
			return err
		}
		row.Capacity = half.capacity()
		row.Overflow, err = g.tried(ctx, halves[1-i], row.Capacity)
		return err
	})
}

// slowChanges drops a cycle that is not slow beside the buffer. The busy quarters are
// joined end to end, which is fair only if the queue forgets its past within each.
// In a faster cycle the quiet part drains what the busy part left.
func (g goal) slowChanges(s series.Series, found series.Stationarity) series.Stationarity {
	const buffersPerQuarter = 10
	if found.Cycle != nil && found.Cycle.Period/4*s.Dt*s.Rate() < buffersPerQuarter*g.link.Buffer {
		found.Cycle = nil
	}
	return found
}

// busyPeriod returns the part of s to size for, unless that is all of it or too
// short to tell anything.
func busyPeriod(s series.Series, found series.Stationarity) (series.Series, bool) {
	spans, _ := found.Busy(s)
	if len(spans) == 1 && spans[0].To-spans[0].From == len(s.Values) {
		return s, false
	}
	busy := s.Join(spans...)
	return busy, len(busy.Values) >= series.MinLength/2
}

// cut returns s in k pieces of nearly equal length.
func cut(s series.Series, k int) []series.Series {
	n := len(s.Values)
	pieces := make([]series.Series, k)
	for i := range pieces {
		pieces[i] = series.Series{Values: s.Values[i*n/k : (i+1)*n/k], Dt: s.Dt}
	}
	return pieces
}
