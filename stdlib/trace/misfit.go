package trace

import (
	"fmt"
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
	case n == width, t.table.Delimiter == 0:
		return nil
	case blanks && t.amounts == nil && t.calls == nil && len(t.filters) == 0 && t.clock.column.Index == 0: // a log, whose lines are counted
		return nil
	case last.Kind == sheet.Words && n >= last.Index: // free text at the end
		return nil
	case n < width && (!blanks || n >= last.Index && n > 0 && len(t.table.Columns) <= 2 && (t.clock != nil || n > last.Index)):
		return nil
	case n > width && !blanks && row.Cells[width] == "": // a note beside the table
		return nil
	}
	return fmt.Errorf("%s has %s, where other rows have %d; mend it, or check delimiter and decimal",
		sheet.Quote(strings.Join(row.Cells, string(rune(t.table.Delimiter)))), count(n, "cell"), width)
}

// explainTcpdump adds what to do with tcpdump's text, whose columns wander.
func explainTcpdump(t *sheet.Table, err error) error {
	line := strings.Join(t.Sample[0].Cells, " ")
	if !strings.Contains(line, " > ") || !strings.Contains(line, " IP") {
		return err
	}
	return fmt.Errorf(`%w. This looks like tcpdump's text, whose lengths are not those on the wire: read the capture that tcpdump -w writes, or count the packets with values: "count", time_column: 0`, err)
}

// isTotal recognises the rows that spreadsheets and dashboards put below data.
func isTotal(row sheet.Row) bool {
	first := row.Cells[0]
	return first != "" && first[0] > '9' && oneOf(sheet.Stem(first), "total totals grandtotal subtotal sum sums average averages mean summe gesamt")
}

// isNote reports a row that may be a remark below the data, and is not damaged
// data: its first cell that matters is words, or a time is absent.
func (t *tableReader) isNote(row sheet.Row) bool {
	var cell string
	if t.clock != nil {
		cell = t.clock.column.Text(row)
	} else if cell = t.amounts.column.Text(row); len(row.Cells) == t.table.Width && !strings.Contains(cell, " ") {
		return false
	}
	return t.len() > 0 && (cell == "" || cell[0] > '9' || cell[0] == '(') && !isStamp(cell)
}

func isStamp(cell string) bool {
	_, ok := field.ParseStamp(cell)
	return ok
}
