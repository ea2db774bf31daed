package bindings

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dimension"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
)

func linkDimension() runtime.Func {
	buffer, target := linkBufferKey(), linkTargetKey()
	buffer.Single, target.Single = true, true
	spec, read := linkSpec(buffer, target)
	return runtime.Func{
		Name: "dimension",
		Help: "The capacity that a measured series needs, as a table of `method`, `capacity`, the `overflow` that this gives in a replay, `lo`, `hi` and `note`. " +
			"The rows are replay, poisson, mmpp, fbm, plbp and auto; recommended, whose `lo` and `hi` are a 95% interval; " +
			"and first_half and second_half, each sized on that half and replayed on the other. " +
			"A model without an answer has only a note. The note of recommended lists the doubts that were warned of: " +
			`"busy period", "rare target", "coarse slots" and "halves disagree".`,
		Example: "link.dimension(" + exampleNoise + ", {buffer: 200, overflow: 0.01})",
		Params:  []runtime.Param{linkSeriesParam(), spec},
		Run: func(c *runtime.Call) (any, error) {
			r, err := dimension.Link(bind.Context(c), runtime.Arg[series.Series](c, "x"), read(c), c.Float("overflow"))
			if err != nil {
				return nil, err
			}
			return dimensionTable(r)
		},
	}
}

func dimensionTable(r dimension.Result) (*table.Table, error) {
	var rows [][]table.Cell
	var none table.Cell
	add := func(row dimension.Row, lo, hi table.Cell, note string) {
		capacity, overflow := table.Number(row.Capacity), table.Number(row.Overflow)
		if row.Err != nil {
			capacity, overflow, note = none, none, row.Err.Error()
		}
		rows = append(rows, []table.Cell{table.Text(row.Method), capacity, overflow, lo, hi, table.Text(note)})
	}
	for _, row := range r.Rows {
		add(row, none, none, "")
	}
	var doubts []string
	for name, raised := range map[string]bool{"busy period": r.Busy, "rare target": r.Rare, "coarse slots": r.Coarse, "halves disagree": r.Unsteady} {
		if raised {
			doubts = append(doubts, name)
		}
	}
	slices.Sort(doubts)
	add(r.Recommended, table.Number(r.Lo), table.Number(r.Hi), strings.Join(doubts, ", "))
	add(r.Halves[0], none, none, "replayed on the second")
	add(r.Halves[1], none, none, "replayed on the first")
	return table.FromRows([]string{"method", "capacity", "overflow", "lo", "hi", "note"}, rows)
}
