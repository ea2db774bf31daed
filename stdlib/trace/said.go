package trace

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// A statement is what some text of the file says of the values.
type statement struct {
	label.Meaning
	// source names the text for a message.
	source string
	// weak marks a unit that the text only mentions.
	weak bool
}

// contextOf returns what is said of a series outside its header: by the name of
// its metric, where that has a column, and by the lines above the table.
func (t *tableReader) contextOf(sample []sheet.Row) []statement {
	var said []statement
	for _, c := range t.table.Columns {
		if c.Kind != sheet.Words || !isMetricName(c.Name) {
			continue
		}
		name := c.Text(sample[0])
		if slices.ContainsFunc(sample, func(row sheet.Row) bool { return c.Text(row) != name && !t.isTotal(row) }) {
			continue
		}
		m, _ := label.Read(name) // an unclear unit is as good as none
		said = append(said, statement{Meaning: m, source: "the name " + sheet.Quote(name)})
	}
	var lines []string
	for _, row := range t.table.Above {
		lines = append(lines, field.LatinUnits(row.Text()))
	}
	m, i, evidence := label.Above(lines)
	isRate := m.Unit.Kind == units.BytesPerSecond || m.Unit.Kind == units.PacketsPerSecond
	if i >= 0 && (t.clock != nil || evidence == label.States && !isRate) && (!isRate || t.Values == "" && !t.needTimes || t.Values == "rate") {
		said = append(said, statement{m, fmt.Sprintf("line %d", t.table.Above[i].Line), evidence == label.Suggests})
	}
	return said
}

// statementsOn returns what its format or its header says of a column, the weightiest first.
func (t *tableReader) statementsOn(c *sheet.Column) ([]statement, error) {
	name, errName := label.Read(c.Name)
	note, errNote := label.Unit(c.Note)
	err := cmp.Or(errName, errNote)
	if err != nil && t.Unit == "" && c.Unit == "" && name.Unit.Kind == 0 {
		return nil, fmt.Errorf("column %v: %w, as the option unit", c, err)
	}
	fold := sheet.Fold(c.Name)
	if fold == "framelen" || fold == "length" && t.table.Find("protocol") != nil { // Wireshark's
		name, _ = label.Unit("B")
	}
	isProse := len(c.Name) > 80 && len(label.Words(c.Name)) > 20 && name.Per == 0
	said := []statement{{name, "the header", isProse}, {Meaning: note, source: "the header"}}
	shown, _ := label.Unit(c.Shown) // the workbook has checked it
	if shown.Unit.Kind != 0 && (isRateKind(shown.Unit.Kind) || !isRateKind(name.Unit.Kind)) {
		said = slices.Insert(said, 0, statement{Meaning: shown, source: "the number format"})
	}
	if c.Unit != "" {
		known, _ := label.Unit(c.Unit)
		said = []statement{{Meaning: known.Or(label.Meaning{Percent: name.Percent, Count: true}), source: "the format"}}
	}
	return said, nil
}

// markOf returns the decimal mark of a column.
func (t *tableReader) markOf(c *sheet.Column) (mark byte, err error) {
	mark, known := t.decimalMarks[c]
	if !known {
		mark, err = decimalMark(t.table, c, t.Decimal)
		t.decimalMarks[c] = mark
		if err == nil {
			t.warnOfMixedPoints(c, mark)
		}
	}
	return mark, err
}

// newAmounts readies a column of values. A unit comes from the cell, else from the
// option, the format, the header, a column of units or the context, in that order.
func (t *tableReader) newAmounts(c *sheet.Column, sample []sheet.Row, context []statement) (*amounts, error) {
	mark, err := t.markOf(c)
	if err != nil {
		return nil, err
	}
	a := &amounts{figures: figures{mark}, column: c, settable: true, timed: sheet.IsDuration(c.Name) || c.Kind == sheet.Stamps}
	said, err := t.statementsOn(c)
	if err != nil {
		return nil, err
	}
	a.findMarks(sample)
	for _, s := range said {
		t.hear(a, s)
	}
	if t.Unit == "" && c.Unit == "" && a.said.Unit.Kind == 0 {
		if err := a.findUnitColumn(t.table, sample); err != nil {
			return nil, err
		}
	}
	for _, s := range context {
		isOpen := !a.marked && !a.timed && c.Unit == "" && !said[0].Count && !said[0].Percent
		if isOpen && (said[0].Unit.Kind == 0 || s.Unit.Kind == 0) && (!s.weak || t.Unit == "") {
			t.hear(a, s)
		}
	}
	a.said.Percent = a.said.Percent || c.Share
	switch {
	case t.Unit != "":
		a.unit, _ = units.Lookup(t.Unit) // validated; "none" gives no unit
		a.spelling, a.source, a.said.Factor = t.Unit, "the option unit", 0
		if a.unit.Kind == units.Seconds {
			a.sixtieth = a.unit.ToBase(1)
		}
	case a.timed:
		a.spelling, a.source = label.TimeUnit(c.Name, c.Note), "the header"
		if label.TimeUnit("", c.Shown) != "" {
			a.spelling, a.source = c.Shown, "the number format"
		}
		a.unit, _ = units.Lookup(a.spelling)
	case a.unitColumn == nil:
		a.unit = a.said.Unit
	}
	if !a.marked {
		a.kind = a.unit.Kind
	}
	a.timed = a.timed || a.kind == units.Seconds
	return a, nil
}

// hear adds a statement to what is known of a column.
func (t *tableReader) hear(a *amounts, s statement) {
	givesUnit := a.said.Unit.Kind == 0 && s.Unit.Kind != 0
	a.said = a.said.Or(s.Meaning)
	if !givesUnit {
		return
	}
	a.spelling, a.source = s.Spelling, s.source
	if s.weak && t.Unit == "" && s.Unit.ToBase(1) != 1 && len(t.list) < 2 && a.column == t.measured[0] {
		t.warn(`%s mentions %s, so the values were converted to bytes; unit: %[2]q confirms it, and unit: "none" keeps the file's numbers`,
			s.source, s.Spelling)
	}
}
