// Package provenance gathers what a run's results depend on, so that a report can
// say how to repeat the run and a store can tell whether a result still holds.
package provenance

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"sync"

	"github.com/tscript/tscript/runtime"
)

// Run describes a run, and collects its parameters and input files as the script
// reads them. It is safe for concurrent use.
type Run struct {
	Out     string // the folder for files that the script writes
	Stdin   io.Reader
	Version string
	Seed    uint64
	Sources []runtime.Source // the script, then its imports

	mu     sync.Mutex
	params []Entry
	files  []Entry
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

func (r *Run) note(list *[]Entry, e Entry) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !slices.Contains(*list, e) {
		*list = append(*list, e)
	}
}

// NoteParam records the value that a parameter took.
func NoteParam(ctx context.Context, name, value string) {
	r := From(ctx)
	r.note(&r.params, Entry{name, value})
	if store := StoreOf(ctx); store != nil {
		store.NoteParam(name, value)
	}
}

// NoteFile records that the script is about to read a file. Only a store hashes
// it now, since most runs never ask.
func NoteFile(ctx context.Context, path string) error {
	r := From(ctx)
	r.note(&r.files, Entry{Name: path})
	if store := StoreOf(ctx); store != nil {
		return store.NoteFile(ctx, path)
	}
	return nil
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

// Files returns the paths of the files read so far, sorted, since parallel
// points read them in any order. Standard input is "-".
func (r *Run) Files() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	paths := make([]string, len(r.files))
	for i, f := range r.files {
		paths[i] = f.Name
	}
	slices.Sort(paths)
	return paths
}
