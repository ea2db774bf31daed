package files

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/store"
)

// scope is one line of execution: the script's top level, or a point. Given its
// key, the files it has read and the results of its sweeps, a script does the same
// every time, so these stand for all the values that a sweep's function captures.
type scope struct {
	store *Store
	key   store.Digest
	top   bool

	sweeps int
	// results[k] is a digest of the tables of the first k sweeps. It ends at a
	// shard's first unfinished one.
	results []store.Digest

	mu     sync.Mutex
	inputs []store.File // read by the scope itself
	// These go into a point's record, and include those of the points within it.
	read, written, fetched []store.File
	params                 []store.Param
}

func newScope(s *Store, key store.Digest, top bool) *scope {
	return &scope{store: s, key: key, top: top, results: []store.Digest{{}}}
}

func include[T comparable](sc *scope, list *[]T, values ...T) {
	sc.mu.Lock()
	defer sc.mu.Unlock()
	for _, v := range values {
		if !slices.Contains(*list, v) {
			*list = append(*list, v)
		}
	}
}

func (sc *scope) NoteParam(name, value string) {
	include(sc, &sc.params, store.Param{Name: store.Text(name), Value: store.Text(value)})
}

func (sc *scope) NoteFile(ctx context.Context, path string) error {
	content, err := sc.store.content(ctx, path)
	if err != nil {
		return fmt.Errorf("the store cannot tell whether %q has changed: %w", path, err)
	}
	file := store.File{Name: store.Text(path), Content: content}
	include(sc, &sc.read, file)
	include(sc, &sc.inputs, file)
	return nil
}

func (sc *scope) NoteFetch(name string, sum provenance.Sum) {
	data := store.File{Name: store.Text(name), Content: sum}
	include(sc, &sc.fetched, data)
	include(sc, &sc.inputs, data)
}

func (sc *scope) Write(ctx context.Context, name string, put func() error) error {
	if sc.top && sc.store.unfinished.Load() { // a report would lack the warnings of other shards
		return errUnfinished
	}
	if err := put(); err != nil || sc.top {
		return err
	}
	path := sc.store.run.Destination(name)
	content, _ := sc.store.content(ctx, path) // without one, the point is never reused
	include(sc, &sc.written, store.File{Name: store.Text(name), Path: store.Text(path), Content: content})
	return nil
}

// sweepKey returns the key of the scope's next sweep. Files count by their content
// alone, since the path of one that the script wrote depends on the output folder.
func (sc *scope) sweepKey(ctx context.Context, s provenance.Sweep) (store.Digest, error) {
	key := sc.key.With("sweep", strconv.Itoa(sc.sweeps), strconv.FormatUint(s.Seed, 10))
	slices.SortStableFunc(sc.inputs, func(a, b store.File) int { return cmp.Compare(a.Name, b.Name) })
	for _, file := range sc.inputs {
		key = key.With("file", file.Content.String())
	}
	for i := 0; i < s.Size && ctx.Err() == nil; i++ {
		key = key.WithFields(s.At(i))
	}
	return key, ctx.Err()
}

func (sc *scope) Unordered() provenance.Store { return unordered{sc} }

// unordered notes files and parameters for its scope, and stores no points.
type unordered struct{ *scope }

func (unordered) Sweep(c *runtime.Call, s provenance.Sweep) (any, error) {
	ctx := bind.Context(c)
	err := job.Each(ctx, s.Size, func(_, i int) error {
		point, err := s.Compute(ctx, i)
		return cmp.Or(err, s.Finish(i, point))
	})
	if err != nil {
		return nil, err
	}
	return s.Table()
}
