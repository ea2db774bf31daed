package bindings

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

// cellBytes is the memory of a cell that is not packed.
const cellBytes = 64

func tableModule() runtime.Module {
	return runtime.Module{
		Name:  "table",
		Help:  "Tables of results, with ordered, named columns.",
		Types: []runtime.Type{tableType()},
		Funcs: []runtime.Func{{
			Name: "of",
			Help: "A table from a list of rows, or from a map of columns. " +
				"A row is a map, a record, or an array in the order of `columns`. " +
				"In a map of columns, a single value is repeated down its column.",
			Example: `table.of([["north", 10], ["south", 24]], {columns: ["route", "trunks"]})`,
			Params: []runtime.Param{
				{Name: "data", Kind: "list|map", Help: "The rows, or the columns by name."},
				{Name: "options", Help: "How to arrange them.", Keys: []runtime.Param{
					{Name: "columns", Kind: runtime.List, Optional: true,
						Help: "The columns that come first. The keys of a map otherwise stand in alphabetical order."},
				}},
			},
			Returns: "table",
			Run:     tableOf,
		}, {
			Name:    "concat",
			Help:    "The rows of several tables, one after another. A column that a table lacks is missing in its rows.",
			Example: "table.concat([table.of({load: [1, 2]}), table.of({load: [3]})])",
			Params:  []runtime.Param{{Name: "tables", Kind: runtime.List, Help: "The tables."}},
			Returns: "table",
			Run:     tableConcat,
		}},
	}
}

func tableOf(c *runtime.Call) (any, error) {
	first, err := cells.Names(c, "columns")
	if err != nil {
		return nil, err
	}
	var t *table.Table
	if columns, ok := c.Value("data").(runtime.Record); ok {
		t, err = tableFromColumns(c, columns)
	} else {
		t, err = tableFromRows(c, c.List("data"), first)
	}
	if err != nil {
		return nil, err
	}
	rest := slices.DeleteFunc(t.Names(), func(name string) bool { return slices.Contains(first, name) })
	return t.Select(append(first, rest...)...)
}

func tableFromColumns(c *runtime.Call, fields runtime.Record) (*table.Table, error) {
	columns := make([]table.Column, len(fields))
	single := make([]bool, len(fields)) // one value, to repeat
	rows, repeated := 1, int64(0)
	for j, f := range fields {
		column, isList, err := cells.Column(f.Name, f.Value)
		if err != nil {
			return nil, err
		}
		columns[j] = column
		single[j] = !isList
		if isList {
			rows = column.Len()
		}
	}
	for j, f := range fields {
		if single[j] {
			cell, ok := cells.Of(f.Value)
			if !ok {
				return nil, fmt.Errorf("column %q must be a list, or one value to repeat", f.Name)
			}
			repeated += int64(rows)
			if err := c.Reserve(cellBytes * repeated); err != nil {
				return nil, err
			}
			columns[j] = table.Cells(f.Name, slices.Repeat([]table.Cell{cell}, rows))
		}
	}
	return table.New(columns...)
}

func tableFromRows(c *runtime.Call, rows []any, names []string) (*table.Table, error) {
	if len(rows) == 0 {
		return table.FromRows(names, nil)
	}
	records := make([]runtime.Record, len(rows))
	distinct := map[string]bool{}
	for i, row := range rows {
		var ok bool
		if records[i], ok = cells.Record(row); !ok {
			column, isList, err := cells.Column(fmt.Sprintf("data[%d]", i), row)
			switch {
			case err != nil:
				return nil, err
			case !isList:
				return nil, fmt.Errorf("row %d is %s; it must be a map, a record or an array", i, describe(row))
			case names == nil:
				return nil, errors.New("rows that are arrays need names, as in {columns: [\"x\", \"y\"]}")
			case column.Len() != len(names):
				return nil, fmt.Errorf("row %d has %d cells for %d columns", i, column.Len(), len(names))
			}
			for j, name := range names {
				value := cells.Value(column.At(j))
				if list, ok := row.([]any); ok {
					value = list[j] // an int stays one beside a float
				}
				records[i] = append(records[i], runtime.Field{Name: name, Value: value})
			}
		}
		for _, f := range records[i] {
			distinct[f.Name] = true
		}
	}
	if err := c.Reserve(2 * cellBytes * int64(len(rows)) * int64(len(distinct))); err != nil {
		return nil, err
	}
	return tableFromRecords(records)
}

// tableFromRecords returns a table with a row for each record. A record's
// methods are left out; any other field that fits in no cell is an error.
func tableFromRecords(records []runtime.Record) (*table.Table, error) {
	rows := make([][]table.Field, len(records))
	for i, record := range records {
		for _, f := range record {
			if cell, ok := cells.Of(f.Value); ok {
				rows[i] = append(rows[i], table.Field{Name: f.Name, Cell: cell})
			} else if !runtime.Is[runtime.Func](f.Value) && !runtime.Is[*runtime.Function](f.Value) {
				return nil, cells.Misfit(fmt.Sprintf("field %q of row %d", f.Name, i))
			}
		}
	}
	return table.FromRecords(rows)
}

func tableConcat(c *runtime.Call) (any, error) {
	tables := make([]*table.Table, len(c.List("tables")))
	for i, v := range c.List("tables") {
		var ok bool
		if tables[i], ok = v.(*table.Table); !ok {
			return nil, fmt.Errorf("tables[%d] is %s; it must be a table", i, describe(v))
		}
	}
	return table.Concat(bind.Context(c), tables...)
}
