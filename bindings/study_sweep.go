package bindings

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/stdlib/table"
)

func sweepFunc() runtime.Func {
	return runtime.Func{
		Name: "sweep",
		Help: "Calls a function for every point of a grid, in parallel, and gives a table. " +
			"Rows follow the sorted keys, the last changing fastest. " +
			"The columns are the keys, then the fields of what the function returns, or `value` if that is not a map. " +
			"Each point has its own random stream and prints in row order, so the number of workers changes nothing. " +
			"The function may read outer variables but not change them.",
		Example: "study.sweep({load: [5, 10], trunks: [10, 15]}, func(p) { return {blocking: erlang.b(p.trunks, p.load)} })",
		Params: []runtime.Param{
			{Name: "grid", Kind: runtime.Map, Help: "A list of values for each name, or a single value."},
			{Name: "fn", Kind: runtime.Callable, Help: "Takes a map with one value for each name."},
			{Name: "options", Keys: []runtime.Param{bind.SeedKey()}},
		},
		Returns: "table",
		Run:     runSweep,
	}
}

type sweep struct {
	call *runtime.Call
	grid grid
	fn   *runtime.Isolated
	seed *rng.Stream

	mu       sync.Mutex
	points   []*provenance.Point
	finished int
	replayed int
	held     tally
}

func runSweep(c *runtime.Call) (any, error) {
	g, err := newGrid(c, runtime.Arg[runtime.Record](c, "grid"))
	if err != nil {
		return nil, err
	}
	fn := runtime.Arg[*runtime.Function](c, "fn")
	n := fn.Params()
	if n != 1 && n != -1 {
		return nil, fmt.Errorf("fn has %d parameters; it must have one, the map of a point's values", n)
	}
	seed := bind.Seed(c)
	s := &sweep{call: c, grid: g, fn: fn.Isolate(c.Workers() / g.size), seed: rng.New(seed), points: make([]*provenance.Point, g.size)}
	ctx := bind.Context(c)
	store := provenance.StoreOf(ctx)
	if store != nil {
		return store.Sweep(c, provenance.Sweep{Seed: seed, Size: g.size, At: g.cells, Compute: s.compute, Finish: s.finish, Table: s.table})
	}
	err = job.Each(ctx, g.size, func(_, i int) error {
		point, err := s.compute(ctx, i)
		return cmp.Or(err, s.finish(i, point))
	})
	if err != nil {
		return nil, err
	}
	return s.table()
}

func (s *sweep) compute(ctx context.Context, i int) (*provenance.Point, error) {
	values := map[string]any{}
	for _, f := range s.grid.point(i) {
		values[f.Name] = f.Value
	}
	outcome, err := s.fn.Call(ctx, s.seed.Split(uint64(i)).Uint64(), values)
	point := &provenance.Point{Said: runtime.Outcome{Output: outcome.Output, Warnings: outcome.Warnings}}
	if err == nil {
		point.Fields, err = resultFields(outcome.Value)
	}
	point.Failed = err != nil
	if point.Failed {
		err = fmt.Errorf("at the point %s: %w", s.grid.describe(i), err)
	}
	return point, err
}

// resultFields returns the cells for what a point gave. A solver's record may
// hold lists and methods, which are left out; a script's own map may not.
func resultFields(result any) ([]table.Field, error) {
	if record, ok := result.(runtime.Record); ok || result == nil {
		return cellFields(record), nil
	}
	record, isMap := cells.Record(result)
	if !isMap {
		record = runtime.Record{{Name: "value", Value: result}}
	}
	fields := make([]table.Field, len(record))
	for i, f := range record {
		cell, ok := cells.Of(f.Value)
		x, _ := f.Value.(float64)
		switch {
		case math.IsNaN(x):
			return nil, fmt.Errorf("the result's %s is not a number", f.Name)
		case !ok:
			return nil, cells.Misfit("the result's " + f.Name)
		}
		fields[i] = table.Field{Name: f.Name, Cell: cell}
	}
	return fields, nil
}

// finish keeps a point, and lets the rows that are now complete speak, up to and
// with the first that failed.
func (s *sweep) finish(i int, point *provenance.Point) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.points[i] = point
	s.finished++
	s.held.add(int64(len(point.Said.Output)))
	for _, f := range point.Fields {
		s.held.add(cellBytes + textBytes(f.Cell))
	}
	s.call.Progress("sweep", float64(s.finished)/float64(len(s.points)))
	for s.replayed < len(s.points) && s.points[s.replayed] != nil {
		next := s.points[s.replayed]
		said := next.Said
		next.Said = runtime.Outcome{}
		s.held.add(-int64(len(said.Output)))
		if err := s.call.Replay(said); err != nil || next.Failed {
			return err
		}
		s.replayed++
	}
	return s.held.check(s.call)
}

func (s *sweep) table() (*table.Table, error) {
	at := make([][]table.Field, len(s.points))
	results := make([][]table.Field, len(s.points))
	for i, point := range s.points {
		at[i], results[i] = s.grid.cells(i), point.Fields
	}
	return table.FromPoints(at, results)
}
