package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// Table is a list of equally long columns with distinct names.
type Table struct {
	columns []Column
}

// Field is a named cell of a record.
type Field struct {
	Name string
	Cell Cell
}

// New returns a table of the given columns.
func New(columns ...Column) (*Table, error) {
	seen := make(map[string]bool, len(columns))
	for _, c := range columns {
		if seen[c.name] {
			return nil, fmt.Errorf("two columns are named %q", c.name)
		}
		seen[c.name] = true
		first := columns[0]
		if c.Len() != first.Len() {
			return nil, fmt.Errorf("column %q has %d rows, but column %q has %d", c.name, c.Len(), first.name, first.Len())
		}
	}
	return &Table{slices.Clone(columns)}, nil
}

// FromRows returns a table of rows that each have one cell for every name.
func FromRows(names []string, rows [][]Cell) (*Table, error) {
	for i, row := range rows {
		if len(row) != len(names) {
			return nil, fmt.Errorf("row %d has %d cells for %d columns", i, len(row), len(names))
		}
	}
	columns := make([]Column, len(names))
	for j, name := range names {
		cells := make([]Cell, len(rows))
		for i, row := range rows {
			cells[i] = row[j]
		}
		columns[j] = Cells(name, cells)
	}
	return New(columns...)
}

// FromRecords returns a table with a row for each record. Columns stand in the
// order in which they first appear, and are missing where a record lacks them.
func FromRecords(records [][]Field) (*Table, error) {
	var names []string
	cells := map[string][]Cell{}
	for i, record := range records {
		for _, f := range record {
			column, known := cells[f.Name]
			if !known {
				names = append(names, f.Name)
				column = make([]Cell, 0, len(records))
			}
			if len(column) > i {
				return nil, fmt.Errorf("row %d has two fields named %q", i, f.Name)
			}
			cells[f.Name] = append(column[:i], f.Cell)
		}
	}
	columns := make([]Column, len(names))
	for j, name := range names {
		columns[j] = Cells(name, cells[name][:len(records)])
	}
	return New(columns...)
}

// Len returns the number of rows.
func (t *Table) Len() int {
	if len(t.columns) == 0 {
		return 0
	}
	return t.columns[0].Len()
}

// Bytes returns about how much memory the table holds.
func (t *Table) Bytes() int64 {
	var n int
	for _, c := range t.columns {
		n += 8 * (cellWords + len(c.numbers) + cellWords*len(c.cells))
		for _, cell := range c.cells {
			n += len(cell.text)
		}
	}
	return int64(n)
}

// Names returns the names of the columns, in order.
func (t *Table) Names() []string {
	names := make([]string, len(t.columns))
	for j, c := range t.columns {
		names[j] = c.name
	}
	return names
}

// Columns returns the columns, in order.
func (t *Table) Columns() []Column { return slices.Clone(t.columns) }

// Column returns the column of that name.
func (t *Table) Column(name string) (Column, error) {
	j := t.index(name)
	if j >= 0 {
		return t.columns[j], nil
	}
	if len(t.columns) == 0 {
		return Column{}, fmt.Errorf("no column %q; the table is empty", name)
	}
	names := display.Clip(display.Line(strings.Join(t.Names(), ", ")), 300)
	return Column{}, fmt.Errorf("no column %q; the columns are %s", name, names)
}

// Row returns row i, which must lie in [0, Len).
func (t *Table) Row(i int) []Field {
	row := make([]Field, len(t.columns))
	for j, c := range t.columns {
		row[j] = Field{c.name, c.At(i)}
	}
	return row
}

// Select returns the named columns, in the order given.
func (t *Table) Select(names ...string) (*Table, error) {
	columns := make([]Column, len(names))
	for j, name := range names {
		var err error
		if columns[j], err = t.Column(name); err != nil {
			return nil, err
		}
	}
	return New(columns...)
}

// With returns the table with c in place of the column of its name, or else
// after the last column.
func (t *Table) With(c Column) (*Table, error) {
	columns := t.Columns()
	j := t.index(c.name)
	if j >= 0 {
		columns[j] = c
		return New(columns...)
	}
	return New(append(columns, c)...)
}

func (t *Table) index(name string) int {
	return slices.IndexFunc(t.columns, func(c Column) bool { return c.name == name })
}
