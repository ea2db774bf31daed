package format

import (
	"fmt"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// grafanaFrames is Grafana's data frames, as its inspector saves them and /api/ds/query
// answers. A frame has a list of fields, and a list of values for each.
type grafanaFrames struct{}

// grafanaUnits translates the ids of the rates that a panel may give a field.
var grafanaUnits = map[string]string{
	"bps": "bit/s", "binbps": "bit/s", "Bps": "B/s", "binBps": "B/s", "pps": "pps",
	"Kbits": "kbit/s", "Mbits": "Mbit/s", "Gbits": "Gbit/s", "KBs": "kB/s", "MBs": "MB/s", "GBs": "GB/s",
}

func (grafanaFrames) recognise(n *markup.Node) bool { return len(framesIn(n)) > 0 }

func framesIn(n *markup.Node) []markup.Node {
	if n.Get("schema").Has("fields") && n.Get("data").Has("values") {
		return n.Items()
	}
	var frames []markup.Node
	if n.Has("results") {
		for _, result := range n.Get("results").Children {
			frames = append(frames, result.Get("frames").Items()...)
		}
	}
	return frames
}

func (grafanaFrames) read(d *documents) (*sheet.Table, error) {
	var held heldRows
	err := d.each(func(n *markup.Node) error {
		frames := framesIn(n)
		for i := range frames {
			if err := holdFrame(d, &held, &frames[i]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	columns := []sheet.Column{timeColumn("time"), {Name: "value", Role: sheet.Value, Default: true}, keyColumn("series")}
	return sheet.Declare(sheet.Facts{Format: "Grafana's data frames"}, columns, sheet.Rows(held.rows))
}

// holdFrame adds a row for each value of each field of numbers.
func holdFrame(d *documents, held *heldRows, frame *markup.Node) error {
	fields, lists := frame.Get("schema", "fields").Items(), frame.Get("data", "values").Items()
	if len(lists) == 0 { // a query that matched nothing
		return nil
	}
	if len(fields) != len(lists) || fields[0].Value("type") != "time" {
		return fmt.Errorf("line %d: the frame is no time series, with its times first; export the panel's data as CSV", frame.Line)
	}
	times := lists[0].Children
	for i := 1; i < len(fields); i++ {
		if fields[i].Value("type") == "string" || len(lists[i].Children) != len(times) {
			return fmt.Errorf("line %d: the field %q does not have a number for each time", lists[i].Line, fields[i].Value("name"))
		}
		name, unit := grafanaName(frame, &fields[i]), grafanaUnits[fields[i].Value("config", "unit")]
		for row, value := range lists[i].Children {
			if value.Text != "" && unit != "" {
				value.Text += " " + unit
			}
			if err := held.add(d.ctx, value.Line, times[row].Text, value.Text, name); err != nil {
				return err
			}
		}
	}
	return nil
}

// grafanaName returns a field's legend, or else its query, its name and its labels.
func grafanaName(frame, field *markup.Node) string {
	legend := field.Value("config", "displayNameFromDS")
	if legend != "" {
		return legend
	}
	name := strings.TrimSpace(frame.Value("schema", "refId") + " " + field.Value("name"))
	if field.Has("labels") {
		for _, label := range field.Get("labels").Children {
			name += " " + label.Text
		}
	}
	return name
}
