package bindings

import (
	"slices"

	"github.com/tscript/tscript/runtime"
)

// gather is collect for several lists: a table has a column for each.
func gather(params []string, values [][]float64, results []any) (any, error) {
	if len(params) == 1 {
		return collect(params[0], values[0], results)
	}
	records := make([]runtime.Record, len(results))
	for i, result := range results {
		estimate, isEstimate := asEstimate(result)
		record, isRecord := result.(runtime.Record)
		switch {
		case isEstimate:
			records[i] = estimateFields(estimate)
		case isRecord:
			records[i] = record
		default:
			return collect(params[0], values[0], results)
		}
	}
	for j := len(params) - 1; j > 0; j-- {
		prependArgument(records, params[j], values[j])
	}
	rows := make([]any, len(records))
	for i, record := range records {
		rows[i] = record
	}
	return collect(params[0], values[0], rows)
}

// prependArgument starts each record with its argument. A field of the same name
// is dropped if it only repeats the argument, which otherwise becomes given_name.
func prependArgument(records []runtime.Record, param string, values []float64) {
	name := param
	for i, record := range records {
		field := record.Get(param)
		if field != nil && field != any(values[i]) && field != any(int(values[i])) {
			name = "given_" + param
		}
	}
	for i, record := range records {
		others := slices.DeleteFunc(slices.Clone(record), func(f runtime.Field) bool { return f.Name == name })
		records[i] = slices.Insert(others, 0, runtime.Field{Name: name, Value: values[i]})
	}
}
