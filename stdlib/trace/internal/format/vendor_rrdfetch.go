package format

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// rrdFetchTable is the output of rrdtool fetch. A row is stamped at the end of its
// step, and a counter is stored as its rate (the manual page rrdcreate(1)).
type rrdFetchTable struct{}

var rrdFetchRow = regexp.MustCompile(`^\s*\d{9,10}:\s`)

func (rrdFetchTable) recognise(t *sheet.Table) bool {
	return rrdFetchRow.MatchString(t.Sample[0].Text())
}

func (rrdFetchTable) describe(t *sheet.Table) error {
	t.Format, t.StampsEnd = "rrdtool's fetch", true
	t.Columns[0].Role = sheet.Time
	for _, c := range t.Columns[1:] {
		name := sheet.Fold(c.Name)
		switch {
		case slices.Contains([]string{"trafficin", "trafficout", "ds0", "ds1"}, name): // as Cacti and MRTG name octets
			c.Role, c.Unit = sheet.Rate, "B/s"
		case name == "rx", name == "tx", strings.Contains(name, "octets"), strings.Contains(name, "bytes"), strings.Contains(name, "bits"):
			c.Role = sheet.Rate
		}
	}
	return nil
}
