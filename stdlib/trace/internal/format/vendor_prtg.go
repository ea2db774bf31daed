package format

import (
	"math"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// prtgTable is PRTG's historic data. Each channel has a column as it is displayed,
// where a KByte is 1024 bytes and a kbit 1000 bits, and a RAW one in bytes.
type prtgTable struct{}

func (prtgTable) recognise(t *sheet.Table) bool {
	return slices.ContainsFunc(t.Columns, func(c *sheet.Column) bool {
		name := strings.ToLower(c.Name)
		return strings.HasSuffix(name, "(raw)") || strings.Contains(name, "(volume)") && hasHeaders(t, "Date Time")
	})
}

// describe goes by the cells where it can, since PRTG translates its headers.
func (prtgTable) describe(t *sheet.Table) error {
	t.Format = "PRTG's historic data"
	displayed := map[string]*sheet.Column{}
	for _, c := range t.Columns {
		displayed[strings.ToLower(c.Name)] = c
	}
	for _, c := range t.Columns {
		name, raw := strings.CutSuffix(strings.ToLower(c.Name), "(raw)")
		name = strings.TrimSpace(name)
		shown := displayed[name]
		c.Binary = true
		switch {
		case name == "coverage", name == "downtime", raw && shown != nil && shown.Kind == sheet.Stamps:
			c.Role = sheet.Label
		case !raw || shown == nil:
		case shownKind(t, shown) == units.Bytes:
			c.Role, c.Unit, shown.Decimal = sheet.Amount, "B", displayedMark(t, shown, c)
		case shownKind(t, shown) == units.BytesPerSecond:
			c.Role, c.Unit, shown.Decimal = sheet.Rate, "B/s", displayedMark(t, shown, c)
		}
	}
	return nil
}

// shownKind returns what the units in a column's cells measure, or 0 if they have none.
func shownKind(t *sheet.Table, shown *sheet.Column) units.Kind {
	for _, row := range t.Sample {
		_, suffix := field.Split(shown.Text(row))
		u, err := units.Lookup(suffix)
		if err == nil {
			return u.Kind
		}
	}
	return 0
}

// displayedMark returns the decimal mark under which a cell such as "8.000 kbit/s" agrees with its RAW
// one, or 0 if there is no such cell. The displayed cells follow the user's language, and the RAW ones do not.
func displayedMark(t *sheet.Table, shown, raw *sheet.Column) byte {
	for _, row := range t.Sample {
		figure, suffix := field.Split(shown.Text(row))
		unit, err := units.Lookup(suffix)
		bytes, isNumber := numberIn(strings.Replace(raw.Text(row), ",", ".", 1))
		if err != nil || !isNumber || !strings.ContainsAny(figure, ".,") {
			continue
		}
		for _, mark := range []byte(".,") {
			plain, ok := field.Plain(figure, mark)
			x, _ := numberIn(string(plain))
			if ok && math.Abs(unit.ToBase(x)/bytes-1) < 0.2 { // which allows for the 1024 of a KByte
				return mark
			}
		}
	}
	return 0
}
