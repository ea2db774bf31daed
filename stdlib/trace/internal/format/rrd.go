package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// rrdExport is the JSON or XML of rrdtool xport (the manual page rrdxport(1)).
type rrdExport struct{}

func (rrdExport) recognise(n *markup.Node) bool {
	return n.Has("data") && n.Get("meta").Has("start", "step", "legend")
}

func (rrdExport) read(d *documents) (*sheet.Table, error) {
	meta := d.first.Get("meta")
	legend, rows := meta.Get("legend").Items(), d.first.Get("data").Items()
	if d.syntax == "XML" {
		legend, rows = meta.Get("legend", "entry").Items(), d.first.Get("data", "row").Items()
	}
	start, hasStart := numberIn(meta.Value("start"))
	step, _ := numberIn(meta.Value("step"))
	if !hasStart || step <= 0 {
		return nil, fmt.Errorf("line %d: the export has no start or no step", meta.Line)
	}
	// Some versions give the start of the first step, and others its end, which is the row's stamp.
	end, _ := numberIn(meta.Value("end"))
	if end-start == step*float64(len(rows)) {
		start += step
	}
	var names []string
	for i, entry := range legend {
		names = append(names, cmp.Or(entry.Text, strconv.Itoa(i+1)))
	}
	return tabulateRRD(d, "rrdtool's xport", names, rows, start, step)
}

// rrdDump is the XML of rrdtool dump, which holds archives of several steps.
type rrdDump struct{}

func (rrdDump) recognise(n *markup.Node) bool { return n.Name == "rrd" && n.Has("rra") }

func (rrdDump) read(d *documents) (*sheet.Table, error) {
	archives := slices.Clone(d.first.Get("rra").Items())
	archives = slices.DeleteFunc(archives, func(a markup.Node) bool { return a.Value("cf") != "AVERAGE" })
	if len(archives) == 0 {
		return nil, errors.New("the database has no archive of averages, and no other kind tells how much traffic there was")
	}
	rowsOf := func(a markup.Node) []markup.Node { return a.Get("database", "row").Items() }
	stepsOf := func(a markup.Node) float64 {
		steps, _ := numberIn(a.Value("pdp_per_row"))
		return steps
	}
	finest := slices.MinFunc(archives, func(a, b markup.Node) int {
		return cmp.Or(cmp.Compare(stepsOf(a), stepsOf(b)), len(rowsOf(b))-len(rowsOf(a)))
	})
	step, _ := numberIn(d.first.Value("step"))
	step *= stepsOf(finest)
	updated, hasUpdate := numberIn(d.first.Value("lastupdate"))
	if !hasUpdate || step <= 0 {
		return nil, errors.New("the database has no step or no last update")
	}
	rows := rowsOf(finest)
	start := (math.Floor(updated/step) - float64(len(rows)-1)) * step
	var names []string
	for _, source := range d.first.Get("ds").Items() {
		names = append(names, source.Value("name"))
	}
	t, err := tabulateRRD(d, "rrdtool's dump", names, rows, start, step)
	if err != nil {
		return nil, err
	}
	if len(archives) > 1 {
		t.Notes = append(t.Notes, fmt.Sprintf("Of %d archives of averages, the finest was read.", len(archives)))
	}
	return t, nil
}

// tabulateRRD stamps rows from start, unless they have stamps of their own. A row is
// an average over time, and a counter is stored per second, so all values are rates.
func tabulateRRD(d *documents, format string, names []string, rows []markup.Node, start, step float64) (*sheet.Table, error) {
	if !d.alone {
		return nil, errors.New("the file holds several documents of rrdtool; save each in a file of its own")
	}
	var held heldRows
	for i := range rows {
		var r record
		r.flatten("", &rows[i])
		var cells []string
		if len(r.fields) == len(names) {
			cells = append(cells, numberCell(start+float64(i)*step))
		}
		for _, f := range r.fields {
			cells = append(cells, withPoint(f.text))
		}
		if len(cells) != 1+len(names) {
			return nil, fmt.Errorf("line %d: the row has %d values for %d names", rows[i].Line, len(r.fields), len(names))
		}
		if err := held.add(d.ctx, rows[i].Line, cells...); err != nil {
			return nil, err
		}
	}
	columns := []sheet.Column{timeColumn("time")}
	for _, name := range names {
		columns = append(columns, sheet.Column{Name: name, Role: sheet.Rate})
	}
	t, err := sheet.Declare(sheet.Facts{Step: step}, columns, sheet.Rows(held.rows))
	if err != nil {
		return nil, err
	}
	err = rrdFetchTable{}.describe(t)
	t.Format = format
	return t, err
}
