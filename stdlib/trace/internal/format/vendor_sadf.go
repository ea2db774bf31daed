package format

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// sadfTable is the output of sysstat's sadf -d. A row is stamped at the end of its
// interval, and a kB is 1024 bytes (the manual pages sadf(1) and sar(1)).
type sadfTable struct{}

func (sadfTable) recognise(t *sheet.Table) bool {
	return hasHeaders(t, "hostname", "interval", "timestamp") || hasHeaders(t, "IFACE", "rxkB/s")
}

func (sadfTable) describe(t *sheet.Table) error {
	t.Format, t.StampsEnd = "sysstat's sadf", true
	giveRole(t, sheet.Time, "timestamp")
	giveRole(t, sheet.Label, "interval")
	giveRole(t, sheet.Key, "hostname", "IFACE", "DEV", "CPU")
	var names []string
	for _, c := range t.Columns {
		names = append(names, c.Name)
		switch {
		case strings.HasSuffix(sheet.Fold(c.Name), "kb/s"):
			c.Role, c.Unit = sheet.Rate, "KiB/s"
		case strings.HasSuffix(sheet.Fold(c.Name), "/s"):
			c.Role, c.Unit = sheet.Rate, "none"
		}
	}
	if !hasHeaders(t, "interval") {
		return nil
	}
	// Each activity has a header of its own, and a restart or a comment has the interval -1.
	interval, foreign := headed(t, "interval")[0], false
	return t.Drop(func(row sheet.Row) bool {
		if row.Comment && interval.Text(row) == "interval" {
			foreign = !slices.Equal(row.Cells, names)
		}
		return foreign || interval.Text(row) == "-1"
	})
}
