package files

import (
	"slices"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/trace"
)

// tableFileModule adds to the core's module table what touches files.
func tableFileModule() runtime.Module {
	return runtime.Module{Name: "table", Funcs: []runtime.Func{tableRead()}}
}

func tableRead() runtime.Func {
	header := runtime.Param{Name: "header", Kind: runtime.Bool, Default: false,
		Help: "Makes the first row the header even if it holds numbers, such as years. By default the header is found."}
	return runtime.Func{
		Name: "read",
		Help: "Reads any table that `trace` can open, and gives each column a type. " +
			"Dates are times, and a duration such as 0:03:23 is seconds. " +
			"A cell with a unit is in bytes and seconds, and a percentage is a share. Other numbers stay as written, whatever their header says. " +
			"Times of day, digits with a leading zero and all else are text.",
		Example: traceExample("day.csv", "date,interval,calls,AHT\n2024-03-18,08:00,98,0:03:23\n2024-03-18,08:30,107,0:03:51\n",
			`table.read("day.csv")`),
		Params:  []runtime.Param{tracePath(), {Name: "options", Keys: slices.Concat([]runtime.Param{header}, traceLayoutKeys())}},
		Returns: "table",
		Run: func(c *runtime.Call) (any, error) {
			o, err := traceLayout(c)
			if err != nil {
				return nil, err
			}
			return trace.Table(traceContext(c), c.Text("path"), trace.TableOptions{
				Header: c.Bool("header"), DateOrder: o.DateOrder, Zone: o.Zone, Where: o.Where,
				Delimiter: o.Delimiter, Decimal: o.Decimal, Skip: o.Skip, Sheet: o.Sheet, Stdin: o.Stdin,
			})
		},
	}
}
