package bindings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dimension"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
)

func linkDimension() runtime.Func {
	buffer, target := linkBufferKey(), linkTargetKey()
	buffer.Single, target.Single = true, true
	spec, read := linkSpec(buffer, target)
	return runtime.Func{
		Name: "dimension", Returns: "table",
		Help: "The capacity that measured traffic needed, as a table of `method`, `capacity`, " +
			"the `overflow` that this gives in a replay, `lo`, `hi` and `note`. " +
			"The rows are replay, poisson, mmpp, fbm, plbp and auto; recommended; " +
			"and first_half and second_half, each sized on that half and replayed on the other. " +
			"`lo` and `hi` are a 95% interval for traffic that never changes; the need of the next period comes from `forecast`. " +
			"A model without an answer has only a note. The note of recommended lists the doubts that were warned of: " +
			`"busy period", "rare target", "coarse slots" and "halves disagree".`,
		Example: "link.dimension(" + exampleNoise + ", {buffer: 200, overflow: 0.01})",
		Params:  []runtime.Param{{Name: "x", Kind: "series|events", Help: "The work in each slot, or packets."}, spec},
		Run: func(c *runtime.Call) (any, error) {
			var r dimension.Result
			var err error
			if packets, ok := c.Value("x").(series.Events); ok {
				r, err = dimension.Packets(bind.Context(c), packets, read(c), c.Float("overflow"))
			} else {
				r, err = dimension.Link(bind.Context(c), runtime.Arg[series.Series](c, "x"), read(c), c.Float("overflow"))
			}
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
	named := map[string]bool{"busy period": r.Busy, "rare target": r.Rare, "coarse slots": r.Coarse, "halves disagree": r.Unsteady}
	for name, raised := range named {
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

func linkSenders() runtime.Func {
	capacity, buffer := linkCapacityKey(), linkTimedBufferKey()
	capacity.Single, buffer.Single = true, true
	spec, read := linkSpec(capacity, buffer)
	return runtime.Func{
		Name: "senders", Returns: "table",
		Help: "Whose traffic makes the buffer overflow, as a table with the largest cause first. " +
			"Each part has its `name`, its `burst_share` of the work that arrives from an empty buffer until an overflow ends, " +
			"and its `share` of all the work. The table is empty if the buffer never overflows.",
		Example: "parts := {voice: vec.series([2, 2, 2, 2]), backup: vec.series([0, 9, 0, 0])}\n" +
			"link.senders(parts.voice + parts.backup, parts, {capacity: 5, buffer: 3})",
		Params: []runtime.Param{
			{Name: "x", Kind: "events|series", Help: "All the traffic of the link."},
			{Name: "parts", Kind: runtime.Map,
				Help: "Its parts by name, of the same kind, as `trace.all_events` or `trace.all` gives them."},
			spec,
		},
		Run: func(c *runtime.Call) (any, error) {
			senders, err := findSenders(c, read(c))
			if err != nil {
				return nil, err
			}
			var rows [][]table.Cell
			for _, s := range senders {
				rows = append(rows, []table.Cell{table.Text(s.Name), table.Number(s.BurstShare), table.Number(s.Share)})
			}
			return table.FromRows([]string{"name", "burst_share", "share"}, rows)
		},
	}
}

func findSenders(c *runtime.Call, l link.Link) ([]dimension.Sender, error) {
	whole, _ := asArrivals(c.Value("x"))
	_, slotted := c.Value("x").(series.Series)
	parts := map[string]series.Events{}
	for _, field := range runtime.Arg[runtime.Record](c, "parts") {
		part, ok := asArrivals(field.Value)
		if !ok || runtime.Is[series.Series](field.Value) != slotted {
			return nil, fmt.Errorf("the part %q is %s; it must be of the same kind as x", field.Name, describe(field.Value))
		}
		parts[field.Name] = part
	}
	if !slotted {
		return dimension.Senders(bind.Context(c), whole, parts, l)
	}
	// A slot's work arrives evenly, so by the slot's end the link has served a slot's worth of it.
	l.Buffer += l.Usable() * runtime.Arg[series.Series](c, "x").Dt
	return dimension.Senders(bind.Context(c), whole, parts, l)
}

// asArrivals returns events as they are, and a series as one arrival at the start of each slot.
func asArrivals(v any) (series.Events, bool) {
	s, ok := v.(series.Series)
	if !ok {
		e, ok := v.(series.Events)
		return e, ok
	}
	e := series.Events{Times: make([]float64, len(s.Values)), Sizes: s.Values, Origin: s.Origin}
	for i := range e.Times {
		e.Times[i] = float64(i) * s.Dt
	}
	return e, true
}
