package trace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/table"
	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// TableOptions say how to read a plain table. Each field but Header is as in [Options].
type TableOptions struct {
	// Header makes the first row the header, even if it holds numbers.
	Header             bool
	DateOrder, Zone    string
	Where              []Filter
	Delimiter, Decimal string
	Skip               int
	Sheet              string
	Stdin              io.Reader
}

// Table reads any table that [Series] can open, and gives each column a type.
//
// Numbers stay as written, but a cell with a unit is in bytes and seconds, a
// percentage is a share, and a duration such as 0:03:23 is seconds. Dates are
// times. Times of day, numbers with a leading zero and all else are text. Nothing
// is sorted, filled in or merged.
func Table(ctx context.Context, path string, o TableOptions) (*table.Table, error) {
	common := Options{
		DateOrder: o.DateOrder, Zone: o.Zone, Where: o.Where, Delimiter: o.Delimiter, Decimal: o.Decimal,
		Skip: o.Skip, Sheet: o.Sheet, Stdin: o.Stdin, typeName: "TableOptions",
	}
	return read(ctx, path, common, func(r *reading) (*table.Table, error) {
		if r.isCapture() {
			return nil, errors.New("this is a capture of packets, not a table; read it as events")
		}
		source, err := r.openTable(sheet.Hints{AnyTable: true, FirstRow: o.Header})
		if err != nil {
			return nil, err
		}
		defer source.Close()
		t := &typedReader{reading: r, table: source}
		for _, c := range source.Columns {
			t.columns = append(t.columns, c.Parts()...)
		}
		if err := t.readCells(); err != nil {
			return nil, err
		}
		return t.typed()
	})
}

// typedReader holds the cells of a table as text, since a column's last cell may decide its type.
type typedReader struct {
	*reading
	table   *sheet.Table
	columns []*sheet.Column
	cells   [][]string
	count   int
	// settledOrder is the order of dates that an earlier column has shown.
	settledOrder field.Order
	// commented reports that a row has been passed over as a comment.
	commented bool
}

func (t *typedReader) readCells() error {
	filter, err := newSieve(t.table, t.Where)
	if err != nil {
		return err
	}
	t.cells = make([][]string, len(t.columns))
	var footer []sheet.Row
	var memory budget.Budget
	for {
		row, err := t.table.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		t.checkComment(row)
		if t.table.Ignorable(row) || !filter.passes(row) {
			continue
		}
		if t.count > 0 && len(footer) < 50 && t.isFooter(row) {
			footer = append(footer, row)
			continue
		}
		for _, row := range append(footer, row) { // what data follows is no footer
			if err := t.add(row); err != nil {
				return err
			}
			const cellBytes = 112 // as text, and then with its type
			if err := memory.Spend(t.ctx, cellBytes*len(t.columns)+len(row.Text())); err != nil {
				return err
			}
		}
		footer = nil
	}
	if footer != nil {
		t.warn("the text from line %d on is a total or a note, and was not read", footer[0].Line)
	}
	return nil
}

// checkComment warns of a row that only its first character, as in "#1,5", marks as a comment.
func (t *typedReader) checkComment(row sheet.Row) {
	fits := len(row.Cells) == t.table.Width && t.table.Width > 1 && t.table.Delimiter != ' '
	if row.Comment && fits && !t.commented && !strings.HasPrefix(row.Text(), " ") {
		t.commented = true
		t.warn("line %d begins like a comment, and was not read, nor any other such line; quote its first cell if it is data", row.Line)
	}
}

// isFooter recognises a total, or a note below a table whose first column is no words.
func (t *typedReader) isFooter(row sheet.Row) bool {
	if t.table.Declared {
		return false
	}
	first := row.Cells[0]
	isNote := t.columns[0].Kind > sheet.Words && t.table.Width > 1 && len(row.Cells) < t.table.Width && first != "" && first[0] > '9'
	return namesTotal(first) || isNote && !isStamp(first)
}

func (t *typedReader) add(row sheet.Row) error {
	cells := row.Cells
	for len(cells) > t.table.Width && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	last := t.columns[len(t.columns)-1]
	switch n, byBlanks := len(cells), t.table.Delimiter == ' '; {
	case n == t.table.Width, t.table.Delimiter == 0, n < t.table.Width && !byBlanks:
	case byBlanks && last.Kind == sheet.Words && n > t.table.Width: // free text at the end
		row.Cells = append(slices.Clone(cells[:last.Index]), strings.Join(cells[last.Index:], " "))
	case byBlanks && last.Kind == sheet.Words && n == last.Index:
	default:
		return fmt.Errorf("line %d: %w", row.Line, wrongWidth(t.table, row, n))
	}
	for i, c := range t.columns {
		t.cells[i] = append(t.cells[i], c.Text(row))
	}
	t.at(t.count, row.Line)
	t.count++
	return nil
}

func (t *typedReader) typed() (*table.Table, error) {
	var columns []table.Column
	taken := names{}
	for i, c := range t.columns {
		if err := t.ctx.Err(); err != nil {
			return nil, err
		}
		cells := t.cells[i]
		if c.Name == "" && t.table.Named && !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			continue
		}
		column, err := t.typedColumn(c, cells)
		if err != nil {
			return nil, fmt.Errorf("in column %v, %w", c, err)
		}
		columns = append(columns, column.Named(taken.unique(columnName(c), "")))
		t.cells[i] = nil
	}
	return table.New(columns...)
}

func (t *typedReader) typedColumn(c *sheet.Column, cells []string) (table.Column, error) {
	known := slices.DeleteFunc(slices.Clone(cells), field.Missing)
	all := func(test func(string) bool) bool {
		return !slices.ContainsFunc(known, func(cell string) bool { return !test(cell) })
	}
	isDate := func(cell string) bool {
		s, ok := field.ParseStamp(cell)
		return ok && s.HasDate
	}
	isTruth := func(cell string) bool { return strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false") }
	switch {
	case len(known) == 0 && c.Kind != sheet.Words:
		return table.Cells("", make([]table.Cell, len(cells))), nil
	case c.Role == sheet.Key && !all(isWhole):
	case c.Kind == sheet.Numbers && t.holdsNumericDates(c, known):
		return t.dates(c, cells)
	case all(isDate):
		return t.dates(c, cells)
	case all(isTruth):
		return mapCells(cells, func(cell string) table.Cell { return table.Bool(strings.EqualFold(cell, "true")) }), nil
	case c.Kind == sheet.Stamps && !areDurations(c, known):
	case strings.HasSuffix(sheet.Fold(c.Name), "uniqueid"): // Asterisk's 1710410621.10 is not 1710410621.1
	case slices.ContainsFunc(known, isCode) && c.Role == sheet.Unknown && !sheet.SuggestsDuration(c.Name):
	default:
		return t.numbers(c, cells)
	}
	return texts(cells), nil
}

func mapCells(cells []string, convert func(string) table.Cell) table.Column {
	typed := make([]table.Cell, len(cells))
	for i, cell := range cells {
		if !field.Missing(cell) {
			typed[i] = convert(cell)
		}
	}
	return table.Cells("", typed)
}

// texts keeps words such as "none", which would be missing among numbers.
func texts(cells []string) table.Column {
	typed := make([]table.Cell, len(cells))
	for i, cell := range cells {
		if cell != "" {
			typed[i] = table.Text(cell)
		}
	}
	return table.Cells("", typed)
}

func isWhole(cell string) bool {
	_, err := strconv.ParseInt(cell, 10, 64)
	return err == nil
}

// isCode recognises digits that a number would not keep: 007, or a telephone's +44201234567.
func isCode(cell string) bool {
	digits := strings.TrimPrefix(cell, "+")
	return len(digits) > 1 && countDigits(digits) == len(digits) && (digits[0] == '0' || digits != cell && len(digits) > 7)
}

// areDurations tells lengths of time from times of day, by the column's name or else by their size.
func areDurations(c *sheet.Column, cells []string) bool {
	if c.Role == sheet.Duration || sheet.SuggestsDuration(c.Name) {
		return true
	}
	if c.Role != sheet.Unknown || isTimeName(c.Name) || isEndName(c.Name) || label.HasWord(c.Name, "interval start begin entry exit at") {
		return false
	}
	var clocks []time.Duration
	for _, cell := range cells {
		s, ok := field.ParseStamp(cell)
		if !ok || strings.Count(cell, ":") != 2 || strings.Trim(cell, "0123456789:.") != "" {
			return false
		}
		clocks = append(clocks, s.Clock)
	}
	return slices.Max(clocks) > 24*time.Hour || slices.Max(clocks) < 3*time.Hour && (len(clocks) < 4 || !slices.IsSorted(clocks))
}

// holdsNumericDates recognises seconds since 1970 and 20240131, under a name that says so.
func (t *typedReader) holdsNumericDates(c *sheet.Column, known []string) bool {
	if c.Role != sheet.Time && c.Role != sheet.End && !isTimeName(c.Name) && !isDayName(c.Name) {
		return false
	}
	day := dayIn(t.table, c)
	if areCompactDates(known) || day.column != nil && (!day.unclear || strings.Contains(sheet.Fold(c.Name), "date")) {
		return true
	}
	first, _ := strconv.ParseFloat(known[0], 64)
	unit, _ := units.Lookup(cmp.Or(c.Unit, label.TimeUnit(c.Name, c.Note), epochUnit(first)))
	return !slices.ContainsFunc(known, func(cell string) bool {
		x, _ := strconv.ParseFloat(cell, 64)
		return unit.ToBase(x) < 3e8 || unit.ToBase(x) > 4.2e9
	})
}

func (t *typedReader) dates(c *sheet.Column, cells []string) (table.Column, error) {
	s := plainStamps(c)
	if c.Kind == sheet.Numbers && dayIn(t.table, c).column != nil {
		s = dayIn(t.table, c)
	}
	k, err := t.newClock(t.table, s)
	if err != nil {
		return table.Column{}, err
	}
	var rows []int
	var times []int64
	row := sheet.Row{Cells: make([]string, c.Index+1)}
	for i, cell := range cells {
		if field.Missing(cell) {
			continue
		}
		if s.joined {
			row.Cells[c.Index] = cell
			cell = s.text(row)
		}
		at, err := k.read(cell)
		if err != nil {
			return table.Column{}, fmt.Errorf("line %d: %w", t.line(i), err)
		}
		rows, times = append(rows, i), append(times, at)
	}
	zone := t.zone
	if k.calendar != nil {
		times, err = k.calendar.finish(times, t.settledOrder, t.warn)
		if err != nil {
			return table.Column{}, err
		}
		if k.calendar.differs {
			t.settledOrder = cmp.Or(t.settledOrder, k.calendar.settled())
		}
		zone = k.calendar.zone
		if !k.calendar.zoned && zone != time.UTC {
			repair.SecondPass(times, zone)
		}
	}
	dates := make([]time.Time, len(cells))
	for j, i := range rows {
		dates[i] = time.Unix(0, times[j]).In(zone)
	}
	return table.Times("", dates), nil
}

// numbers reads a column as numbers, or as text if some cell is none.
func (t *typedReader) numbers(c *sheet.Column, cells []string) (table.Column, error) {
	mark, err := decimalMark(t.table, c, t.Decimal)
	if err != nil {
		return table.Column{}, err
	}
	a := &amounts{figures: figures{mark}, column: c, timed: c.Kind == sheet.Stamps || sheet.SuggestsDuration(c.Name), sixtieth: 1}
	a.findMarks(t.table.Sample)
	typed, short := make([]table.Cell, len(cells)), 0
	for i, cell := range cells {
		n, err := strconv.ParseInt(cell, 10, 64)
		if err == nil && (!a.marked || n == 0) {
			typed[i] = table.Integer(n)
			continue
		}
		x, err := a.anyNumber(cell)
		if err != nil {
			if c.Kind > sheet.Words {
				t.warn("column %v was read as text, since at line %d %v", c, t.line(i), err)
			}
			return texts(cells), nil
		}
		typed[i] = table.Number(x)
		if strings.Count(cell, ":") == 1 && cell[0] != ':' && short == 0 {
			short = t.line(i)
		}
	}
	if short != 0 {
		t.warn("durations such as that at line %d of column %v were read as minutes and seconds; write 0:03:25 to leave no doubt", short, c)
	}
	return table.Cells("", typed), nil
}

// anyNumber is read for a plain table, where a percentage is a share and a number may be infinite.
func (a *amounts) anyNumber(cell string) (float64, error) {
	x, _, err := a.read(cell)
	if err == nil && strings.HasSuffix(cell, "%") {
		x /= 100
	}
	if err != nil && strings.EqualFold(strings.TrimLeft(cell, "+-"), "inf") {
		return strconv.ParseFloat(cell, 64)
	}
	return x, err
}
