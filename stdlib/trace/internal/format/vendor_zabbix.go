package format

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// zabbixTable is a dump of Zabbix's tables history or trends, which do not say what
// an item measures, or an export whose headers are the names of items.
type zabbixTable struct{}

func (zabbixTable) recognise(t *sheet.Table) bool {
	return hasHeaders(t, "itemid", "clock") ||
		slices.ContainsFunc(t.Columns, isZabbixTraffic) || slices.ContainsFunc(t.Columns, isZabbixKey)
}

// isZabbixKey knows the key of an interface's item. Its unit depends on the item's preprocessing.
func isZabbixKey(c *sheet.Column) bool {
	return strings.HasPrefix(c.Name, "net.if.in[") || strings.HasPrefix(c.Name, "net.if.out[")
}

// isZabbixTraffic knows the items of Zabbix's templates, which store bits per second.
func isZabbixTraffic(c *sheet.Column) bool {
	name := strings.ToLower(c.Name)
	return strings.HasSuffix(name, ": bits received") || strings.HasSuffix(name, ": bits sent") ||
		strings.Contains(name, "incoming network traffic on") || strings.Contains(name, "outgoing network traffic on")
}

func (zabbixTable) describe(t *sheet.Table) error {
	t.Format = "a Zabbix export"
	giveRole(t, sheet.Key, "itemid")
	giveRole(t, sheet.Time, "clock")
	giveRole(t, sheet.Label, "ns", "num")
	for _, c := range t.Columns {
		if isZabbixTraffic(c) {
			c.Role, c.Unit = sheet.Rate, "bit/s"
		}
	}
	values := headed(t, "value", "value_min", "value_avg", "value_max")
	for _, c := range t.Columns {
		if !isZabbixKey(c) && !slices.Contains(values, c) {
			continue
		}
		c.Default = c.Name == "value" || c.Name == "value_avg"
		c.Rivals = []sheet.Rival{
			{Text: "bits a second, as Zabbix's templates store traffic", Values: "rate", Unit: "bit/s"},
			{Text: "bytes a second", Values: "rate", Unit: "B/s"},
		}
	}
	return nil
}
