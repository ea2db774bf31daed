package bindings

import (
	"fmt"
	"slices"

	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

func tableColumnMethods() []runtime.Func {
	names := []runtime.Param{{Name: "names", Kind: cells.NameKind, Variadic: true, Help: "Names of columns, or a list of them."}}
	return []runtime.Func{{
		Name: "names", Help: "The names of the columns, in order.",
		Example: sampleTable + "t.names()",
		Returns: runtime.List,
		Run:     func(c *runtime.Call) (any, error) { return selfTable(c).Names(), nil },
	}, {
		Name: "column", Help: "The column of a given name.",
		Example: sampleTable + `t.column("load")`,
		Params:  []runtime.Param{{Name: "name", Kind: runtime.Text, Help: "The column's name."}},
		Returns: "vec|list",
		Run: func(c *runtime.Call) (any, error) {
			column, err := selfTable(c).Column(c.Text("name"))
			return columnValue(column), err
		},
	}, {
		Name: "select", Help: "The named columns, in the order given.",
		Example: sampleTable + `t.select("trunks", "lost")`, Params: names,
		Returns: "table",
		Run: func(c *runtime.Call) (any, error) {
			names, err := cells.Names(c, "names")
			if err != nil {
				return nil, err
			}
			return selfTable(c).Select(names...)
		},
	}, {
		Name: "drop", Help: "The table without the named columns.",
		Example: sampleTable + `t.drop("lost")`, Params: names,
		Returns: "table",
		Run:     tableDrop,
	}, {
		Name: "rename", Help: "The table with new names for some columns.",
		Example: sampleTable + `t.rename({load: "load (erlangs)"})`,
		Params:  []runtime.Param{{Name: "names", Kind: runtime.Map, Help: "The new name for each old one."}},
		Returns: "table",
		Run:     tableRename,
	}, {
		Name: "with", Help: "The table with one more column, or with a column of that name replaced.",
		Example: sampleTable + `t.with("per_trunk", func(row) { return 1.0 * row.load / row.trunks })`,
		Params: []runtime.Param{
			{Name: "name", Kind: runtime.Text, Help: "The column's name."},
			{Name: "values", Kind: "function|any", Help: "A list with a value for each row, a function of the row, or one value for all."},
		},
		Returns: "table",
		Run:     tableWith,
	}}
}

func tableDrop(c *runtime.Call) (any, error) {
	t := selfTable(c)
	names, err := cells.Names(c, "names")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if _, err := t.Column(name); err != nil {
			return nil, err
		}
	}
	return t.Select(slices.DeleteFunc(t.Names(), func(name string) bool { return slices.Contains(names, name) })...)
}

func tableRename(c *runtime.Call) (any, error) {
	t := selfTable(c)
	columns := t.Columns()
	for _, f := range runtime.Arg[runtime.Record](c, "names") {
		column, err := t.Column(f.Name)
		if err != nil {
			return nil, err
		}
		name, ok := f.Value.(string)
		if !ok {
			return nil, fmt.Errorf("the new name for %q is %s; it must be text", f.Name, describe(f.Value))
		}
		columns[slices.Index(t.Names(), f.Name)] = column.Named(name)
	}
	return table.New(columns...)
}

func tableWith(c *runtime.Call) (any, error) {
	t := selfTable(c)
	name := c.Text("name")
	value := c.Value("values")
	column, isList, err := cells.Column(name, value)
	if err != nil {
		return nil, err
	}
	if isList {
		return t.With(column)
	}
	if err := c.Reserve(cellBytes * int64(t.Len())); err != nil {
		return nil, err
	}
	fn, computed := value.(*runtime.Function)
	list := make([]table.Cell, t.Len())
	var held tally
	for i := range list {
		if computed {
			if value, err = fn.Call(rowRecord(t, i)); err != nil {
				return nil, fmt.Errorf("row %d: %w", i, err)
			}
		}
		var ok bool
		if list[i], ok = cells.Of(value); !ok {
			return nil, cells.Misfit(fmt.Sprintf("the value for row %d", i))
		}
		held.add(textBytes(list[i]))
		if err := held.check(c); err != nil {
			return nil, err
		}
	}
	return t.With(table.Cells(name, list))
}
