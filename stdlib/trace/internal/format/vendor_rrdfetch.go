package format

import (
	"regexp"
	"slices"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// rrdFetchTable is the output of rrdtool fetch, or of rrdtool graph as CSV. A row is stamped
// at the end of its step, and a counter is stored as its rate (the manual page rrdcreate(1)).
type rrdFetchTable struct{}

var (
	rrdFetchRow = regexp.MustCompile(`^\s*\d{9,10}:\s`)
	rrdGraphRow = regexp.MustCompile(`^\d{9,10}([,;\t]"(-?\d[.,]\d{10}e[+-]\d\d|NaN)")+\s*$`)
)

func (rrdFetchTable) recognise(t *sheet.Table) bool {
	return rrdFetchRow.MatchString(t.Sample[0].Text()) || t.Columns[0].Name == "time" && rrdGraphRow.MatchString(t.Sample[0].Text())
}

func (rrdFetchTable) describe(t *sheet.Table) error {
	t.Format, t.StampsEnd = "rrdtool's output", true
	t.Columns[0].Role = sheet.Time
	for _, c := range t.Columns[1:] {
		c.Role = sheet.Rate
		if slices.Contains([]string{"traffic_in", "traffic_out", "ds0", "ds1"}, c.Name) { // as Cacti and MRTG name octets
			c.Unit = "B/s"
		}
	}
	return nil
}
