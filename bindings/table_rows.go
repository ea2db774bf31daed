package bindings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

func tableRowMethods() []runtime.Func {
	count := []runtime.Param{{Name: "n", Kind: runtime.Integer, Range: bind.NonNegative, Default: 10, Help: "How many rows, at most."}}
	return []runtime.Func{{
		Name: "head", Help: "The first rows.",
		Example: sampleTable + "t.head(2)", Params: count,
		Returns: "table",
		Run:     func(c *runtime.Call) (any, error) { return selfTable(c).Slice(0, c.Int("n")), nil },
	}, {
		Name: "tail", Help: "The last rows.",
		Example: sampleTable + "t.tail(2)", Params: count,
		Returns: "table",
		Run: func(c *runtime.Call) (any, error) {
			t := selfTable(c)
			return t.Slice(t.Len()-c.Int("n"), t.Len()), nil
		},
	}, {
		Name: "filter", Help: "The rows that meet a condition.",
		Example: sampleTable + "print(t.filter({trunks: 10}))\nt.filter(func(row) { return row.lost > 10 })",
		Params: []runtime.Param{{Name: "keep", Kind: "function|map|numbers", Help: "A function of the row that returns true or false, " +
			"a map of the values that columns must equal, or a comparison of columns such as `t.lost > 10`."}},
		Returns: "table",
		Run: func(c *runtime.Call) (any, error) {
			keep, err := rowCondition(selfTable(c), c.Value("keep"))
			if err != nil {
				return nil, err
			}
			return selfTable(c).Filter(bind.Context(c), keep)
		},
	}, {
		Name: "sort", Help: "The rows in order. Equal rows keep their order, and missing cells come last.",
		Example: sampleTable + `t.sort("lost", {descending: true})`,
		Params: []runtime.Param{
			{Name: "by", Kind: cells.NameKind, Help: "A column's name, or a list in which later columns break ties."},
			{Name: "options", Help: "The direction.", Keys: []runtime.Param{
				{Name: "descending", Kind: "bool|" + cells.NameKind, Default: false,
					Help: "True for all the columns, or the names of those that fall."},
			}},
		},
		Returns: "table",
		Run:     tableSort,
	}}
}

func rowCondition(t *table.Table, keep any) (func(int) (bool, error), error) {
	switch keep := keep.(type) {
	case *runtime.Function:
		return func(i int) (bool, error) {
			result, err := keep.Call(rowRecord(t, i))
			if err != nil {
				return false, fmt.Errorf("row %d: %w", i, err)
			}
			yes, ok := result.(bool)
			if !ok {
				return false, fmt.Errorf("for row %d the function returned %s; it must return true or false", i, describe(result))
			}
			return yes, nil
		}, nil
	case []float64:
		if len(keep) != t.Len() {
			return nil, fmt.Errorf("keep has %d values for %d rows", len(keep), t.Len())
		}
		i := slices.IndexFunc(keep, func(x float64) bool { return x != 0 && x != 1 })
		if i >= 0 {
			return nil, fmt.Errorf("keep[%d] is %g; it must be 0 or 1, as a comparison gives", i, keep[i])
		}
		return func(i int) (bool, error) { return keep[i] == 1, nil }, nil
	default:
		return rowEquals(t, keep.(runtime.Record))
	}
}

func rowEquals(t *table.Table, wanted runtime.Record) (func(int) (bool, error), error) {
	columns, values := make([]table.Column, len(wanted)), make([]table.Cell, len(wanted))
	for j, f := range wanted {
		var err error
		if columns[j], err = t.Column(f.Name); err != nil {
			return nil, err
		}
		var ok bool
		if values[j], ok = cells.Of(f.Value); !ok {
			return nil, cells.Misfit(f.Name)
		}
	}
	return func(i int) (bool, error) {
		for j, column := range columns {
			if !column.At(i).Equal(values[j]) {
				return false, nil
			}
		}
		return true, nil
	}, nil
}

func tableSort(c *runtime.Call) (any, error) {
	by, err := cells.Names(c, "by")
	if err != nil {
		return nil, err
	}
	falling, err := cells.Names(c, "descending")
	if err != nil {
		return nil, err
	}
	for _, name := range falling {
		if !slices.Contains(by, name) {
			return nil, fmt.Errorf("descending names %q, but the sort is by %s", name, strings.Join(by, ", "))
		}
	}
	orders := make([]table.Order, len(by))
	for j, name := range by {
		orders[j] = table.Order{Column: name, Descending: c.Bool("descending") || slices.Contains(falling, name)}
	}
	return selfTable(c).Sort(bind.Context(c), orders...)
}
