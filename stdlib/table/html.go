package table

import (
	"fmt"
	"html"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// HTML returns the table as an HTML element, with its cells as they print and all text escaped.
// Of more than limit rows it shows the first and the last ones. For a style sheet, each cell has
// the class "number" or "text", and the one that stands for the rows left out has "gap".
func (t *Table) HTML(limit int) string {
	var b strings.Builder
	b.WriteString("<table>\n<thead><tr>")
	classes := make([]string, len(t.columns))
	printers := make([]func(int) string, len(t.columns))
	for j, c := range t.columns {
		printers[j] = c.Printer()
		classes[j] = "text"
		if c.Numeric() {
			classes[j] = "number"
		}
		fmt.Fprintf(&b, `<th class="%s" scope="col">%s</th>`, classes[j], html.EscapeString(display.Line(c.name)))
	}
	b.WriteString("</tr></thead>\n<tbody>\n")
	for _, i := range t.Abridge(limit) {
		if i < 0 {
			fmt.Fprintf(&b, "<tr><td class=\"gap\" colspan=\"%d\">%d rows left out</td></tr>\n", len(t.columns), t.Len()-max(limit, 0))
			continue
		}
		b.WriteString("<tr>")
		for j, show := range printers {
			fmt.Fprintf(&b, `<td class="%s">%s</td>`, classes[j], html.EscapeString(show(i)))
		}
		b.WriteString("</tr>\n")
	}
	b.WriteString("</tbody>\n</table>")
	return b.String()
}
