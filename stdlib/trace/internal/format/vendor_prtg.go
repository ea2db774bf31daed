package format

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// prtgTable is PRTG's historic data. Each channel has a column as it is displayed,
// where a KByte is 1024 bytes and a kbit 1000 bits, and a RAW one in bytes.
type prtgTable struct{}

func (prtgTable) recognise(t *sheet.Table) bool {
	return slices.ContainsFunc(t.Columns, func(c *sheet.Column) bool {
		name := strings.ToLower(c.Name)
		return strings.HasSuffix(name, "(raw)") || strings.HasSuffix(name, "(volume)") && hasHeaders(t, "Date Time")
	})
}

// describe goes by the cells where it can, since PRTG translates its headers.
func (prtgTable) describe(t *sheet.Table) error {
	t.Format = "PRTG's historic data"
	for i, c := range t.Columns {
		name, raw := strings.CutSuffix(strings.ToLower(c.Name), "(raw)")
		name = strings.TrimSpace(name)
		c.Binary = true
		switch {
		case name == "coverage", name == "downtime", raw && i > 0 && (name == "date time" || t.Columns[i-1].Kind == sheet.Stamps):
			c.Role = sheet.Label
		case !raw || i == 0:
			c.Decimal = displayedMark(t, c)
		case shownKind(t, t.Columns[i-1]) == units.Bytes:
			c.Role, c.Unit = sheet.Amount, "B"
		case shownKind(t, t.Columns[i-1]) == units.BytesPerSecond:
			c.Role, c.Unit = sheet.Rate, "B/s"
		}
	}
	return nil
}

// shownKind returns what the units in a column's cells measure, or 0 if they have none.
func shownKind(t *sheet.Table, shown *sheet.Column) units.Kind {
	for _, row := range t.Sample {
		_, suffix := field.Split(shown.Text(row))
		u, err := units.Lookup(suffix)
		if err == nil {
			return u.Kind
		}
	}
	return 0
}

// displayedMark returns the decimal mark of a displayed column, or 0 if its cells leave no doubt.
// They follow the user's language, which the RAW ones do not, and never have three decimals.
func displayedMark(t *sheet.Table, c *sheet.Column) byte {
	for _, cell := range t.Cells(c) {
		figure, suffix := field.Split(cell)
		_, point := field.Plain(figure, '.')
		_, comma := field.Plain(figure, ',')
		switch {
		case suffix == "" || !point || !comma:
		case strings.Contains(figure, ","):
			return '.'
		case strings.Contains(figure, "."):
			return ','
		}
	}
	return 0
}
