// Package provenance gathers what a run's results depend on, so that a report can
// say how to repeat the run and a store can tell whether a result still holds.
package provenance

import (
	"context"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/tscript/tscript/runtime"
)

// Run describes a run, and collects its parameters and input files as the script
// reads them. It is safe for concurrent use.
type Run struct {
	Out     string    // the folder for files that the script writes
	Stdin   io.Reader // see [Run.SetStdin]
	Version string
	Seed    uint64
	Sources []runtime.Source // the script, then its imports

	stdinFile fs.FileInfo // nil unless standard input is a file
	sums      sums

	mu     sync.Mutex
	params []Entry
	inputs map[string][]Input // by name, each content that was read
	saved  []fs.FileInfo
}

// Entry is a parameter and its value as text.
type Entry struct {
	Name, Value string
}

type key struct{}

// With returns a context that carries r.
func With(ctx context.Context, r *Run) context.Context { return context.WithValue(ctx, key{}, r) }

// From returns the context's run. Without one, it returns an empty run that
// nobody else sees.
func From(ctx context.Context) *Run {
	if r, ok := ctx.Value(key{}).(*Run); ok {
		return r
	}
	return &Run{Seed: 1}
}

// NoteParam records the value that a parameter took.
func NoteParam(ctx context.Context, name, value string) {
	r := From(ctx)
	r.addParam(Entry{name, value})
	store := StoreOf(ctx)
	if store != nil {
		store.NoteParam(name, value)
	}
}

func (r *Run) addParam(e Entry) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !slices.Contains(r.params, e) {
		r.params = append(r.params, e)
	}
}

// Destination returns where a file that the script writes goes.
func (r *Run) Destination(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(r.Out, name)
}

// Params returns the parameters read so far, in order.
func (r *Run) Params() []Entry {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.params)
}
