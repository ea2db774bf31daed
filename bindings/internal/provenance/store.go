package provenance

import (
	"context"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

// Store keeps the points of sweeps between runs. It stands for one line of
// execution, the script's top level or a point, and learns what that depends on.
type Store interface {
	NoteParam(name, value string)
	NoteFile(ctx context.Context, path string) error
	NoteFetch(name string, sum Sum)
	// Write calls put, which writes the file that the script names so.
	Write(ctx context.Context, name string, put func() error) error
	// Sweep finishes the points, from the store where it can, and returns the
	// script's value for the table.
	Sweep(c *runtime.Call, s Sweep) (any, error)
	// Unordered returns the store for calls that run in parallel and are no points.
	Unordered() Store
}

// Sweep is one call of study.sweep. Its functions are safe for concurrent use.
type Sweep struct {
	Seed uint64
	Size int
	// At returns the grid's values at a point.
	At func(i int) []table.Field
	// Compute returns a point also when it fails, for the sake of what it said.
	Compute func(ctx context.Context, i int) (*Point, error)
	// Finish takes a point over, and Table needs them all.
	Finish func(i int, p *Point) error
	Table  func() (*table.Table, error)
}

// Point is a finished point: its part of a row, and what it printed and warned of.
type Point struct {
	Fields []table.Field
	Said   runtime.Outcome
	Failed bool
}

type storeKey struct{}

// WithStore returns a context that carries s.
func WithStore(ctx context.Context, s Store) context.Context {
	return context.WithValue(ctx, storeKey{}, s)
}

// StoreOf returns the context's store, or nil.
func StoreOf(ctx context.Context) Store {
	s, _ := ctx.Value(storeKey{}).(Store)
	return s
}

// Unordered returns the context for parallel calls of a script's function, other
// than a sweep's. A store tells sweeps apart by their order, which these lack.
func Unordered(ctx context.Context) context.Context {
	s := StoreOf(ctx)
	if s != nil {
		return WithStore(ctx, s.Unordered())
	}
	return ctx
}
