package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// vnstatDatabase is the output of vnstat --json or --xml. It lists each interface's
// traffic at several steps, in bytes, or in KiB in version 1 (the manual page vnstat(1)).
type vnstatDatabase struct{}

func (vnstatDatabase) recognise(n *markup.Node) bool {
	return n.Has("vnstatversion") || n.Name == "vnstat"
}

// vnstatList is one of the lists of traffic. Months, being uneven, are left out.
type vnstatList struct {
	name string
	step time.Duration
}

var vnstatLists = []vnstatList{{"fiveminute", 5 * time.Minute}, {"hour", time.Hour}, {"day", 24 * time.Hour}}

func (l vnstatList) entries(iface *markup.Node) []markup.Node {
	traffic := iface.Get("traffic")
	list := cmp.Or(traffic.Get(l.name), traffic.Get(l.name+"s", l.name), traffic.Get(l.name+"s"))
	if list == nil || list.Kind == markup.Scalar {
		return nil
	}
	return list.Items()
}

func (vnstatDatabase) read(d *documents) (*sheet.Table, error) {
	var interfaces []markup.Node
	err := d.each(func(n *markup.Node) error {
		interfaces = append(interfaces, cmp.Or(n.Get("interfaces"), n.Get("interface")).Items()...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	finest := slices.IndexFunc(vnstatLists, func(l vnstatList) bool {
		return slices.ContainsFunc(interfaces, func(iface markup.Node) bool { return len(l.entries(&iface)) > 0 })
	})
	if finest < 0 {
		return nil, errors.New("vnStat lists no traffic by five minutes, hours or days; run vnstat --json f")
	}
	list := vnstatLists[finest]
	facts := sheet.Facts{Format: d.describe("vnStat"), Step: list.step.Seconds()}
	facts.Notes = []string{fmt.Sprintf("The finest of vnStat's lists, %q, was read, without a period that had not ended.", list.name)}
	var held heldRows
	for _, iface := range interfaces {
		entries := slices.Clone(list.entries(&iface))
		slices.SortStableFunc(entries, func(a, b markup.Node) int { return list.clock(&a).Compare(list.clock(&b)) })
		updated := list.clock(iface.Get("updated"))
		name := cmp.Or(iface.Value("name"), iface.Value("id"))
		for i, entry := range entries {
			start := list.clock(&entry)
			if i == len(entries)-1 && !updated.Before(start) && updated.Before(start.Add(list.step)) {
				continue
			}
			stamp := cmp.Or(entry.Value("timestamp"), start.Format(time.DateTime))
			if err := held.add(d.ctx, entry.Line, stamp, entry.Value("rx"), entry.Value("tx"), name); err != nil {
				return nil, err
			}
		}
	}
	rx, tx := byteColumn("rx"), byteColumn("tx")
	version, _ := numberIn(cmp.Or(d.first.Value("jsonversion"), d.first.Value("xmlversion")))
	if version == 1 {
		rx.Unit, tx.Unit = "KiB", "KiB"
	}
	return sheet.Declare(facts, []sheet.Column{timeColumn("time"), rx, tx, keyColumn("interface")}, sheet.Rows(held.rows))
}

// clock returns what the machine's clock showed, as if it were UTC.
func (l vnstatList) clock(n *markup.Node) time.Time {
	part := func(path ...string) int {
		x, _ := numberIn(n.Value(path...)) // what is absent is 0
		return int(x)
	}
	hour := part("time", "hour")
	if l.step == time.Hour && !n.Has("time") { // version 1 numbers its hours by the clock
		hour = part("id")
	}
	minute := part("time", "minute") + part("time", "minutes")
	return time.Date(part("date", "year"), time.Month(part("date", "month")), part("date", "day"), hour, minute, 0, 0, time.UTC)
}
