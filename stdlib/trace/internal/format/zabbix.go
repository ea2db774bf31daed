package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// zabbixAnswer is an answer of Zabbix's API to history.get or trend.get, or the
// lines of its real-time export, which also name each item.
type zabbixAnswer struct{}

func (zabbixAnswer) recognise(n *markup.Node) bool {
	return n.Has("jsonrpc") || n.Has("itemid", "clock")
}

func (zabbixAnswer) read(d *documents) (*sheet.Table, error) {
	values := d.items(func(n *markup.Node) ([]markup.Node, error) {
		switch {
		case n.Has("error"):
			return nil, fmt.Errorf("this is an error from Zabbix: %s %s", n.Value("error", "message"), n.Value("error", "data"))
		case !n.Has("jsonrpc"):
			return n.Items(), nil
		case d.alone && len(n.Get("result").Items()) == 0:
			return nil, errors.New("the answer from Zabbix is empty; " +
				"history.get finds only items of the type that its parameter history names")
		}
		return n.Get("result").Items(), nil
	})
	t, err := tabulate(sheet.Facts{}, recordsOf(values), func(name string) sheet.Column {
		switch name {
		case "min", "avg", "max": // of exported trends
			return plainColumn("value_" + name)
		case "value", "value_min", "value_avg", "value_max":
			return plainColumn(name)
		}
		return labelColumn(name)
	})
	if err == nil {
		err = zabbixTable{}.describe(t)
	}
	if err != nil {
		return nil, err
	}
	t.Format = d.describe("Zabbix")
	for _, names := range headed(t, "name") {
		isOther := func(row sheet.Row) bool { return !isZabbixTraffic(&sheet.Column{Name: names.Text(row)}) }
		if slices.ContainsFunc(t.Sample, isOther) {
			continue
		}
		for _, c := range headed(t, "value", "value_min", "value_avg", "value_max") {
			c.Role, c.Unit, c.Rivals = sheet.Rate, "bit/s", nil
		}
	}
	return t, nil
}
