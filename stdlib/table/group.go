package table

import (
	"context"
	"fmt"
	"strconv"

	"github.com/tscript/tscript/solvers/job"
)

// Partition returns the rows of each distinct combination of the named columns,
// in the order in which the combinations first appear.
func (t *Table) Partition(ctx context.Context, by ...string) ([]*Table, error) {
	_, groups, err := t.groups(ctx, by)
	if err != nil {
		return nil, err
	}
	if err := job.Reserve(ctx, float64(len(groups))*float64(len(t.columns))*10); err != nil {
		return nil, err
	}
	parts := make([]*Table, len(groups))
	for g, rows := range groups {
		if parts[g], err = t.take(ctx, rows); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// Group returns a row for each distinct combination of the columns named by, in
// the order of first appearance, followed by the aggregates of its rows.
func (t *Table) Group(ctx context.Context, by []string, aggregates ...Aggregate) (*Table, error) {
	keys, groups, err := t.groups(ctx, by)
	if err != nil {
		return nil, err
	}
	if err := job.Reserve(ctx, float64(len(groups))*float64(len(aggregates))*cellWords); err != nil {
		return nil, err
	}
	columns := keys.columns
	for _, a := range aggregates {
		c, err := a.apply(ctx, t, groups)
		if err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return New(columns...)
}

// Pivot spreads a long table: a row for each combination of the columns named
// rows, and a column for each value of across, named like "buffer=10" (text is
// its own name), that holds the cell of values. Two rows for one cell are an
// error; [Table.Group] them first.
func (t *Table) Pivot(ctx context.Context, rows []string, across, values string) (*Table, error) {
	source, err := t.Column(values)
	if err != nil {
		return nil, err
	}
	keys, down, err := t.groups(ctx, rows)
	if err != nil {
		return nil, err
	}
	heads, along, err := t.groups(ctx, []string{across})
	if err != nil {
		return nil, err
	}
	if err := job.Reserve(ctx, float64(len(down))*float64(len(along))*cellWords); err != nil {
		return nil, err
	}
	place := make([]int, t.Len())
	for g, members := range down {
		for _, i := range members {
			place[i] = g
		}
	}
	columns := keys.columns
	for g, members := range along {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		head := heads.columns[0].At(g)
		name := head.Text()
		if head.kind != KindText {
			name = across + "=" + name
		}
		cells := make([]Cell, len(down))
		filled := make(map[int]int, len(members))
		for _, i := range members {
			if first, twice := filled[place[i]]; twice {
				return nil, fmt.Errorf("rows %d and %d belong in the same cell of column %q; group them first", first, i, name)
			}
			filled[place[i]] = i
			cells[place[i]] = source.At(i)
		}
		columns = append(columns, Cells(name, cells))
	}
	return New(columns...)
}

// groups returns the distinct combinations of the named columns, and the rows
// that have each.
func (t *Table) groups(ctx context.Context, by []string) (*Table, [][]int, error) {
	keys, err := t.Select(by...)
	if err != nil {
		return nil, nil, err
	}
	if err := job.Reserve(ctx, 2*float64(t.Len())); err != nil {
		return nil, nil, err
	}
	var (
		groups [][]int
		firsts []int
		key    []byte
		index  = map[string]int{}
	)
	for i := range t.Len() {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		key = key[:0]
		for _, c := range keys.columns {
			key = c.At(i).appendKey(key)
		}
		g, known := index[string(key)]
		if !known {
			g = len(groups)
			index[string(key)] = g
			groups = append(groups, nil)
			firsts = append(firsts, i)
		}
		groups[g] = append(groups[g], i)
	}
	keys, err = keys.take(ctx, firsts)
	return keys, groups, err
}

// appendKey appends bytes that are the same for cells that compare equal.
func (c Cell) appendKey(key []byte) []byte {
	key = append(key, byte(c.rank()))
	key = strconv.AppendFloat(key, c.number.Value+0, 'b', -1, 64) // -0 + 0 is 0
	key = strconv.AppendInt(append(key, ' '), c.excess(), 36)
	key = strconv.AppendInt(append(key, ' '), int64(c.nanos), 36)
	return strconv.AppendQuote(key, c.text)
}
