package bindings

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/table"
)

// grid is the product of some lists of values.
type grid struct {
	names  []string
	values [][]any
	size   int
}

// pointBytes is about what a finished point holds until the table is made.
const pointBytes = 512

func newGrid(c *runtime.Call, axes runtime.Record) (grid, error) {
	g, size := grid{}, 1.0
	axes = slices.SortedFunc(slices.Values(axes), func(a, b runtime.Field) int { return strings.Compare(a.Name, b.Name) })
	for _, axis := range axes {
		values, isArray := axis.Value.([]any)
		numbers, ok := asOperand(axis.Value)
		if !isArray && ok && numbers.step == 1 {
			if err := reservePoints(c, size*float64(len(numbers.values))); err != nil {
				return g, err
			}
			values = make([]any, len(numbers.values))
			for i, x := range numbers.values {
				values[i] = x
			}
		} else if !isArray {
			values = []any{axis.Value}
		}
		if len(values) == 0 {
			return g, fmt.Errorf("the grid has no values for %s", axis.Name)
		}
		g.names, g.values, size = append(g.names, axis.Name), append(g.values, values), size*float64(len(values))
	}
	if len(axes) == 0 {
		return g, errors.New("the grid is empty; give a list for each name, as in {load: [1, 2]}")
	}
	g.size = int(size)
	return g, reservePoints(c, size)
}

func reservePoints(c *runtime.Call, points float64) error {
	if err := job.Reserve(bind.Context(c), points*pointBytes/8); err != nil {
		return fmt.Errorf("the grid has %.6g points, if not more: %w", points, err)
	}
	return nil
}

func (g grid) point(i int) runtime.Record {
	p := make(runtime.Record, len(g.names))
	for axis := len(p) - 1; axis >= 0; axis-- {
		values := g.values[axis]
		p[axis], i = runtime.Field{Name: g.names[axis], Value: values[i%len(values)]}, i/len(values)
	}
	return p
}

// gridCell shows a value of the grid, as text if it fits in no cell.
func gridCell(v any) table.Cell {
	if cell, ok := cells.Of(v); ok {
		return cell
	}
	for _, t := range []runtime.Type{seriesType(), eventsType()} {
		if t.Holds(v) {
			return table.Text(t.Text(v))
		}
	}
	return table.Text(fmt.Sprint(v))
}

// cells returns the grid's part of a row.
func (g grid) cells(i int) []table.Field {
	var row []table.Field
	for _, f := range g.point(i) {
		row = append(row, table.Field{Name: f.Name, Cell: gridCell(f.Value)})
	}
	return row
}

func (g grid) describe(i int) string {
	var parts []string
	for _, f := range g.cells(i) {
		parts = append(parts, f.Name+": "+f.Cell.String())
	}
	return "{" + strings.Join(parts, ", ") + "}"
}
