package bindings

import (
	"slices"

	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

// Cell lets the estimate, without its further fields, stand in a table.
func (d detailed) Cell() table.Cell { return table.Estimate(d.Estimate) }

// collect gathers the results for a list of arguments: numbers in a vec, records
// and estimates in a table whose first column is the argument, and anything else
// in an array.
func collect(param string, values []float64, results []any) (any, error) {
	numbers := make([]float64, 0, len(results))
	var rows [][]table.Field
	for _, result := range results {
		if e, ok := asEstimate(result); ok {
			result = estimateFields(e)
		}
		switch x := result.(type) {
		case float64:
			numbers = append(numbers, x)
		case int:
			numbers = append(numbers, float64(x))
		case runtime.Record:
			rows = append(rows, cellFields(x))
		}
	}
	switch len(results) {
	case len(numbers):
		return numbers, nil
	case len(rows):
		return withArgument(param, values, rows)
	}
	return results, nil
}

// cellFields returns the fields of a record that fit in cells.
func cellFields(record runtime.Record) []table.Field {
	var row []table.Field
	for _, f := range record {
		if cell, ok := cells.Of(f.Value); ok {
			row = append(row, table.Field{Name: f.Name, Cell: cell})
		}
	}
	return row
}

// withArgument puts the argument before the rows. A field of the same name is
// dropped if it only repeats the argument, which otherwise becomes given_name.
func withArgument(param string, values []float64, rows [][]table.Field) (*table.Table, error) {
	t, err := table.FromRecords(rows)
	if err != nil {
		return nil, err
	}
	columns := t.Columns()
	j := slices.Index(t.Names(), param)
	if j >= 0 {
		if field, err := columns[j].Floats(); err == nil && slices.Equal(field, values) && !columns[j].Has(table.KindEstimate) {
			columns = slices.Delete(columns, j, j+1)
		} else {
			param = "given_" + param
		}
	}
	return table.New(slices.Insert(columns, 0, table.Numbers(param, values))...)
}
