package format

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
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
	for _, c := range t.Columns {
		switch name := sheet.Fold(c.Name); {
		case strings.HasSuffix(name, "kb/s"):
			c.Role, c.Unit = sheet.Rate, "KiB/s"
		case strings.HasSuffix(name, "/s"):
			c.Role, c.Unit = sheet.Rate, "none"
		}
	}
	return nil
}

// sadfText is that table as sadf writes it, which may be one of several: each
// activity has a header of its own. A restart or a comment has the interval -1.
type sadfText struct{}

const sadfHeader = "# hostname;interval;timestamp;"

func (sadfText) Recognise(head []byte) bool {
	first, rest, _ := bytes.Cut(head, []byte("\n"))
	return bytes.HasPrefix(head, []byte(sadfHeader)) || bytes.Contains(first, []byte(";-1;")) && bytes.HasPrefix(rest, []byte(sadfHeader))
}

// Read takes the activity that has the column asked for, or else the network's traffic.
func (sadfText) Read(_ context.Context, in Input) (*sheet.Table, error) {
	var chosen string
	var columns []sheet.Column
	inside := false
	_, err := strconv.Atoi(in.Column)
	takesFirst := err == nil || in.AnyTable // an index counts in the first activity
	isWanted := func(name string) bool {
		return takesFirst || sheet.Stem(name) == sheet.Stem(cmp.Or(in.Column, "rxkB/s"))
	}
	rows := scanLines(sheet.Lines(in.Reader), func(line string) ([]string, error) {
		cells := strings.Split(strings.TrimSpace(strings.TrimPrefix(line, "#")), ";")
		if strings.HasPrefix(line, sadfHeader) {
			if chosen == "" && slices.ContainsFunc(cells, isWanted) {
				chosen = line
				for _, name := range cells {
					columns = append(columns, sheet.Column{Name: name})
				}
			}
			inside = line == chosen
			return nil, nil
		}
		switch {
		case !inside || line[0] == '#' || len(cells) > 1 && cells[1] == "-1":
			return nil, nil
		case len(cells) != len(columns):
			return nil, fmt.Errorf("%s has %d cells, where the header has %d", sheet.Quote(line), len(cells), len(columns))
		}
		for i, cell := range cells {
			cells[i] = strings.Replace(cell, ",", ".", 1) // sadf follows the locale's decimal mark
		}
		return cells, nil
	})
	const missing = "no activity of this output of sadf has that column, or rxkB/s if none is named, with rows under it"
	t, err := declareFound(sheet.Facts{}, func() []sheet.Column { return columns }, rows, missing)
	if err != nil {
		return nil, err
	}
	return t, sadfTable{}.describe(t)
}
