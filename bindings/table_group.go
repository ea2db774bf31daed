package bindings

import (
	"fmt"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

func tableGroupMethods() []runtime.Func {
	by := runtime.Param{Name: "by", Kind: cells.NameKind, Help: "The column, or the list of columns, whose values define a group."}
	return []runtime.Func{{
		Name: "group",
		Help: "A row for each group, in the order of first appearance, with aggregates of its rows. " +
			"Missing cells are left out, and an estimate counts as its value.",
		Example: sampleTable + `t.group("trunks", {lost: "sum", runs: "count", worst: ["max", "lost"]})`,
		Params: []runtime.Param{by, {Name: "aggregates", Kind: runtime.Map, Optional: true,
			Help: "For each new column: an aggregate of the column of the same name, a pair [aggregate, column], " +
				"or a function of the group's table. The aggregates are " + strings.Join(table.Functions(), ", ") +
				". By default, a column `count` of the rows."}},
		Returns: "table",
		Run:     tableGroup,
	}, {
		Name: "split", Help: "An array with a table for each group, in the order of first appearance.",
		Example: sampleTable + `t.split("trunks")[1]`, Params: []runtime.Param{by},
		Returns: runtime.List,
		Run: func(c *runtime.Call) (any, error) {
			names, err := cells.Names(c, "by")
			if err != nil {
				return nil, err
			}
			return selfTable(c).Partition(bind.Context(c), names...)
		},
	}, {
		Name: "pivot", Help: "A wide table, with a column for each value of one column. " +
			"A number names its column as in `load=5`, and text is its own name.",
		Example: sampleTable + `t.pivot({rows: "trunks", columns: "load", values: "lost"})`,
		Params: []runtime.Param{{Name: "options", Help: "The three roles.", Keys: []runtime.Param{
			{Name: "rows", Kind: cells.NameKind, Help: "The column, or the list of columns, that defines a row."},
			{Name: "columns", Kind: runtime.Text, Help: "The column whose values become columns."},
			{Name: "values", Kind: runtime.Text, Help: "The column that fills the cells."},
		}}},
		Returns: "table",
		Run: func(c *runtime.Call) (any, error) {
			rows, err := cells.Names(c, "rows")
			if err != nil {
				return nil, err
			}
			return selfTable(c).Pivot(bind.Context(c), rows, c.Text("columns"), c.Text("values"))
		},
	}}
}

func tableGroup(c *runtime.Call) (any, error) {
	by, err := cells.Names(c, "by")
	if err != nil {
		return nil, err
	}
	fields := runtime.Arg[runtime.Record](c, "aggregates")
	if !c.Has("aggregates") {
		fields = runtime.Record{{Name: "count", Value: "count"}}
	}
	aggregates := make([]table.Aggregate, len(fields))
	for j, f := range fields {
		if aggregates[j], err = aggregateOf(selfTable(c), f); err != nil {
			return nil, err
		}
	}
	return selfTable(c).Group(bind.Context(c), by, aggregates...)
}

func aggregateOf(t *table.Table, f runtime.Field) (table.Aggregate, error) {
	a := table.Aggregate{Name: f.Name}
	switch v := f.Value.(type) {
	case string:
		a.Function, a.Column = v, f.Name
		if _, err := t.Column(f.Name); err != nil && v == "count" {
			a.Column = ""
		}
		return a, nil
	case []any:
		if len(v) == 2 && runtime.Is[string](v[0]) && runtime.Is[string](v[1]) {
			a.Function, a.Column = v[0].(string), v[1].(string)
			return a, nil
		}
	case *runtime.Function:
		a.Compute = func(group *table.Table) (table.Cell, error) {
			result, err := v.Call(group)
			cell, ok := cells.Of(result)
			if err == nil && !ok {
				err = cells.Misfit("the result for " + f.Name)
			}
			return cell, err
		}
		return a, nil
	}
	return a, fmt.Errorf(`%s must be an aggregate such as "mean", a pair such as ["mean", "load"], or a function`, f.Name)
}
