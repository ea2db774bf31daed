package format

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// ifstatText is the output of Gaël Roualland's ifstat: a line of interfaces, a line
// of units, and rates. Its K is 1024, for bits as for bytes.
type ifstatText struct{}

var ifstatUnits = regexp.MustCompile(`^(HH:MM:SS\s+)?((KB/s|Kbps) in\s+(KB/s|Kbps) out\s*)+$`)

func (ifstatText) Recognise(head []byte) bool {
	lines := headLines(head, 2)
	return len(lines) == 2 && ifstatUnits.MatchString(lines[1])
}

func (ifstatText) Read(_ context.Context, in Input) (*sheet.Table, error) {
	var interfaces, units []string
	width := 0
	source := scanLines(sheet.Lines(in.Reader), func(line string) ([]string, error) {
		cells := strings.Fields(line)
		switch {
		case interfaces == nil:
			interfaces = cells
		case units == nil:
			units = cells
			width = len(ifstatColumns(interfaces, units))
		case slices.Equal(cells, interfaces), slices.Equal(cells, units): // each screen has the header again
		case ifstatUnits.MatchString(strings.TrimSpace(line)), cells[0] == "Time":
			return nil, errors.New("the header differs from the first")
		case len(cells) != width:
			return nil, wrongWidth(line, len(cells), width)
		default:
			for i := range cells {
				cells[i] = withPoint(cells[i])
			}
			return cells, nil
		}
		return nil, nil
	})
	columns := func() []sheet.Column { return ifstatColumns(interfaces, units) }
	t, err := declareFound(sheet.Facts{Format: "ifstat's text"}, columns, source, "ifstat printed no rates")
	if err != nil {
		return nil, err
	}
	t.StampsEnd = t.WithRole(sheet.Time) != nil
	if !t.StampsEnd {
		t.Step = 1
		t.Notes = []string{"Without -t there are no times, so a row is taken for ifstat's default delay of a second, " +
			"unless dt gives another."}
	}
	return t, nil
}

// ifstatColumns puts the interface before each name if there are several, as in "eth0 KB/s in".
func ifstatColumns(interfaces, units []string) []sheet.Column {
	var columns []sheet.Column
	if units[0] == "HH:MM:SS" {
		columns = append(columns, timeColumn("Time"))
		interfaces, units = interfaces[1:], units[1:]
	}
	for i := 0; i+1 < len(units); i += 2 {
		c := rateColumn(units[i]+" "+units[i+1], "KiB/s")
		if units[i] == "Kbps" {
			c.Unit = "Kibit/s"
		}
		if len(units) > 4 && i/4 < len(interfaces) {
			c.Name = interfaces[i/4] + " " + c.Name
		}
		columns = append(columns, c)
	}
	return columns
}
