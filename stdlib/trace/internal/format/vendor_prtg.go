package format

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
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

func (prtgTable) describe(t *sheet.Table) error {
	t.Format = "PRTG's historic data"
	for i, c := range t.Columns {
		name, raw := strings.CutSuffix(strings.ToLower(c.Name), "(raw)")
		name = strings.TrimSpace(name)
		c.Binary = true
		switch {
		case name == "coverage", name == "downtime", name == "date time" && raw && i > 0:
			c.Role = sheet.Label
		case !raw || i == 0 || !showsBytes(t, t.Columns[i-1]):
		case strings.HasSuffix(name, "(volume)"):
			c.Role, c.Unit = sheet.Amount, "B"
		case strings.HasSuffix(name, "(speed)"):
			c.Role, c.Unit = sheet.Rate, "B/s"
		}
	}
	return nil
}

// showsBytes tells a channel of traffic from one of errors or packets.
func showsBytes(t *sheet.Table, shown *sheet.Column) bool {
	return slices.ContainsFunc(t.Sample, func(row sheet.Row) bool {
		_, unit := field.Split(shown.Text(row))
		return field.IsUnit(unit) && strings.ContainsAny(unit, "bB")
	})
}
