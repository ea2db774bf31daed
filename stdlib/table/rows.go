package table

import (
	"context"
	"slices"

	"github.com/tscript/tscript/solvers/job"
)

// Order names a column to sort by.
type Order struct {
	Column     string
	Descending bool
}

// Slice returns rows from, ..., to-1, or those of them that exist.
func (t *Table) Slice(from, to int) *Table {
	to = max(0, min(to, t.Len()))
	from = max(0, min(from, to))
	columns := t.Columns()
	for j, c := range columns {
		if c.cells != nil {
			columns[j].cells = c.cells[from:to]
		} else {
			columns[j].numbers = c.numbers[from:to]
		}
	}
	return &Table{columns}
}

// Filter returns the rows for which keep is true. It stops at keep's first
// error.
func (t *Table) Filter(ctx context.Context, keep func(row int) (bool, error)) (*Table, error) {
	var rows []int
	for i := range t.Len() {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		ok, err := keep(i)
		if err != nil {
			return nil, err
		}
		if ok {
			rows = append(rows, i)
		}
	}
	return t.take(ctx, rows)
}

// Sort orders the rows by the first column, ties by the next, and so on. Equal
// rows keep their order, and missing cells come last in either direction.
func (t *Table) Sort(ctx context.Context, by ...Order) (*Table, error) {
	keys := make([]Column, len(by))
	for j, order := range by {
		var err error
		if keys[j], err = t.Column(order.Column); err != nil {
			return nil, err
		}
	}
	if err := job.Reserve(ctx, float64(t.Len())); err != nil {
		return nil, err
	}
	rows := make([]int, t.Len())
	for i := range rows {
		rows[i] = i
	}
	var (
		steps int
		err   error
	)
	slices.SortFunc(rows, func(a, b int) int {
		if steps++; steps%4096 == 0 && err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return 0 // with all rows equal, the sort ends in one pass
		}
		for j, key := range keys {
			x, y := key.At(a), key.At(b)
			c := compare(x, y)
			if c != 0 {
				if by[j].Descending && x.kind != KindMissing && y.kind != KindMissing {
					return -c
				}
				return c
			}
		}
		return a - b
	})
	if err != nil {
		return nil, err
	}
	return t.take(ctx, rows)
}

// Concat returns the rows of the tables, one after another. A column that a
// table lacks is missing in its rows.
func Concat(ctx context.Context, tables ...*Table) (*Table, error) {
	var names []string
	rows, seen := 0, map[string]bool{}
	for _, t := range tables {
		rows += t.Len()
		for _, c := range t.columns {
			if !seen[c.name] {
				names = append(names, c.name)
				seen[c.name] = true
			}
		}
	}
	if err := job.Reserve(ctx, float64(rows)*float64(len(names))*cellWords); err != nil {
		return nil, err
	}
	columns := make([]Column, len(names))
	for j, name := range names {
		cells, start := make([]Cell, rows), 0
		for _, t := range tables {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			k := t.index(name)
			if k >= 0 {
				for i := range t.Len() {
					cells[start+i] = t.columns[k].At(i)
				}
			}
			start += t.Len()
		}
		columns[j] = Cells(name, cells)
	}
	return New(columns...)
}

// cellWords is the size of a Cell, in float64 values.
const cellWords = 8

func (t *Table) take(ctx context.Context, rows []int) (*Table, error) {
	columns := make([]Column, len(t.columns))
	for j, c := range t.columns {
		words := float64(len(rows))
		if c.cells != nil {
			words *= cellWords
		}
		if err := job.Reserve(ctx, words); err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		columns[j] = c.take(rows)
	}
	return &Table{columns}, nil
}
