package format

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// dstatTable is the CSV of dstat and of its successors. A row of groups, such as net/total, stands
// above the header. Their recv and send are bytes a second over the step that ends at the stamp.
type dstatTable struct{}

func (dstatTable) recognise(t *sheet.Table) bool {
	return slices.ContainsFunc(t.Columns, func(c *sheet.Column) bool { return dstatInterface(t, c) != "" })
}

func (dstatTable) describe(t *sheet.Table) error {
	t.Format, t.StampsEnd = "dstat's CSV", true
	isShared := len(headed(t, "recv")) > 1
	for _, c := range t.Columns {
		group := dstatInterface(t, c)
		if c.Name == "epoch" {
			c.Role = sheet.Time
		}
		if group == "" {
			continue
		}
		c.Role, c.Unit = sheet.Rate, "B/s"
		if isShared && !strings.HasPrefix(c.Name, group) {
			c.Name = group + ":" + c.Name
		}
	}
	return nil
}

// dstatInterface returns the group of a column of network traffic, or "" for any other column.
func dstatInterface(t *sheet.Table, c *sheet.Column) string {
	group, direction, isJoined := strings.Cut(c.Name, ":")
	if !isJoined {
		group, direction = "", c.Name
	}
	first := c.Index
	switch direction {
	case "recv":
	case "send":
		first--
	default:
		return ""
	}
	for _, row := range t.Above {
		if first >= 0 && first < len(row.Cells) && strings.HasPrefix(row.Cells[first], "net/") {
			return row.Cells[first]
		}
	}
	if !strings.HasPrefix(group, "net/") {
		return ""
	}
	return group
}
