package trace

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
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
	if c.Decimal != 0 {
		return c.Decimal, nil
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
	for _, other := range neighbours(t) {
		mark, _ := evidence(t, other)
		if mark != 0 {
			return mark, nil
		}
	}
	if strings.Contains(cell, ",") && dottedDate.MatchString(t.Sample[doubt].Text()) {
		return ',', nil // no country that writes its dates so sets off thousands with commas
	}
	if t.Delimiter != ';' && !strings.Contains(cell, ",") && !looksGrouped(t.Cells(c)) {
		return '.', nil
	}
	return 0, fmt.Errorf("line %d: %w", t.Sample[doubt].Line, ambiguousMark(cell))
}

var dottedDate = regexp.MustCompile(`(^|[^\d.])\d\d\.\d\d\.(19|20)\d\d($|[^\d.])`)

// neighbours returns the columns that may show a table's decimal mark.
func neighbours(t *sheet.Table) []*sheet.Column { return t.Columns[:min(len(t.Columns), 100)] }

// warnOfMixedPoints tells of a point that was taken for one mark, in a file that seems to use it for both.
func (t *tableReader) warnOfMixedPoints(c *sheet.Column, mark byte) {
	if t.Decimal != "" || c.Decimal != 0 || t.table.Declared || t.table.Delimiter == 0 {
		return
	}
	own, doubt := evidence(t.table, c)
	if doubt < 0 || !strings.Contains(c.Text(t.table.Sample[doubt]), ".") {
		return
	}
	row := t.table.Sample[doubt]
	hasComma := func(other *sheet.Column) bool {
		return other.Kind == sheet.Numbers && strings.Contains(strings.Join(t.table.Cells(other), ""), ",")
	}
	switch {
	case own == '.' && fallsByThousand(t.table.Cells(c)):
		t.warn(`line %d: %s and its like in column %v were read with decimal points, which makes them about a thousandth of the rest; `+
			`remove their points if those set off thousands, or confirm with decimal: "."`, row.Line, sheet.Quote(c.Text(row)), c)
	case own == 0 && t.table.Delimiter == ';' && !slices.ContainsFunc(neighbours(t.table), hasComma):
		t.warn(`line %d: the point in %s was taken to set off %s, as in another column; decimal: %q confirms it`,
			row.Line, sheet.Quote(c.Text(row)), map[byte]string{'.': "decimals", ',': "thousands"}[mark], string(rune(mark)))
	}
}

// fallsByThousand reports cells like 1.043 among ones like 950.5, which would be of a size if their points set off thousands.
func fallsByThousand(cells []string) bool {
	var doubtful, sure []float64
	for _, cell := range cells {
		x, err := strconv.ParseFloat(cell, 64)
		_, comma := readings(cell)
		switch {
		case err != nil || x <= 0:
		case comma && strings.Contains(cell, "."):
			doubtful = append(doubtful, x)
		default:
			sure = append(sure, x)
		}
	}
	if len(doubtful) < 2 || len(sure) < 2 {
		return false
	}
	slices.Sort(doubtful)
	slices.Sort(sure)
	return sure[len(sure)/10] > 100*doubtful[len(doubtful)*9/10]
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
