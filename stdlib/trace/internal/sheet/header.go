package sheet

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
)

// name finds the header among the rows above the data.
func (t *Table) name(above []Row, wanted func(string) bool) {
	for i, row := range slices.Backward(above) {
		if !row.hasCells() || t.Named {
			if t.Named && row.hasCells() && countData(row.Cells) >= t.Width {
				t.Skipped = append(t.Skipped, row)
			}
			continue
		}
		names := t.names(row)
		if names == nil {
			if countData(row.Cells) >= t.Width || i == len(above)-1 && slices.ContainsFunc(row.Cells, endsInUnit) {
				t.Skipped = append(t.Skipped, row)
			}
			continue
		}
		var upper []string
		if i > 0 && above[i-1].hasCells() && countData(above[i-1].Cells) == 0 {
			upper = t.names(above[i-1])
		}
		t.setNames(names, upper)
		t.header = trimmed(row.Cells)
		words := strings.Fields(names[0])
		if t.Width == 1 && len(words) == 2 && len(words[1]) > 1 && field.IsNumber(words[1]) {
			t.Skipped = append(t.Skipped, row)
		}
	}
	for _, row := range slices.Backward(above) {
		names := t.names(row)
		if !t.Named && row.Comment && slices.ContainsFunc(names, wanted) {
			t.setNames(names, nil)
		}
	}
}

// names reads a row as a header. Its names may hold spaces where wider blanks
// part them, and it may have another delimiter than the data.
func (t *Table) names(row Row) []string {
	if names := t.align(row.Cells); names != nil {
		return names
	}
	for _, mark := range [...]string{"  ", ",", ";"} {
		var cells []string
		for cell := range strings.SplitSeq(strings.ReplaceAll(row.text, "\t", mark), mark) {
			cell = field.Clean(cell)
			if cell != "" {
				cells = append(cells, cell)
			}
		}
		if len(cells) == len(t.Columns) && countData(cells) == 0 {
			return t.align(cells)
		}
	}
	return nil
}

// endsInUnit reports a cell such as "Time (ms)", whose loss would change a result.
func endsInUnit(cell string) bool {
	open := strings.LastIndexAny(cell, "([")
	return open >= 0 && field.IsUnit(strings.TrimRight(cell[open+1:], ")]"))
}

// align returns a name for each cell of the data, or nil if these cells cannot
// be its header.
func (t *Table) align(cells []string) []string {
	cells = trimmed(cells)
	if t.Delimiter == ',' && len(cells) == len(t.Columns) && len(cells) < t.Width && slices.ContainsFunc(t.Columns, t.hasBareComma) {
		return t.spread(cells)
	}
	if t.Delimiter == ' ' {
		cells = joinBrackets(cells)
		switch {
		case len(cells) == 0:
			return nil
		case len(t.Columns) == 1 && len(cells) != t.Width:
			cells = []string{strings.Join(cells, " ")}
			fallthrough
		case len(cells) == len(t.Columns):
			return t.spread(cells)
		case len(cells) == t.Width-1 && isEpoch(t.Columns[0].Text(t.Sample[0])):
			return append([]string{"time"}, cells...) // rrdtool names no column of times
		case len(cells) > t.Width:
			return nil
		}
	}
	isTitle := len(cells) == 1 && strings.Contains(cells[0], " ")
	if len(cells) == t.Width-1 && len(cells) > 0 && !isTitle && t.Delimiter != 0 && t.IsIndex(t.Columns[0]) {
		return append([]string{""}, cells...) // R names no column of row numbers
	}
	needed := 0
	for _, c := range t.Columns {
		if c.Kind > Words {
			needed = c.Index + 1
		}
	}
	if t.Delimiter == 0 { // a sheet may have notes and sums beside its table
		needed = min(needed, 2)
	}
	if len(cells) < max(needed, 1) {
		return nil
	}
	return cells
}

func isEpoch(cell string) bool { return len(cell) == len("1700000000") && !strings.Contains(cell, ".") }

// startsWithHeader reports that the first row names every column of a table
// whose data was found only further down, or not at all.
func startsWithHeader(rows []Row, kinds []Kind, start int) bool {
	first := slices.IndexFunc(rows, Row.hasCells)
	if first < 0 || start < 0 {
		return first >= 0
	}
	names := trimmed(rows[first].Cells)
	if len(names) < max(len(kinds), 2) || filled(names) < len(names) || countData(names) > 0 || start <= first {
		return false
	}
	// Settings, a blank line or a row of units show that the header is the usual search's to find.
	for _, row := range rows[first+1 : start] {
		hasUnit := slices.ContainsFunc(row.Cells, func(cell string) bool { return field.IsUnit(strings.Trim(cell, "()[]")) && len(cell) > 1 })
		if len(row.Cells) != len(rows[first].Cells) || !row.hasCells() || hasUnit || slices.ContainsFunc(row.Cells, isHeading) {
			return false
		}
	}
	return start > first+1
}

// isHeading recognises the cells of settings and of the headers of traces.
func isHeading(cell string) bool {
	return strings.HasSuffix(cell, ":") || slices.Contains([]string{"time", "date", "timestamp", "datetime", "integer"}, Stem(cell))
}

// underFirstRow takes the first row as the header, and each cell as a column.
func (t *Table) underFirstRow(rows []Row) error {
	first := slices.IndexFunc(rows, Row.hasCells)
	if first < 0 {
		return noData(rows)
	}
	t.header, t.Named = trimmed(rows[first].Cells), true
	t.Above, t.pending = rows[:first], rows[first+1:]
	t.Sample = slices.DeleteFunc(slices.Clone(t.pending), t.Ignorable)
	t.Width = len(t.header)
	for i, name := range t.header {
		c := &Column{Index: i, Span: 1, Name: name}
		c.Kind = t.commonKind(c)
		t.Columns = append(t.Columns, c)
	}
	return nil
}

// spread puts each column's name over its first cell.
func (t *Table) spread(names []string) []string {
	cells := make([]string, t.Width)
	for i, c := range t.Columns {
		cells[c.Index] = names[i]
	}
	return cells
}

// hasBareComma reports a date that the delimiter has cut in two.
func (t *Table) hasBareComma(c *Column) bool {
	return c.Span == 2 && t.mostly(&Column{Index: c.Index, Span: 1}, func(cell string) bool { return kindOf(cell) == Words })
}

// joinBrackets mends a name such as "Time (s)" that blanks have cut in two.
func joinBrackets(cells []string) []string {
	var joined []string
	for _, cell := range cells {
		n := len(joined)
		if n > 0 && strings.IndexAny(cell, "([") == 0 && strings.IndexAny(joined[n-1], "([") != 0 {
			joined[n-1] += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}

// setNames names the columns. Under an upper row of names, a row of units is a
// note; otherwise the upper row is, and fills the blanks of the lower.
func (t *Table) setNames(names, upper []string) {
	isNote := func(cell string) bool {
		return field.Missing(cell) || field.IsUnit(cell) || strings.IndexAny(cell, "([") == 0 || cell == "UTC" ||
			cell == "INTEGER" || cell == "UNIQUEIDENTIFIER" || strings.HasPrefix(cell, "VARCHAR(") // under the header of Cisco's call records
	}
	notes := 0
	for _, cell := range names {
		if isNote(cell) {
			notes++
		}
	}
	if upper != nil && notes > 0 && (notes == len(names) || filled(upper) == len(names)) {
		names, upper = upper, names
	} else if len(names) == 1 {
		upper = nil // a title
	}
	at := func(cells []string, i int) string {
		if i < len(cells) {
			return cells[i]
		}
		return ""
	}
	for ; t.Width < len(names); t.Width++ {
		t.Columns = append(t.Columns, &Column{Index: t.Width, Span: 1})
	}
	for i := 0; i < len(t.Columns); i++ {
		c := t.Columns[i]
		c.Name, c.Note, c.alias = at(names, c.Index), at(upper, c.Index), at(names, c.Index+c.Span-1)
		if c.Name == "" {
			c.Name = c.Note
		}
		if c.Span == 2 && c.Kind == Stamps && SuggestsDuration(c.alias) { // a date and a duration
			c.Span, c.alias = 1, ""
			t.Columns = slices.Insert(t.Columns, i+1, &Column{Index: c.Index + 1, Span: 1, Kind: Stamps})
		}
	}
	t.Named = true
}
