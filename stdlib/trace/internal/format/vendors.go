package format

import (
	"slices"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// A vendor writes an ordinary table, as delimited text or a workbook, to which it
// gives meanings of its own. It is known by its headers, which outlast a spreadsheet.
type vendor interface {
	recognise(t *sheet.Table) bool
	// describe adds what the vendor's documentation says of the table.
	describe(t *sheet.Table) error
}

// vendors are tried in turn.
var vendors = []vendor{
	cactiTable{}, prtgTable{}, sadfTable{}, influxTable{}, zabbixTable{}, cloudWatchTable{}, solarWindsTable{}, rrdFetchTable{},
	asteriskTable{}, ciscoCallTable{}, dstatTable{},
}

// withVendor passes on a table that has been read, with what its vendor knows.
func withVendor(t *sheet.Table, err error) (*sheet.Table, error) {
	if err != nil || len(t.Sample) == 0 {
		return t, err
	}
	i := slices.IndexFunc(vendors, func(v vendor) bool { return v.recognise(t) })
	if i < 0 {
		return t, nil
	}
	if err := vendors[i].describe(t); err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

// headed returns the columns with any of these headers, regardless of case and joining marks.
func headed(t *sheet.Table, names ...string) []*sheet.Column {
	for i, name := range names {
		names[i] = sheet.Fold(name)
	}
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c *sheet.Column) bool { return !slices.Contains(names, sheet.Fold(c.Name)) })
}

func hasHeaders(t *sheet.Table, names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return len(headed(t, name)) == 0 })
}

func giveRole(t *sheet.Table, role sheet.Role, names ...string) {
	for _, c := range headed(t, names...) {
		c.Role = role
	}
}
