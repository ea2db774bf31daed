package trace

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/format"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// tableReader turns the rows of a table into numbers.
type tableReader struct {
	*reading
	table   *sheet.Table
	filters []*sheet.Column
	// Either may be nil.
	clock   *clock
	amounts *amounts
	// calls is nil unless the rows are call records.
	calls *callReader
	// footer is the error of the first of a run of rows of words. It is raised
	// only if data follows.
	footer     error
	footerLine int
	// gapLine is the first blank line within a single column.
	blankLine, gapLine int
}

// readTable reads text or a workbook into r.rows, sorted by time.
func (r *reading) readTable(calls *callReader) error {
	table, err := r.openTable()
	if err != nil {
		return err
	}
	defer table.Close()
	t := &tableReader{reading: r, table: table, calls: calls}
	if err := t.readRows(); err != nil {
		return explainTcpdump(t.table, err)
	}
	return t.finish()
}

func (t *tableReader) readRows() error {
	if err := t.prepare(); err != nil {
		return err
	}
	for plain := t.newPlainReader(); ; {
		if err := plain.read(); err != nil {
			return err
		}
		row, err := t.table.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = t.take(row)
		}
		if err != nil {
			return err
		}
	}
}

// openTable finds the table in a file that is no capture.
func (r *reading) openTable() (*sheet.Table, error) {
	in := format.Input{Warn: r.warn, Skip: r.Skip, DecimalComma: r.Decimal == ",", Sheet: r.Sheet, IsHeader: r.isHeader}
	if r.Delimiter != "" {
		in.Delimiter = r.Delimiter[0]
	}
	t, err := format.Open(r.ctx, r.file, in)
	if err != nil {
		return nil, err
	}
	if t.Sheet() != "" {
		r.name += ", sheet " + t.Sheet()
	}
	return t, nil
}

// prepare picks the columns and how to read them.
func (t *tableReader) prepare() error {
	for _, f := range t.Where {
		c, err := find(t.table, "a key of where", f.Column)
		if c == nil {
			return errors.Join(err, onlyIf(err == nil, "a filter names no column"))
		}
		t.filters = append(t.filters, c)
	}
	if n := len(t.table.Skipped); n > 0 {
		row := t.table.Skipped[n-1]
		t.warn("line %d, %s, was passed over as a title or heading", row.Line, sheet.Quote(strings.Join(row.Cells, " ")))
	}
	choose := t.choose
	if t.calls != nil {
		choose = t.calls.choose
	}
	times, values, err := choose(t.table, t.filters)
	if err == nil && times != nil {
		t.clock, err = t.newClock(t.table, times)
	}
	if err == nil && values != nil {
		t.amounts, err = t.newAmounts(values)
	}
	return err
}

// take adds a row, unless it is no data or is filtered out.
func (t *tableReader) take(row sheet.Row) error {
	if t.table.Ignorable(row) {
		if len(row.Cells) == 0 && !row.Comment && t.blankLine == 0 {
			t.blankLine = row.Line
		}
		return nil
	}
	if !t.passes(row) {
		return nil
	}
	isTotal := isTotal(row)
	err := onlyIf(isTotal, "a row of totals stands among the data")
	if err == nil && t.footer == nil {
		if err = t.add(row); err == nil {
			return nil
		}
	}
	if t.footer == nil {
		t.footer, t.footerLine = fmt.Errorf("line %d: %w", row.Line, err), row.Line
		switch {
		case t.table.Named:
		case row.Line == 1:
			t.footer = fmt.Errorf("%w; if this line is no data, give skip: 1", t.footer)
		case t.len() < 30:
			t.footer = fmt.Errorf("%w; if this is the header, give skip: %d", t.footer, row.Line-1)
		}
	}
	if isTotal || t.isNote(row) && row.Line < t.footerLine+50 {
		return nil
	}
	return t.footer
}

// passes reports whether a row meets the option where.
func (t *tableReader) passes(row sheet.Row) bool {
	for i, c := range t.filters {
		if c.Text(row) != field.Clean(t.Where[i].Text) {
			return false
		}
	}
	return true
}

func (t *tableReader) add(row sheet.Row) (err error) {
	if err := t.checkWidth(row); err != nil {
		return err
	}
	var value, low float64
	if t.amounts != nil {
		if value, low, err = t.amounts.read(t.amounts.cell(row)); err != nil {
			return t.within(t.amounts.column, err)
		}
	}
	var at int64
	if t.clock != nil {
		if at, err = t.clock.read(t.clock.column.Text(row)); err != nil {
			return t.within(t.clock.column, err)
		}
	}
	if t.calls != nil {
		if err := t.calls.add(row); err != nil {
			return err
		}
	}
	if err := t.grow(1); err != nil {
		return err
	}
	t.arrive(row.Line)
	if t.clock != nil {
		t.times = append(t.times, at)
	}
	if t.amounts != nil {
		t.values = append(t.values, value)
	}
	if t.Values == "counter" {
		t.low = append(t.low, low)
	}
	return nil
}

// arrive notes that data goes on at this line.
func (t *tableReader) arrive(line int) {
	if t.at(line); t.gapLine == 0 {
		t.gapLine = t.blankLine
	}
}

func (t *tableReader) grow(n int) (err error) {
	if t.clock != nil {
		t.times, err = room(t.reading, t.times, n)
	}
	if t.amounts != nil && err == nil {
		t.values, err = room(t.reading, t.values, n)
	}
	return err
}

func (t *tableReader) within(c *sheet.Column, err error) error {
	if len(t.table.Columns) == 1 {
		return err
	}
	return fmt.Errorf("in column %v, %w", c, err)
}

func (t *tableReader) finish() (err error) {
	switch {
	case t.len() == 0 && len(t.filters) > 0:
		return fmt.Errorf("no row passes where; the first has %s", t.table.List(t.filters))
	case t.len() == 0:
		return errors.New("there are no rows of data")
	case t.footer != nil:
		t.warn("the text from line %d on is a total or a note, and was not read", t.footerLine)
	}
	if t.clock == nil {
		if t.gapLine > 0 && len(t.table.Columns) == 1 {
			t.warn("blank lines, the first at line %d, were not counted as slots; write NA for a missing value", t.gapLine)
		}
		return nil
	}
	if t.dated = t.clock.dated; t.clock.calendar != nil {
		t.dated = t.clock.calendar.dated
		if t.times, err = t.clock.calendar.finish(t.times, t.calls.dateOrder()); err != nil {
			return fmt.Errorf("line %d: %w", t.line(0), err)
		}
	}
	switch {
	case t.Values == "gap":
		return t.sumGaps()
	case t.calls == nil && slices.IsSorted(t.times):
		return t.checkSpan()
	case t.guessed != nil && !slices.IsSorted(t.times):
		i := 1
		for t.times[i] >= t.times[i-1] {
			i++
		}
		return fmt.Errorf("line %d: column %v falls; give time_column: %[2]v if it holds times, or column for a row per slot", t.line(i), t.guessed)
	case t.calls != nil:
		if err := t.calls.finish(t.clock); err != nil {
			return err
		}
	}
	return t.sortRows()
}

// sumGaps turns gaps into times. A gap comes before its row's size; without
// sizes, an event at time 0 opens the first gap.
func (r *reading) sumGaps() error {
	sum := int64(0)
	for i, gap := range r.times {
		if gap < 0 || gap > math.MaxInt64-sum {
			return fmt.Errorf("line %d: the gap is %g s; gaps must not be negative, nor add up to over 290 years", r.line(i), float64(gap)/1e9)
		}
		sum += gap
		r.times[i] = sum
	}
	if r.dated = false; r.values == nil {
		r.times = slices.Insert(r.times, 0, 0)
	}
	return nil
}

func onlyIf(failed bool, message string) error {
	if failed {
		return errors.New(message)
	}
	return nil
}
