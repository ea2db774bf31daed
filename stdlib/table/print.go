package table

import (
	"fmt"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/display"
)

const (
	printedRows = 60  // String abridges a longer table
	printedText = 120 // and clips a wider cell
)

// String aligns the table for a terminal. Of more than 60 rows it shows the
// first and last ten.
func (t *Table) String() string {
	if t.Len() <= printedRows {
		return t.Format(printedRows)
	}
	return t.Format(20)
}

// Format aligns the table for a terminal, with numbers on the right and text on
// the left. Of more than limit rows it shows the first and the last ones.
func (t *Table) Format(limit int) string {
	if len(t.columns) == 0 {
		return "(empty table)"
	}
	rows := t.Abridge(limit)
	lines := make([]strings.Builder, 2+len(rows))
	for j, c := range t.columns {
		texts := make([]string, len(lines))
		texts[0] = display.Clip(display.Line(c.name), printedText)
		width, left := display.Width(texts[0]), false
		show := c.Printer()
		for k, i := range rows {
			text := "..."
			if i >= 0 {
				text = display.Clip(show(i), printedText)
				left = left || c.At(i).kind >= KindEstimate
			}
			texts[2+k] = text
			width = max(width, display.Width(text))
		}
		texts[1] = strings.Repeat("-", width)
		for k, text := range texts {
			if j > 0 {
				lines[k].WriteString("  ")
			}
			pad := strings.Repeat(" ", width-display.Width(text))
			if left {
				lines[k].WriteString(text + pad)
			} else {
				lines[k].WriteString(pad + text)
			}
		}
	}
	out := make([]string, len(lines))
	for k := range lines {
		out[k] = strings.TrimRight(lines[k].String(), " ")
	}
	if t.Len() > limit || t.Len() == 0 {
		out = append(out, fmt.Sprintf("(%d rows)", t.Len()))
	}
	return strings.Join(out, "\n")
}

// Abridge returns the numbers of at most limit rows from both ends of the
// table, with -1 in place of those left out.
func (t *Table) Abridge(limit int) []int {
	var rows []int
	limit = max(limit, 0)
	for i := 0; i < t.Len(); i++ {
		if t.Len() > limit && i == limit-limit/2 {
			rows = append(rows, -1)
			i = t.Len() - limit/2 - 1
			continue
		}
		rows = append(rows, i)
	}
	return rows
}
