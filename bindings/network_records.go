package bindings

import (
	"slices"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

// records are results of one kind that print as a table. Unlike a table's rows, they keep their methods.
type records struct {
	list  []runtime.Record
	table *table.Table
}

func newRecords(list []runtime.Record) (*records, error) {
	t, err := tableFromRecords(list)
	return &records{list: list, table: t}, err
}

// Table lets the modules in package files read the records.
func (r *records) Table() *table.Table { return r.table }

func recordsType() runtime.Type {
	asTable := tableType()
	tableOf := func(v any) any { return v.(*records).table }
	t := runtime.Type{
		Name: "records",
		Help: "A record for each class or station of a result, which print as a table. `r[i]` is one record, with its methods, " +
			"`r.name` is a column, and `r.table` is the table itself. `len(r)` and `for record in r` work too.",
		Holds: runtime.Is[*records],
		Fields: func(v any) runtime.Record {
			return slices.Concat(asTable.Fields(tableOf(v)), runtime.Record{{Name: "table", Value: tableOf(v)}})
		},
		Text:  func(v any) string { return v.(*records).table.String() },
		Len:   func(v any) int { return len(v.(*records).list) },
		At:    func(v any, i int) any { return v.(*records).list[i] },
		Bytes: func(v any) int64 { return 4 * asTable.Bytes(tableOf(v)) },
		Plain: func(v any) any { return asTable.Plain(tableOf(v)) },
		Forms: map[string]func(any) (string, error){},
	}
	for media, form := range asTable.Forms {
		t.Forms[media] = func(v any) (string, error) { return form(tableOf(v)) }
	}
	return t
}
