package bindings

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

// sampleTable opens the examples of a table's methods.
const sampleTable = `t := table.of({trunks: [10, 10, 20, 20], load: [5, 8, 5, 8], lost: [18, 122, 0, 1]})` + "\n"

// shownRows is the most rows of a table in a notebook.
const shownRows = 60

func tableType() runtime.Type {
	return runtime.Type{
		Name: "table",
		Help: "Rows under named columns. `t.name` is a column: a vec if it holds only numbers, and otherwise an array. " +
			"`t[i]` is a row, as a record; `len(t)`, `t[a:b]` and `for row in t` work too. Methods give a new table.",
		Holds: runtime.Is[*table.Table],
		Fields: func(v any) runtime.Record {
			var fields runtime.Record
			for _, column := range v.(*table.Table).Columns() {
				fields = append(fields, runtime.Field{Name: column.Name(), Value: func() any { return columnValue(column) }})
			}
			return fields
		},
		Len:   func(v any) int { return v.(*table.Table).Len() },
		At:    func(v any, i int) any { return rowRecord(v.(*table.Table), i) },
		Slice: func(v any, low, high int) any { return v.(*table.Table).Slice(low, high) },
		Bytes: func(v any) int64 { return v.(*table.Table).Bytes() },
		Forms: map[string]func(v any) (string, error){
			"text/html": func(v any) (string, error) { return v.(*table.Table).HTML(shownRows), nil },
		},
		Plain: func(v any) any {
			t := v.(*table.Table)
			rows := make([]func() any, t.Len()) // made one by one, as the memory limit allows
			for i := range rows {
				rows[i] = func() any { return rowRecord(t, i) }
			}
			return rows
		},
		Methods: slices.Concat(tableColumnMethods(), tableRowMethods(), tableGroupMethods(), []runtime.Func{
			tableEncoder("csv", "CSV text, at full precision", (*table.Table).WriteCSV),
			tableEncoder("json", "JSON text, at full precision", (*table.Table).WriteJSON),
			tableEncoder("markdown", "Markdown text, at full precision", (*table.Table).WriteMarkdown),
			tableEncoder("latex", "a LaTeX tabular, with six significant digits unless it has been rounded", (*table.Table).WriteLaTeX),
			tableRound(),
			tableText(),
		}),
	}
}

func tableRound() runtime.Func {
	return runtime.Func{
		Name: "round", Help: "The table with its numbers and estimates rounded. Halves go away from zero, as in a spreadsheet.",
		Example: "table.of({load: [5.25, 8], blocking: [0.0227, 0.121661]}).round({digits: 2, decimals: {load: 1}})",
		Params:  []runtime.Param{cells.RoundingOptions()},
		Returns: "table",
		Run: func(c *runtime.Call) (any, error) {
			if !c.Has("digits") && !c.Has("decimals") {
				return nil, errors.New("give digits or decimals, as in {digits: 3}")
			}
			return cells.Round(c, selfTable(c))
		},
	}
}

func tableText() runtime.Func {
	return runtime.Func{
		Name: "text", Help: "The table as it prints, but with as many rows as asked for.",
		Example: sampleTable + "print(t.text())",
		Params: []runtime.Param{
			{Name: "rows", Kind: runtime.Integer, Range: bind.NonNegative, Optional: true, Help: "The most rows to show; all by default."},
		},
		Returns: runtime.Text,
		Run: func(c *runtime.Call) (any, error) {
			t := selfTable(c)
			rows := t.Len()
			if c.Has("rows") {
				rows = min(rows, c.Int("rows"))
			}
			if err := c.Reserve(4 * cellBytes * int64(rows) * int64(len(t.Names()))); err != nil {
				return nil, err
			}
			return t.Format(rows), nil
		},
	}
}

func selfTable(c *runtime.Call) *table.Table { return bind.Self[*table.Table](c) }

func rowRecord(t *table.Table, i int) runtime.Record {
	row := t.Row(i)
	record := make(runtime.Record, len(row))
	for j, f := range row {
		record[j] = runtime.Field{Name: f.Name, Value: cells.Value(f.Cell)}
	}
	return record
}

func columnValue(c table.Column) any {
	if !c.Has(table.KindMissing) && !c.Has(table.KindEstimate) {
		if numbers, err := c.Floats(); err == nil {
			return numbers
		}
	}
	list := make([]any, c.Len())
	for i := range list {
		list[i] = cells.Value(c.At(i))
	}
	return list
}

func tableEncoder(name, format string, write func(*table.Table, context.Context, io.Writer) error) runtime.Func {
	return runtime.Func{
		Name: name, Help: "The table as " + format + ".",
		Example: sampleTable + "print(t." + name + "())",
		Returns: runtime.Text,
		Run: func(c *runtime.Call) (any, error) {
			out := meteredText{call: c}
			err := write(selfTable(c), bind.Context(c), &out)
			return out.text.String(), err
		},
	}
}

// meteredText gathers text within the run's memory limit.
type meteredText struct {
	call *runtime.Call
	text strings.Builder
}

func (m *meteredText) Write(p []byte) (int, error) {
	size := m.text.Len() + len(p)
	if size > m.text.Cap() {
		if err := m.call.Reserve(2 * int64(size)); err != nil {
			return 0, err
		}
	}
	return m.text.Write(p)
}
