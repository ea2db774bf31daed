package files

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/store"
)

// storedSweep is a sweep whose points pass through the store.
type storedSweep struct {
	provenance.Sweep
	*scope
	call    *runtime.Call
	id      store.Digest
	after   store.After
	digests []store.Digest // of each finished point's result
}

func (sc *scope) Sweep(c *runtime.Call, sweep provenance.Sweep) (any, error) {
	if sc.top && c.Isolated() {
		return sc.Unordered().Sweep(c, sweep)
	}
	ctx := bind.Context(c)
	id, err := sc.sweepKey(ctx, sweep)
	if err != nil {
		return nil, err
	}
	known := len(sc.results) - 1
	s := &storedSweep{Sweep: sweep, scope: sc, call: c, id: id,
		after: store.After{Sweeps: known, Results: sc.results[known]}, digests: make([]store.Digest, sweep.Size)}
	sc.sweeps++
	sc.store.sweeping.Add(1)
	defer sc.store.sweeping.Add(-1)

	if sc.top {
		err = s.runTop(ctx)
	} else {
		err = job.Each(ctx, s.Size, func(_, i int) error { return s.settle(ctx, i) })
	}
	switch {
	case err != nil:
		return nil, err
	case sc.top && sc.store.unfinished.Load():
		return sc.store.standIn()
	}
	results := s.after.Results
	for _, digest := range s.digests {
		results = results.With(digest.String())
	}
	sc.results = append(sc.results, results)
	return s.Table()
}

// runTop runs a sweep of the top level, which alone is shared among processes.
func (s *storedSweep) runTop(ctx context.Context) error {
	o, first := s.store.options, s.store.dealt
	s.store.dealt += s.Size
	s.store.count(&s.store.tally.Sweeps)
	if o.HandOver != nil {
		if err := s.offer(ctx); err != nil {
			return err
		}
	}
	mine := func(i int) bool { return o.Shards == 0 || (first+i)%o.Shards == o.Shard-1 }
	err := job.Each(ctx, s.Size, func(_, i int) error {
		if !mine(i) {
			return nil
		}
		if s.undecided(i) {
			s.store.count(&s.store.tally.Left)
			return nil
		}
		return s.settle(ctx, i)
	})
	if err != nil || o.Shards == 0 {
		return err
	}
	// The others' points come last, when they are likeliest to be there.
	return job.Each(ctx, s.Size, func(_, i int) error {
		if mine(i) {
			return nil
		}
		found, err := s.replay(ctx, i)
		if !found {
			s.store.unfinished.Store(true)
			s.store.count(&s.store.tally.Left)
		}
		return err
	})
}

// undecided reports whether a point has a record that rests on a table which this
// shard lacks. It probably holds, so it is left to a run that can tell.
func (s *storedSweep) undecided(i int) bool {
	if !s.store.unfinished.Load() {
		return false
	}
	record, err := s.store.points.Get(s.id, i)
	return err == nil && record.After.Sweeps > s.after.Sweeps
}

// offer lets the host hand the missing points to other processes.
func (s *storedSweep) offer(ctx context.Context) error {
	var missing atomic.Int64
	err := job.Each(ctx, s.Size, func(_, i int) error {
		record, err := s.load(ctx, i)
		if record == nil {
			missing.Add(1)
		}
		return err
	})
	if err == nil && s.store.options.HandOver(s.sweeps-1, int(missing.Load())) {
		s.store.unfinished.Store(true)
		return errUnfinished
	}
	return err
}

// settle finishes a point from the store, or else computes and stores it.
func (s *storedSweep) settle(ctx context.Context, i int) error {
	if found, err := s.replay(ctx, i); found || err != nil {
		return err
	}
	inner := newScope(s.store, s.id.With("point", strconv.Itoa(i), s.after.Results.String()), false)
	point, err := s.Compute(provenance.WithStore(ctx, inner), i)
	if err != nil {
		return cmp.Or(err, s.Finish(i, point))
	}
	if err := ctx.Err(); err != nil { // a cancelled solver may have given up early
		return err
	}
	record := &store.Point{
		Sweep: s.id, Index: i, Version: s.store.run.Version, Run: store.Text(s.store.label),
		At: s.At(i), Result: point.Fields, Output: store.Text(point.Said.Output), Params: inner.params,
		After: s.after, Read: inner.read, Written: inner.written, Fetched: inner.fetched,
	}
	for _, w := range point.Said.Warnings {
		script := slices.IndexFunc(s.store.run.Sources, func(source runtime.Source) bool { return source.Name == w.File })
		record.Warnings = append(record.Warnings,
			store.Warning{Script: script, Line: w.Line, Column: w.Column, Source: store.Text(w.Source), Message: store.Text(w.Message)})
	}
	if err := s.store.points.Put(record); err != nil && !errors.Is(err, store.ErrNewer) {
		return s.store.failed(err)
	}
	return s.accept(record, point, &s.store.tally.Computed)
}

func (s *storedSweep) accept(record *store.Point, point *provenance.Point, counter *int) error {
	s.digests[record.Index] = store.Digest{}.WithFields(record.Result)
	if s.top {
		s.store.count(counter)
	} else {
		include(s.scope, &s.read, record.Read...)
		include(s.scope, &s.written, record.Written...)
		include(s.scope, &s.fetched, record.Fetched...)
		include(s.scope, &s.params, record.Params...)
	}
	return s.Finish(record.Index, point)
}

// load returns a point's record, or nil if there is none that still holds.
func (s *storedSweep) load(ctx context.Context, i int) (*store.Point, error) {
	record, err := s.store.points.Get(s.id, i)
	switch {
	case errors.Is(err, store.ErrMissing), errors.Is(err, store.ErrDamaged), errors.Is(err, store.ErrNewer):
		return nil, nil
	case err != nil:
		return nil, s.store.failed(err)
	case !s.holds(ctx, record):
		return nil, nil
	}
	return record, nil
}

// holds checks what a record depends on beyond its key. One that a shard computed
// past an unfinished table names only the sweeps before that, as it used no later one.
func (s *storedSweep) holds(ctx context.Context, record *store.Point) bool {
	k := record.After.Sweeps
	if k < 0 || k >= len(s.results) || s.results[k] != record.After.Results {
		return false
	}
	if len(record.Fetched) > 0 { // only fetching again can tell
		return false
	}
	same := func(path store.Text, want store.Digest) bool {
		got, err := s.store.content(ctx, string(path))
		return err == nil && got == want
	}
	for _, file := range record.Written {
		if s.store.run.Destination(string(file.Name)) != string(file.Path) || !same(file.Path, file.Content) {
			return false
		}
	}
	return !slices.ContainsFunc(record.Read, func(file store.File) bool { return !same(file.Name, file.Content) })
}

// replay finishes a point from its record, if it has one, and leaves the run as
// computing it would.
func (s *storedSweep) replay(ctx context.Context, i int) (found bool, err error) {
	record, err := s.load(ctx, i)
	if record == nil {
		return false, err
	}
	storeless := provenance.WithStore(ctx, nil)
	for _, p := range record.Params {
		s.call.Input(string(p.Name)) // or the run would refuse it as unknown
		provenance.NoteParam(storeless, string(p.Name), string(p.Value))
	}
	for _, file := range record.Read {
		if err := provenance.NoteFile(storeless, string(file.Name)); err != nil {
			return false, err
		}
	}
	point := &provenance.Point{Fields: record.Result, Said: runtime.Outcome{Output: string(record.Output)}}
	for _, w := range record.Warnings {
		place := runtime.Position{Line: w.Line, Column: w.Column, Source: string(w.Source)}
		sources := s.store.run.Sources
		if w.Script >= 0 && w.Script < len(sources) {
			place.File = sources[w.Script].Name
		}
		point.Said.Warnings = append(point.Said.Warnings, runtime.Warning{Position: place, Message: string(w.Message)})
	}
	return true, s.accept(record, point, &s.store.tally.Found)
}
