package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
)

// Column is one cell of each row, or neighbours that belong together: a date
// and its time, or a number and its unit.
type Column struct {
	// Index is that of the first cell, and Span the number of cells.
	Index, Span int
	Name        string
	// Note is a second header cell, which often holds the unit.
	Note  string
	Kind  Kind
	alias string // the name of the last cell

	// Role and the fields below it are what the file's format knows.
	Role Role
	// Unit is that of cells without one, such as "KiB/s" or "ms". "none" says that
	// the numbers have no unit, whatever the name suggests.
	Unit string
	// Binary reports that the tool means 1024 bytes by the kB in its cells.
	Binary bool
	// Decimal is the decimal mark of the cells, or 0 if they must tell.
	Decimal byte
	// Share reports fractions that a workbook shows as percentages.
	Share bool
	// Shown is the unit that a workbook's number format gives the cells.
	Shown string
	// Default marks the measurement to read when no option names one.
	Default bool
	// Rivals are the other readings that the file allows.
	Rivals []Rival
}

// Text returns what a row holds in the column.
func (c *Column) Text(row Row) string {
	if c.Index >= len(row.Cells) {
		return ""
	}
	if c.Span == 1 {
		return row.Cells[c.Index]
	}
	cells := row.Cells[c.Index:min(c.Index+c.Span, len(row.Cells))]
	if len(cells) > 1 && field.Missing(cells[0]) {
		return cells[0]
	}
	return strings.Join(cells, " ")
}

// String returns the column as an option would name it.
func (c *Column) String() string {
	if c.Name == "" {
		return strconv.Itoa(c.Index)
	}
	return Quote(c.Name)
}

// Parts returns a date and a time of day that have a header each as two columns,
// and any other column as it is.
func (c *Column) Parts() []*Column {
	if c.Span != 2 || c.Kind != Stamps || c.alias == "" {
		return []*Column{c}
	}
	return []*Column{{Index: c.Index, Span: 1, Name: c.Name, Kind: Stamps}, {Index: c.Index + 1, Span: 1, Name: c.alias, Kind: Stamps}}
}

// Cells returns the sampled cells of a column that are of its kind.
func (t *Table) Cells(c *Column) []string {
	var cells []string
	for _, row := range t.Sample {
		cell := c.Text(row)
		if kindOf(cell) == c.Kind {
			cells = append(cells, cell)
		}
	}
	return cells
}

// At returns the column that holds the cell with this index, or nil.
func (t *Table) At(index int) *Column {
	for _, c := range t.Columns {
		if index >= c.Index && index < c.Index+c.Span {
			return c
		}
	}
	return nil
}

// Find returns the columns that best match a name: exactly, then regardless of
// case and punctuation, then also regardless of a unit in brackets.
func (t *Table) Find(name string) []*Column {
	for _, fold := range []func(string) string{field.Clean, Fold, Stem} {
		var found []*Column
		for _, c := range t.Columns {
			want := fold(name)
			if want != "" && (fold(c.Name) == want || fold(c.alias) == want) {
				found = append(found, c)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// Fold drops the case, spaces and joining marks of a name.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-.:", r) {
			return -1
		}
		return r
	}, strings.ToLower(field.Clean(name)))
}

// Stem folds the part of a name before any bracket.
func Stem(name string) string {
	if i := strings.IndexAny(name, "(["); i > 0 {
		name = name[:i]
	}
	return Fold(name)
}

// IsDuration reports a name that says its column holds durations.
func IsDuration(name string) bool {
	stem := Stem(name)
	return strings.Contains(stem, "duration") || strings.HasPrefix(stem, "hold") ||
		slices.Contains([]string{"dur", "billsec", "talktime", "calllength"}, stem)
}

// SuggestsDuration reports a name that says its column holds lengths of time,
// though perhaps not those of its rows, as with a mean handling time.
func SuggestsDuration(name string) bool {
	stem := Stem(name)
	return IsDuration(name) || slices.Contains([]string{"aht", "asa", "acw", "att", "awt", "length"}, stem) ||
		slices.ContainsFunc(strings.Fields("avg average mean talk handl wait wrap delay uptime longest speedofanswer ringtime queuetime"),
			func(part string) bool { return strings.Contains(stem, part) })
}

// List describes columns for a message, each with its first value.
func (t *Table) List(columns []*Column) string {
	var parts []string
	for i, c := range columns {
		if i == 12 {
			parts = append(parts, "...")
			break
		}
		first := ""
		if len(t.Sample) > 0 {
			first = c.Text(t.Sample[0])
		}
		parts = append(parts, fmt.Sprintf("%v (%.30s)", c, first))
	}
	return strings.Join(parts, ", ")
}

// group makes the columns from the kinds of the cells.
func (t *Table) group(kinds []Kind) {
	t.Width = len(kinds)
	for i := 0; i < len(kinds); {
		c := &Column{Index: i, Span: 1, Kind: kinds[i]}
		for span := min(7, len(kinds)-i); span > 1 && c.Span == 1; span-- {
			joined := &Column{Index: i, Span: span, Kind: Stamps}
			switch {
			case t.Delimiter == ' ' && span == 2 && kinds[i] == Numbers && kinds[i+1] == Words:
				joined.Kind = Numbers
				if t.mostly(joined, field.IsNumber) {
					c = joined
				}
			case t.Delimiter == ' ' && slices.ContainsFunc(kinds[i:i+span], func(k Kind) bool { return k != Numbers }),
				span == 2 && kinds[i] == Stamps && kinds[i+1] == Stamps,
				// tshark leaves "Mar 14, 2024 10:00:00" unquoted.
				t.Delimiter == ',' && span == 2 && kinds[i] == Words && kinds[i+1] == Words:
				if t.mostly(joined, func(cell string) bool { return kindOf(cell) == Stamps }) && !t.endsInValues(joined, kinds) {
					c = joined
				}
			}
		}
		t.Columns = append(t.Columns, c)
		i += c.Span
	}
}

// endsInValues tells numbers after a time, such as -10, from a zone's offset.
func (t *Table) endsInValues(c *Column, kinds []Kind) bool {
	last := &Column{Index: c.Index + c.Span - 1, Span: 1}
	return kinds[last.Index] == Numbers && t.mostly(last, func(cell string) bool { return len(cell) == 3 && cell[0] == '-' })
}

// mostly reports whether three quarters of a column's first cells pass a test.
func (t *Table) mostly(c *Column, test func(cell string) bool) bool {
	passed, total := 0, 0
	for _, row := range t.Sample[:min(len(t.Sample), 100)] {
		cell := c.Text(row)
		if !field.Missing(cell) {
			if total++; test(cell) {
				passed++
			}
		}
	}
	return passed > 0 && 4*passed >= 3*total
}

// IsIndex reports whether a column only counts the rows, from 0 or 1.
func (t *Table) IsIndex(c *Column) bool {
	first, cells := 1, t.Cells(c)
	if len(cells) > 0 && cells[0] == "0" {
		first = 0
	}
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return c.Kind == Numbers
}

// Rename makes each cell a column, with these names in turn.
func (t *Table) Rename(names []string) {
	t.Named, t.Columns = true, nil
	for i := range t.Width {
		c := &Column{Index: i, Span: 1}
		if i < len(names) {
			c.Name = names[i]
		}
		c.Kind = t.commonKind(c)
		t.Columns = append(t.Columns, c)
	}
}
