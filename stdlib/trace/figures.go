package trace

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// figures reads the numbers of one column under one decimal mark.
type figures struct {
	// mark is 0 for as long as every number has been whole.
	mark byte
}

// plain returns a cell's number in plain form, and the text after it.
func (f *figures) plain(cell string) (plain []byte, suffix string, err error) {
	figure, suffix := field.Split(cell)
	if f.mark == 0 {
		point, comma := readings(figure)
		switch {
		case point && comma && strings.Contains(figure, ","):
			return nil, "", ambiguousMark(cell)
		case point && strings.ContainsAny(figure, ".,"):
			f.mark = '.'
		case comma && !point:
			f.mark = ','
		}
	}
	plain, ok := field.Plain(figure, cmp.Or(f.mark, '.'))
	switch {
	case ok:
		return plain, suffix, nil
	case field.IsNumber(cell):
		return nil, "", fmt.Errorf("%s is not a number with the decimal mark %q; mend it, or set decimal",
			sheet.Quote(cell), string(rune(f.mark)))
	}
	return nil, "", fmt.Errorf("%s is not a number", sheet.Quote(cell))
}

// readings reports whether a figure is a number with a decimal point, and with
// a decimal comma.
func readings(figure string) (point, comma bool) {
	_, point = field.Plain(figure, '.')
	_, comma = field.Plain(figure, ',')
	return point, comma
}

func ambiguousMark(cell string) error {
	return fmt.Errorf(`the mark in %s may set off decimals or thousands; give the decimal mark, decimal: "." or decimal: ","`,
		sheet.Quote(cell))
}

// decimalMark returns the decimal mark of a column, or 0 if its sample is all
// whole numbers. Where the column cannot tell, its neighbours may.
func decimalMark(t *sheet.Table, c *sheet.Column, option string) (byte, error) {
	if option != "" {
		return option[0], nil
	}
	if t.Declared {
		return '.', nil
	}
	mark, doubt := evidence(t, c)
	if mark != 0 || doubt < 0 {
		return mark, nil
	}
	cell := c.Text(t.Sample[doubt])
	if t.Delimiter == 0 || t.Delimiter == ',' && !strings.Contains(t.Sample[doubt].Text(), `"`+cell) {
		// A workbook stores points, and those who write decimal commas quote their cells or part them otherwise.
		if !strings.Contains(cell, ",") {
			return '.', nil
		}
	}
	const neighbours = 100
	for _, other := range t.Columns[:min(len(t.Columns), neighbours)] {
		mark, _ := evidence(t, other)
		if mark != 0 {
			return mark, nil
		}
	}
	if t.Delimiter != ';' && !strings.Contains(cell, ",") && !looksGrouped(t.Cells(c)) {
		return '.', nil
	}
	return 0, fmt.Errorf("line %d: %w", t.Sample[doubt].Line, ambiguousMark(cell))
}

// evidence returns the mark that most sampled cells of a column demand, or 0,
// and the first row whose cell has two readings, or -1.
func evidence(t *sheet.Table, c *sheet.Column) (mark byte, doubt int) {
	var points, commas int
	doubt = -1
	for i, row := range t.Sample {
		figure, _ := field.Split(c.Text(row))
		if c.Kind != sheet.Numbers || !strings.ContainsAny(figure, ".,") {
			continue
		}
		switch point, comma := readings(figure); {
		case point && comma && doubt < 0:
			doubt = i
		case point && !comma:
			points++
		case comma && !point:
			commas++
		}
	}
	switch {
	case commas > points:
		return ',', doubt
	case points > 0:
		return '.', doubt
	}
	return 0, doubt
}

// looksGrouped reports whole numbers below 1000 beside ones like 1.250. A
// program that trims the zeros of 987.000 would have trimmed that one too.
func looksGrouped(cells []string) bool {
	small, padded := false, false
	for _, cell := range cells {
		figure, _ := field.Split(cell)
		switch digits := bytes.TrimLeft([]byte(figure), "-"); {
		case slices.Contains(digits, '.'):
			padded = padded || strings.HasSuffix(figure, "0")
		case len(digits) > 3:
			return false
		default:
			small = small || figure != "0"
		}
	}
	return small && padded
}
