package format

import (
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// solarWindsTable is a query of SolarWinds' InterfaceTraffic. Its totals are those
// of one row's interval, and no running totals.
type solarWindsTable struct{}

func (solarWindsTable) recognise(t *sheet.Table) bool {
	return len(headed(t, "In_Averagebps", "Out_Averagebps")) > 0 || hasHeaders(t, "InterfaceID", "In_TotalBytes")
}

func (solarWindsTable) describe(t *sheet.Table) error {
	t.Format = "a SolarWinds export"
	giveRole(t, sheet.Key, "NodeID", "InterfaceID")
	giveRole(t, sheet.Label, "Archive", "Weight")
	for _, c := range t.Columns {
		switch name := sheet.Fold(c.Name); {
		case strings.HasSuffix(name, "totalbytes"):
			c.Role, c.Unit = sheet.Amount, "B"
		case strings.HasSuffix(name, "averagebps"), strings.HasSuffix(name, "maxbps"), strings.HasSuffix(name, "minbps"):
			c.Role, c.Unit = sheet.Rate, "bit/s"
		}
	}
	return nil
}
