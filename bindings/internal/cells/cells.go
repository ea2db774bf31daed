// Package cells converts between script values and the cells of a table.
package cells

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
	"github.com/tscript/tscript/stdlib/table"
)

// Of returns the cell for a value, if it fits in one. A distribution or a source
// becomes its text.
func Of(v any) (table.Cell, bool) {
	switch v := v.(type) {
	case nil:
		return table.Cell{}, true
	case float64:
		return table.Number(v), true
	case int:
		return table.Integer(int64(v)), true
	case int64:
		return table.Integer(v), true
	case bool:
		return table.Bool(v), true
	case string:
		return table.Text(v), true
	case time.Time:
		return table.Time(v), true
	case series.Estimate:
		return table.Estimate(v), true
	case interface{ Cell() table.Cell }:
		return v.Cell(), true
	case dist.Dist, traffic.Source:
		return table.Text(fmt.Sprint(v)), true
	}
	return table.Cell{}, false
}

// Misfit is the error for a value, at the named place, that fits in no cell.
func Misfit(place string) error {
	return fmt.Errorf("%s must be a number, an estimate, a time, text, true, false or undefined", place)
}

// Value returns the script value of a cell.
func Value(c table.Cell) any {
	switch c.Kind() {
	case table.KindNumber:
		x, _ := c.Float()
		return x
	case table.KindInteger:
		return int(c.Integer())
	case table.KindEstimate:
		return c.Estimate()
	case table.KindBool:
		return c.Bool()
	case table.KindTime:
		return c.Time()
	case table.KindText:
		return c.Text()
	default:
		return nil
	}
}

// Column returns the column for an array, a vec or a series. It reports false
// for any other value.
func Column(name string, v any) (c table.Column, isList bool, err error) {
	switch v := v.(type) {
	case []float64:
		return table.Numbers(name, v), true, nil
	case series.Series:
		return table.Numbers(name, v.Values), true, nil
	case []any:
		list := make([]table.Cell, len(v))
		for i, element := range v {
			var ok bool
			if list[i], ok = Of(element); !ok {
				return c, true, Misfit(fmt.Sprintf("%s[%d]", name, i))
			}
		}
		return table.Cells(name, list), true, nil
	}
	return c, false, nil
}

// Record returns the fields of a record, or of a map in the order of its keys.
func Record(v any) (runtime.Record, bool) {
	m, ok := v.(map[string]any)
	if !ok {
		r, ok := v.(runtime.Record)
		return r, ok
	}
	r := make(runtime.Record, 0, len(m))
	for _, name := range slices.Sorted(maps.Keys(m)) {
		r = append(r, runtime.Field{Name: name, Value: m[name]})
	}
	return r, true
}

// NameKind is the kind of a parameter that [Names] reads.
const NameKind = runtime.Text + "|" + runtime.List

// Names returns an argument that is a column's name or a list of them.
func Names(c *runtime.Call, param string) ([]string, error) {
	list := c.List(param)
	if name, ok := c.Value(param).(string); ok {
		return []string{name}, nil
	}
	var names []string
	for _, element := range list {
		inner, ok := element.([]any) // a list among variadic arguments
		if !ok {
			inner = []any{element}
		}
		for _, v := range inner {
			name, ok := v.(string)
			if !ok {
				return nil, fmt.Errorf("%s[%d] must be a column's name", param, len(names))
			}
			names = append(names, name)
		}
	}
	return names, nil
}
