package format

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// influxTable is InfluxDB's annotated CSV. Each row has one field's value, and the
// columns after _value are the tags that tell its series from the others.
type influxTable struct{}

func (influxTable) recognise(t *sheet.Table) bool {
	has := func(name string) bool {
		return slices.ContainsFunc(t.Columns, func(c *sheet.Column) bool { return c.Name == name })
	}
	return has("_time") && (has("_value") || has("_measurement"))
}

func (influxTable) describe(t *sheet.Table) error {
	t.Format = "InfluxDB's CSV"
	pivoted := len(headed(t, "_value")) == 0
	for _, c := range t.Columns {
		switch {
		case c.Name == "_time":
			c.Role = sheet.Time
		case c.Name == "_value":
			c.Default = true
		case slices.Contains([]string{"", "table", "_start", "_stop"}, c.Name):
			c.Role = sheet.Label
		case !pivoted || c.Kind == sheet.Words || strings.HasPrefix(c.Name, "_"):
			c.Role = sheet.Key
		}
	}
	return nil
}
