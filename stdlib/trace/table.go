package trace

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/format"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// tableReader turns the rows of a table into numbers, in one pass.
type tableReader struct {
	*reading
	layout
	table *sheet.Table
	sieve
	// clock reads the times, or is nil.
	clock *clock
	// spans is nil unless the rows have a duration or an end.
	spans *spans
	// calls is nil unless the rows are call records.
	calls *callReader
	// split gives each key and each column of values a series of its own, and by is the key asked for.
	split bool
	by    Column
	// whole holds the values of a table that is not split.
	whole group
	groups
	// count is the number of rows taken, and granted the number for which there is memory.
	count, granted int
	// footer is the error of the first of a run of rows of words. It is raised
	// only if data follows.
	footer     error
	footerLine int
	// subtotals reports that totals among the data have been passed over.
	subtotals bool
	// gapLine is the first blank line within a single column.
	blankLine, gapLine int
	decimalMarks       map[*sheet.Column]byte
}

// openTable finds the table in a file that is no capture.
func (r *reading) openTable(hints sheet.Hints) (*sheet.Table, error) {
	hints.IsHeader = r.isHeader
	in := format.Input{Warn: r.warn, Skip: r.Skip, DecimalComma: r.Decimal == ",", DateOrder: r.DateOrder, Sheet: r.Sheet, Hints: hints}
	if r.Column.set {
		in.Column = cmp.Or(r.Column.name, r.Column.String())
	}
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
	if t.Format != "" {
		r.note("the file is %s", t.Format)
	}
	for _, note := range t.Notes {
		r.note("%s", note)
	}
	if len(t.Skipped) > 0 {
		row := t.Skipped[len(t.Skipped)-1]
		r.warn("line %d, %s, was passed over as a title or heading", row.Line, sheet.Quote(strings.Join(row.Cells, " ")))
	}
	return t, nil
}

// read takes in every row.
func (t *tableReader) read() (err error) {
	t.table, err = t.openTable(sheet.Hints{})
	if err != nil {
		return err
	}
	defer t.table.Close()
	if err := t.readRows(); err != nil {
		return t.explainTcpdump(err)
	}
	if err := t.checkRows(); err != nil {
		return err
	}
	return t.finishTimes()
}

// readOne reads a table of one series into r.rows, sorted by time.
func (r *reading) readOne() error {
	t := &tableReader{reading: r}
	if err := t.read(); err != nil {
		return err
	}
	var values *amounts
	if len(t.whole.measures) > 0 {
		values = t.whole.measures[0]
	}
	if err := t.checkKeys(values); err != nil {
		return err
	}
	return r.adopt(values)
}

func (t *tableReader) readRows() error {
	if err := t.prepare(); err != nil {
		return err
	}
	plain := t.newPlainReader()
	for {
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

// prepare picks the columns and how to read them.
func (t *tableReader) prepare() (err error) {
	t.facts = t.table.Facts
	t.decimalMarks = map[*sheet.Column]byte{}
	t.sieve, err = newSieve(t.table, t.Where)
	if err != nil {
		return err
	}
	if err := t.choose(); err != nil {
		return err
	}
	if t.stamps.column != nil {
		t.clock, err = t.newClock(t.table, t.stamps)
	}
	if err == nil && (t.duration != nil || t.end != nil) {
		t.spans, err = t.newSpans()
	}
	t.inferKeys()
	return err
}

var errTotals = errors.New("a row of totals stands among the data")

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
	isTotal := t.isTotal(row)
	if !isTotal && errors.Is(t.footer, errTotals) && t.clock != nil && isStamp(t.stamps.text(row)) {
		if !t.subtotals { // which lack a time, and so cannot be data
			t.warn("line %d is a total among the data, and was not read, nor any other such line", t.footerLine)
		}
		t.footer, t.subtotals = nil, true
	}
	var err error
	if isTotal {
		err = errTotals
	}
	if err == nil && t.footer == nil {
		g, owner, failed := t.admit(row)
		if failed != nil {
			return failed
		}
		if err = t.add(row, g, owner); err == nil {
			return nil
		}
	}
	if t.footer == nil {
		t.footer, t.footerLine = t.misfit(row, err), row.Line
	}
	if isTotal || t.isNote(row) && row.Line < t.footerLine+50 {
		return nil
	}
	return t.footer
}

// admit finds memory for a row, its group if the table has keys, and the owner of its values.
func (t *tableReader) admit(row sheet.Row) (g, owner *group, err error) {
	if err := t.reserve(t.count + 1); err != nil {
		return nil, nil, err
	}
	owner = &t.whole
	if len(t.keys) > 0 {
		g = t.groupOf(row)
	}
	if t.split && g != nil {
		owner = g
	}
	if owner.measures == nil && len(t.measured) > 0 {
		err = t.begin(owner, row)
	}
	return g, owner, err
}

// reserve asks for the memory of n rows. The job judges each request alone, so this asks for the sum.
func (t *tableReader) reserve(n int) error {
	if n <= t.granted {
		return nil
	}
	const groupSize = 64 // in floats, for each column of values
	perRow := len(t.measured)
	for _, held := range [...]bool{t.clock != nil, t.spans != nil, len(t.keys) > 0, t.calls != nil} {
		if held {
			perRow++
		}
	}
	t.granted = n + n/16
	// Each run of lines has a mark of two floats, which is copied as the list grows.
	besides := groupSize*len(t.list)*max(len(t.measured), 1) + 4*len(t.marks)
	return job.Reserve(t.ctx, float64(t.granted)*float64(perRow)+float64(besides))
}

// add reads a row. If it fails, nothing of the row is kept.
func (t *tableReader) add(row sheet.Row, g, owner *group) (err error) {
	if err := t.checkWidth(row); err != nil {
		return err
	}
	for _, a := range owner.measures {
		if err := a.stage(a.cell(row)); err != nil {
			return t.within(a.column, err)
		}
	}
	var at int64
	if t.clock != nil {
		at, err = t.clock.read(t.stamps.text(row))
		if err != nil {
			return t.within(t.stamps.column, err)
		}
	}
	if t.spans != nil {
		if err := t.spans.add(row); err != nil {
			return t.within(t.spans.column, err)
		}
	}
	if t.calls != nil {
		t.calls.add(row)
	}
	if t.clock != nil {
		t.times = append(t.times, at)
	}
	for _, a := range owner.measures {
		a.commit()
	}
	if g != nil {
		g.members = append(g.members, t.count)
	}
	t.arrive(row.Line)
	t.count++
	return nil
}

// arrive notes that data goes on at this line.
func (t *tableReader) arrive(line int) {
	t.at(t.count, line)
	if t.gapLine == 0 {
		t.gapLine = t.blankLine
	}
}

func (t *tableReader) within(c *sheet.Column, err error) error {
	if len(t.table.Columns) == 1 {
		return err
	}
	return fmt.Errorf("in column %v, %w", c, err)
}

// checkRows reports what was not read as data.
func (t *tableReader) checkRows() error {
	switch {
	case t.count == 0 && t.footer != nil:
		return t.footer
	case t.count == 0:
		return t.noRows(t.table)
	case t.footer != nil:
		t.warn("the text from line %d on is a total or a note, and was not read", t.footerLine)
	}
	if t.clock == nil && t.gapLine > 0 && len(t.table.Columns) == 1 {
		t.warn("blank lines, the first at line %d, were not counted as slots; write NA for a missing value", t.gapLine)
	}
	t.list = slices.DeleteFunc(t.list, func(g *group) bool { return len(g.members) == 0 })
	return nil
}

// sieve applies the option where.
type sieve struct {
	filters []*sheet.Column
	wanted  []string
}

func newSieve(t *sheet.Table, where []Filter) (sieve, error) {
	var s sieve
	for _, f := range where {
		c, err := find(t, "a key of where", f.Column)
		if c == nil {
			return s, errors.Join(err, onlyIf(err == nil, "a filter names no column"))
		}
		// Of a date and a time of day that are read together, a filter names one.
		for _, part := range c.Parts() {
			if sheet.Fold(part.Name) == sheet.Fold(f.Column.name) && !strings.Contains(f.Text, " ") {
				c = part
			}
		}
		s.filters = append(s.filters, c)
		s.wanted = append(s.wanted, field.Clean(f.Text))
	}
	return s, nil
}

func (s sieve) passes(row sheet.Row) bool {
	for i, c := range s.filters {
		if c.Text(row) != s.wanted[i] {
			return false
		}
	}
	return true
}

func (s sieve) noRows(t *sheet.Table) error {
	if len(s.filters) > 0 {
		return fmt.Errorf("no row passes where; the first has %s", t.List(s.filters))
	}
	return errors.New("there are no rows of data")
}

func onlyIf(failed bool, message string) error {
	if failed {
		return errors.New(message)
	}
	return nil
}
