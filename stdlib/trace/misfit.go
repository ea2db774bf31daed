package trace

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// checkWidth refuses a row whose cells may have shifted to other columns.
func (t *tableReader) checkWidth(row sheet.Row) error {
	n, width := len(row.Cells), t.table.Width
	for n > width && row.Cells[n-1] == "" {
		n--
	}
	last := t.table.Columns[len(t.table.Columns)-1]
	blanks := t.table.Delimiter == ' '
	switch {
	case n == width, t.table.Delimiter == 0, t.table.Declared:
		return nil
	case blanks && len(t.measured)+len(t.filters)+len(t.keys) == 0 && t.spans == nil && t.stamps.column.Index == 0:
		return nil // a log, whose lines are counted
	case last.Kind == sheet.Words && n >= last.Index: // free text at the end
		return nil
	case n < width && (!blanks || n >= last.Index && n > 0 && len(t.table.Columns) <= 2 && (t.clock != nil || n > last.Index)):
		return nil
	case n > width && !blanks && row.Cells[width] == "": // a note beside the table
		return nil
	}
	return wrongWidth(t.table, row, n)
}

func wrongWidth(t *sheet.Table, row sheet.Row, cells int) error {
	return fmt.Errorf("%s has %s, where other rows have %d; mend it, or check delimiter and decimal",
		sheet.Quote(strings.Join(row.Cells, string(rune(t.Delimiter)))), count(cells, "cell"), t.Width)
}

// misfit places the error of a row, which near the top of a file without a header may be one.
func (t *tableReader) misfit(row sheet.Row, err error) error {
	err = fmt.Errorf("line %d: %w", row.Line, err)
	switch {
	case t.table.Named:
	case row.Line == 1:
		return fmt.Errorf("%w; if this line is no data, give skip: 1", err)
	case t.count < 30:
		return fmt.Errorf("%w; if this is the header, give skip: %d", err, row.Line-1)
	}
	return err
}

// explainTcpdump adds what to do with tcpdump's text, whose columns wander.
func (t *tableReader) explainTcpdump(err error) error {
	if len(t.table.Sample) == 0 {
		return err
	}
	line := strings.Join(t.table.Sample[0].Cells, " ")
	if !strings.Contains(line, " > ") || !strings.Contains(line, " IP") || t.calls != nil {
		return err
	}
	return fmt.Errorf(`%w. This looks like tcpdump's text, whose lengths are not those on the wire: `+
		`read the capture that tcpdump -w writes, or count the packets with values: "count", time_column: 0`, err)
}

// isTotal recognises the rows that spreadsheets and dashboards put below data. A series may be called "total" too.
func (t *tableReader) isTotal(row sheet.Row) bool {
	if t.table.Declared || !namesTotal(row.Cells[0]) {
		return false
	}
	first := t.table.Columns[0]
	isKey := slices.Contains(t.keys, first) || slices.Contains(t.filters, first)
	return !isKey || t.clock == nil || countDigits(t.stamps.text(row)) == 0
}

func namesTotal(cell string) bool {
	mayBe := cell != "" && (strings.IndexByte("tgsamp", cell[0]|0x20) >= 0 || strings.HasPrefix(cell, "95th"))
	return mayBe && oneOf(sheet.Stem(cell), "total totals grandtotal subtotal sum sums average averages mean summe gesamt "+
		"avg maximum minimum median p95 95th 95thpercentile")
}

// isNote reports a row that may be a remark below the data, and is not damaged
// data: its first cell that matters is words, or a time is absent.
func (t *tableReader) isNote(row sheet.Row) bool {
	if t.table.Declared || t.count == 0 {
		return false
	}
	var cell string
	if t.clock != nil {
		cell = t.stamps.text(row)
	} else {
		cell = t.measured[0].Text(row)
		if len(row.Cells) == t.table.Width && !strings.Contains(cell, " ") {
			return false
		}
	}
	return (cell == "" || cell[0] > '9' || cell[0] == '(') && !isStamp(cell)
}

func isStamp(cell string) bool {
	_, ok := field.ParseStamp(cell)
	return ok
}
